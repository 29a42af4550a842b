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

/** How many matches there are, and for how many the replacement is shorter or longer before it is padded. */
interface Counts {
  count: number
  shorter: number
  longer: number
}

export const replaceJob = jobType<ReplaceParams & { fd: number }, { patches: SpooledEdit; counts: Counts }>(
  'replace',
)

/** The edit that replaces the matches from left to right, passing over those that overlap an earlier one. */
export async function planReplace(
  params: ReplaceParams,
  supervision?: Supervision,
): Promise<Counts & { splices: Splice[] }> {
  let counts: Counts = { count: 0, shorter: 0, longer: 0 }
  const splices = await spoolEdit(params.source, async (fd) => {
    const result = await runJob(replaceJob, { ...params, fd }, supervision)
    counts = result.counts
    return result.patches
  })
  return { splices, ...counts }
}
