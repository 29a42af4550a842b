import type { ImportPreview, Reading } from '@shared/forms'
import type { Content } from '../bytes/content'
import { spool } from '../files/spool'
import { jobType, type Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'
import type { ReadOptions } from './codec'

export interface ImportRequest extends ReadOptions {
  /** The text, in UTF-8, UTF-16, UTF-32 or any 8-bit encoding that extends ASCII. */
  source: Content
  /** Left out, it is detected. */
  form?: string
}

export interface Decoded {
  reading: Reading
  notes: string[]
  /** The encoding that the text declares for its bytes, as a data URL can. */
  charset: string | null
}

export const importJob = jobType<ImportRequest & { fd: number }, Decoded>('import.file')
export const importPreviewJob = jobType<ImportRequest, ImportPreview>('import.preview')

/** On a fault in the text, the descriptor may hold a part of the bytes. */
export const importTo = (request: ImportRequest, fd: number, supervision?: Supervision): Promise<Decoded> =>
  runJob(importJob, { ...request, fd }, supervision)

/** All the bytes that a text stands for, or an error and nothing. */
export async function importContent(
  request: ImportRequest,
  supervision?: Supervision,
): Promise<Decoded & { content: Content }> {
  const { content, result } = await spool((fd) => importTo(request, fd, supervision))
  return { ...result, content }
}
