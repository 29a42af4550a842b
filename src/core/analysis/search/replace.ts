import type { Replacement, SearchQuery } from '@shared/analysis/queries'
import type { ByteRange } from '@shared/range'
import type { Content, Splice } from '../../bytes/content'
import type { SpooledEdit } from '../../bytes/patches'
import { spoolEdit } from '../../structure/changes/changes'
import { jobType, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'

export interface ReplaceParams {
  source: Content
  query: SearchQuery
  replacement: Replacement
  /** Replaces this one match, if it is one, instead of all. */
  only?: ByteRange
}

export const replaceJob = jobType<ReplaceParams & { fd: number }, { patches: SpooledEdit; count: number }>(
  'replace',
)

/** The edit that replaces the matches from left to right, passing over those that overlap an earlier one. */
export async function planReplace(
  params: ReplaceParams,
  supervision?: Supervision,
): Promise<{ splices: Splice[]; count: number }> {
  let count = 0
  const splices = await spoolEdit(params.source, async (fd) => {
    const result = await runJob(replaceJob, { ...params, fd }, supervision)
    count = result.count
    return result.patches
  })
  return { splices, count }
}
