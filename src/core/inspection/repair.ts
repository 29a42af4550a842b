import type { Change } from '@shared/range'
import { isAutomatic, type Fix, type Operation, type Problem } from '@shared/structure'
import type { Content } from '../bytes/content'
import { changesOf } from '../bytes/document'
import type { Supervision } from '../jobs/job'
import { inspect, type Subject } from './inspect'
import { planChange } from '../structure/changes/changes'

export interface Repair {
  content: Content
  changes: Change[]
  /** The problems whose fixes were applied, in that order. */
  fixed: Problem[]
  remaining: Problem[]
}

const roundLimit = 64

const broadest = (fix: Fix): Operation => fix.changeAll ?? fix.change
const safeFixKey = ({ fix }: Problem): string | null =>
  isAutomatic(fix) ? JSON.stringify(broadest(fix)) : null

/** Applies every safe fix. It checks afresh after each, since one fix moves bytes and uncovers or settles others. */
export async function repair(subject: Subject, supervision?: Supervision): Promise<Repair> {
  const result: Repair = { content: subject.source, changes: [], fixed: [], remaining: [] }
  const tried = new Set<string>()
  const attemptKey = (problem: Problem): string =>
    `${safeFixKey(problem)} ${problem.offset} ${problem.message}`
  for (let round = 0; ; round++) {
    const { problems } = await inspect({ ...subject, source: result.content }, supervision)
    const next = problems.find((problem) => safeFixKey(problem) !== null && !tried.has(attemptKey(problem)))
    if (!next?.fix || round === roundLimit) return { ...result, remaining: problems }
    const covered = problems.filter((problem) => safeFixKey(problem) === safeFixKey(next))
    for (const problem of covered) tried.add(attemptKey(problem))
    const splices = await planChange(result.content, broadest(next.fix), supervision)
    if (splices.length === 0) continue
    result.content = result.content.splice(splices)
    result.changes = result.changes.concat(changesOf(splices))
    result.fixed.push(...covered)
  }
}
