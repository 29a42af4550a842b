import type { Content } from '../bytes/content'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

export const copyJob = jobType<{ source: Content; fd: number }, void>('copy')

/** Streams all of `source` to a descriptor, off the calling thread. */
export const copyTo = (source: Content, fd: number, supervision?: Supervision): Promise<void> =>
  runJob(copyJob, { source, fd }, supervision)
