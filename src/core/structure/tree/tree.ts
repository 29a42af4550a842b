import type { ByteRange } from '@shared/range'
import type { FieldPage, FieldPath, FieldView, Parser } from '@shared/structure'
import type { Content, Splice } from '../../bytes/content'
import type { SpooledEdit } from '../../bytes/patches'
import { jobType, type JobOptions, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'
import { spoolEdit } from '../changes/changes'

export interface Parsed {
  source: Content
  parser: Parser
}

/** `json` is the items of a nested array, without its outer brackets. */
export type TreeForm = 'lines' | 'json'

export const fieldPageJob = jobType<Parsed & { path: FieldPath; start: number; count: number }, FieldPage>(
  'tree.page',
)
export const fieldsAtJob = jobType<Parsed & { offset: number }, FieldView[]>('tree.at')
export const fieldSpansJob = jobType<Parsed & { range: ByteRange }, FieldView[]>('tree.spans')
export const fieldQueryJob = jobType<Parsed & { queries: string[] }, string[], string>('query')
export const fieldEditJob = jobType<
  Parsed & { path: FieldPath | string; text: string; fd: number },
  SpooledEdit
>('tree.edit')
export const fieldWalkJob = jobType<Parsed & { form: TreeForm }, void, Uint8Array>('tree.walk')

/** Sends a job to the worker that has this content's tree in its cache. */
export const onCachedTree = (
  { source }: Pick<Parsed, 'source'>,
  { signal, onProgress }: Supervision = {},
): JobOptions<never> => ({
  signal,
  onProgress,
  affinity: `tree ${source.id}`,
})

/** Some children of the field at `path`. The empty path is the top of the tree. A page of none counts on. */
export const fieldPage = (
  parsed: Parsed,
  page: { path: FieldPath; start: number; count: number },
  supervision?: Supervision,
): Promise<FieldPage> => runJob(fieldPageJob, { ...parsed, ...page }, onCachedTree(parsed, supervision))

/** The fields that hold a byte, outermost first. */
export const fieldsAt = (parsed: Parsed, offset: number, supervision?: Supervision): Promise<FieldView[]> =>
  runJob(fieldsAtJob, { ...parsed, offset }, onCachedTree(parsed, supervision))

/** The innermost fields that touch a small range. */
export const fieldSpans = (
  parsed: Parsed,
  range: ByteRange,
  supervision?: Supervision,
): Promise<FieldView[]> => runJob(fieldSpansJob, { ...parsed, range }, onCachedTree(parsed, supervision))

/** `path` may be one of names, such as `IHDR.width`. */
export const fieldEdit = (
  parsed: Parsed,
  path: FieldPath | string,
  text: string,
  supervision?: Supervision,
): Promise<Splice[]> =>
  spoolEdit(parsed.source, (fd) =>
    runJob(fieldEditJob, { ...parsed, path, text, fd }, onCachedTree(parsed, supervision)),
  )

/** Streams the whole tree as UTF-8 text, each field before its children. */
export const walkFields = (parsed: Parsed, form: TreeForm, options: JobOptions<Uint8Array>): Promise<void> =>
  runJob(fieldWalkJob, { ...parsed, form }, options)

/** Streams a line of JSON for each path or, with a template, each expression. Gives the reasons why any is missing or incomplete. */
export const queryFields = (
  parsed: Parsed,
  queries: string[],
  options: JobOptions<string>,
): Promise<string[]> => runJob(fieldQueryJob, { ...parsed, queries }, options)
