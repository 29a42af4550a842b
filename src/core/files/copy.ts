import type { Content } from '../bytes/content'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

/** `sparse` is for a new, empty file: runs of zeros become holes in it. */
export const copyJob = jobType<{ source: Content; fd: number; sparse?: boolean }, void>('copy')

/** Streams all of `source` to a descriptor, off the calling thread. */
export const copyTo = (source: Content, fd: number, supervision?: Supervision): Promise<void> =>
  runJob(copyJob, { source, fd }, supervision)
