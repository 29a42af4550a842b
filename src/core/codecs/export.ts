import type { ExportOptions, FormInfo, Preview } from '@shared/forms'
import type { Parser } from '@shared/structure'
import type { Content } from '../bytes/content'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

export interface ExportRequest {
  source: Content
  form: string
  options?: ExportOptions
  /** The parser that the user has forced on the document. */
  parser?: Parser
}

export const exportJob = jobType<ExportRequest & { fd: number }, string[]>('export.file')
export const exportTextJob = jobType<ExportRequest & { limit: number }, string | null>('export.text')
export const exportPreviewJob = jobType<ExportRequest, Preview>('export.preview')
export const exportFormsJob = jobType<Pick<ExportRequest, 'source' | 'parser'>, FormInfo[]>('export.forms')

/** Streams `source` to a descriptor in the form asked for, off the calling thread. It gives notes for the user. */
export const exportTo = (request: ExportRequest, fd: number, supervision?: Supervision): Promise<string[]> =>
  runJob(exportJob, { ...request, fd }, supervision)

/** The forms that suit the bytes. It shares the worker of `identify`, which has the detectors loaded. */
export const formsFor = (
  subject: Pick<ExportRequest, 'source' | 'parser'>,
  signal?: AbortSignal,
): Promise<FormInfo[]> => runJob(exportFormsJob, subject, { signal, affinity: 'identify' })

/** Null if the text would have more than `limit` bytes. */
export const exportText = (
  request: ExportRequest,
  limit: number,
  supervision?: Supervision,
): Promise<string | null> => runJob(exportTextJob, { ...request, limit }, supervision)
