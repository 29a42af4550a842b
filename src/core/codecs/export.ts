import type { ExportOptions } from '@shared/forms'
import type { Content } from '../bytes/content'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

export interface ExportRequest {
  source: Content
  form: string
  options?: ExportOptions
}

export const exportJob = jobType<ExportRequest & { fd: number }, void>('export')

/** Streams `source` to a descriptor in the form asked for, off the calling thread. */
export const exportTo = (request: ExportRequest, fd: number, supervision?: Supervision): Promise<void> =>
  runJob(exportJob, { ...request, fd }, supervision)
