import type { Change } from '@shared/range'
import {
  isAutomatic,
  type Fix,
  type Identity,
  type Inspection,
  type Operation,
  type Problem,
} from '@shared/structure'
import type { Content } from '../bytes/content'
import { changesOf } from '../bytes/document'
import type { Supervision } from '../jobs/job'
import { planChange } from '../structure/changes/changes'
import { formats, promisingExtension } from '../structure/registry'
import { inspect, type Subject } from './inspect'

export type Fixable = Problem & { fix: Fix }

export interface Repair {
  content: Content
  changes: Change[]
  /** The problems whose fixes were applied, in that order. */
  fixed: Fixable[]
  remaining: Problem[]
  /** What the result is. Without a parser, its structure was not checked. */
  identity: Identity
  /** The data in it that its parser does not decode, as in "its pixels". */
  unverified: string | null
  /** Whether nothing was found that would stop another program from reading the result. */
  isReadable: boolean
}

/** The file after some fixes, and its check. */
interface State extends Pick<Repair, 'content' | 'changes' | 'fixed'> {
  inspection: Inspection
  /** The fixes that were tried on the way here. */
  tried: ReadonlySet<string>
}

/** Each attempt costs a check of the whole file. */
const attemptLimit = 96
/** Every sound file of these has a parser. */
const alwaysParsed = ['png', 'jpg', 'gif', 'gz', 'webp', 'avi']

const isFixable = (problem: Problem): problem is Fixable => isAutomatic(problem.fix)
const broadest = (fix: Fix): Operation => fix.changeAll ?? fix.change
const fixKey = ({ fix }: Fixable): string => JSON.stringify(broadest(fix))
const attemptKey = (problem: Fixable): string => `${fixKey(problem)} ${problem.offset} ${problem.message}`
const isMangled = ({ problems }: Inspection): boolean => problems[0]?.fix?.change.owner === 'diagnosis'

/** Gravest first. A mangling outweighs all else, since its problem stands in for those that it hides. */
function weights(inspection: Inspection): number[] {
  const count = (wanted: Problem['severity']): number =>
    inspection.problems.reduce((sum, { severity, more = 0 }) => sum + (severity === wanted ? 1 + more : 0), 0)
  return [Number(isMangled(inspection)), count('error'), count('warning'), count('info')]
}

function isBetter({ inspection: after }: State, { inspection: before }: State): boolean {
  // A file that is no longer recognised has no problems either.
  if (!isMangled(before) && after.identity.parser !== before.identity.parser) return false
  const old = weights(before)
  const differences = weights(after).map((weight, index) => weight - old[index])
  return (differences.find((difference) => difference !== 0) ?? 0) < 0
}

/** It checks afresh after each fix, since one fix moves bytes and uncovers or settles others. */
class Search {
  private attemptsLeft = attemptLimit

  constructor(
    private readonly subject: Subject,
    private readonly supervision?: Supervision,
  ) {}

  check(source: Content): Promise<Inspection> {
    return inspect({ ...this.subject, source }, this.supervision)
  }

  async settle(state: State): Promise<State> {
    for (let next: State | null = state; next; next = await this.improve(state)) state = next
    return state
  }

  /** A fix that is no gain by itself is kept only if the fixes that it uncovers make it one. */
  private async improve(state: State): Promise<State | null> {
    const fixable = state.inspection.problems.filter(isFixable)
    const tried = new Set(state.tried)
    const doubtful: State[] = []
    for (const problem of fixable) {
      if (tried.has(attemptKey(problem))) continue
      const covered = fixable.filter((other) => fixKey(other) === fixKey(problem))
      for (const each of covered) tried.add(attemptKey(each))
      const next = await this.apply(state, covered)
      if (next && isBetter(next, state)) return next
      if (next) doubtful.push(next)
    }
    for (const next of doubtful) {
      const settled = await this.settle({ ...next, tried })
      if (isBetter(settled, state)) return settled
    }
    return null
  }

  private async apply(state: State, covered: Fixable[]): Promise<State | null> {
    if (this.attemptsLeft-- <= 0) return null
    const splices = await planChange(state.content, broadest(covered[0].fix), this.supervision)
    if (splices.length === 0) return null
    const content = state.content.splice(splices)
    return {
      content,
      changes: state.changes.concat(changesOf(splices)),
      fixed: [...state.fixed, ...covered],
      inspection: await this.check(content),
      tried: state.tried,
    }
  }
}

/** Damage can leave too little for a parser to take a file. Its name or signature is then the only sign of that. */
function unrecognised({ fileName = '' }: Subject, { identity, problems }: Inspection): Problem[] {
  if (identity.parser || problems.some(({ severity }) => severity === 'error')) return []
  const error = (message: string): Problem[] => [{ severity: 'error', offset: 0, length: 0, message }]
  if (alwaysParsed.includes(identity.extension ?? ''))
    return error(`It starts much like this format, but cannot be read as it: ${identity.name}.`)
  const extension = promisingExtension(fileName)
  const isUnknown = /^(application\/(octet-stream|x-empty)|inode\/|text\/plain)/.test(identity.mime)
  return extension && isUnknown
    ? error(`The name ends in .${extension}, but nothing of that format is recognised in the content.`)
    : []
}

function unverifiedIn({ parser }: Identity): string | null {
  const { unverified = 'the data that its structure holds' } = formats.find(({ id }) => id === parser) ?? {}
  return parser && unverified
}

/** Applies the proved fixes and salvages, and keeps those after which the file checks out better. */
export async function repair(subject: Subject, supervision?: Supervision): Promise<Repair> {
  const search = new Search(subject, supervision)
  const { content, changes, fixed, inspection } = await search.settle({
    content: subject.source,
    changes: [],
    fixed: [],
    inspection: await search.check(subject.source),
    tried: new Set(),
  })
  const remaining = [
    ...inspection.problems,
    ...(inspection.caveats ?? []),
    ...unrecognised(subject, inspection),
  ]
  const isReadable = !remaining.some(({ severity, stopsReaders }) => severity === 'error' || stopsReaders)
  const { identity } = inspection
  return { content, changes, fixed, remaining, identity, unverified: unverifiedIn(identity), isReadable }
}
