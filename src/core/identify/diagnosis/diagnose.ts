import type { Grounds, Identity, Problem } from '@shared/structure'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { probeOf } from '../../structure/probe'
import { lengthHolds } from './lengths'
import { diagnoseLoss } from './losses'
import { undoing, type Diagnosis, type Mangling } from './mangling'
import { checksumsHold, guess, proved, worstOf } from './proof'
import { withArticle } from './recognise'
import { diagnoseQuestionMarks } from './substitutes'
import { inMemoryLimit, tryUndo, withStages, type Stages } from './undo'
import { unravel, type Unravelled } from './unravel'
import { diagnoseZeros } from './zeros'

/** What comes of undoing a chain: a fix on some grounds, if there is one, and what more there is to say. */
interface Outcome {
  chain: Mangling[]
  grounds?: Grounds
  remark?: string
}

const lossless = proved('Nothing is lost in that, and undoing it gives a known format.')

/** Tools differ on whether they reverse a last, short word. The format must accept one way alone. */
async function settleRest(
  { chain, original }: Unravelled,
  source: Content,
  stages: Stages,
  control: Control,
): Promise<Mangling[] | null> {
  const { parser } = original
  const other = chain.map((one) => (one.kind === 'swapped' ? { ...one, withRest: true } : one))
  const [kept, reversed] = [await stages.undo(chain, source), await stages.undo(other, source)]
  const restOf = ({ content }: { content: Content }): Buffer => readBytesSync(content, content.size - 8, 8)
  if (restOf(kept).equals(restOf(reversed)))
    return parser && (await worstOf(parser, kept.content, control)) === 'error' ? null : chain
  if (!parser) return null
  const keptIsSound = (await worstOf(parser, kept.content, control)) === null
  const reversedIsSound = (await worstOf(parser, reversed.content, control)) === null
  return keptIsSound === reversedIsSound ? null : keptIsSound ? chain : other
}

/** A result that checks out gets the benefit of the doubt that any sound file gets. A PDF's check sees too little. */
async function lossBeneath(
  content: Content,
  parser: string | null,
  control: Control,
): Promise<Diagnosis | null> {
  const probe = probeOf(content)
  const loss = await diagnoseLoss(content, probe, null, control)
  const isSound = loss && parser && parser !== 'pdf' && (await worstOf(parser, content, control)) === null
  return isSound ? diagnoseQuestionMarks(content, probe, control, true) : loss
}

async function foresee(
  found: Unravelled,
  source: Content,
  stages: Stages,
  control: Control,
): Promise<Outcome> {
  const { chain, original, verdict } = found
  const [outermost] = chain
  if (verdict && chain.length === 1) return { chain, ...verdict }
  // A single layer of a large file is only read through, unless that raises a doubt.
  const isLarge = source.size > inMemoryLimit && chain.length === 1 && outermost.kind !== 'wrapped'
  const passed = isLarge ? await tryUndo(outermost, source, control, { limit: 0, toEnd: true }) : null
  if (passed && !passed.fault && !passed.doubt) return { chain, grounds: lossless, remark: passed.detail }
  const { content, fault, doubt, detail } = passed?.fault ? passed : await stages.undo(chain, source)
  if (fault) return { chain, remark: `It cannot be restored as it stands: ${fault}` }
  const loss = await lossBeneath(content, original.parser, control)
  if (loss) return { chain, remark: `Undoing that would not help. ${loss.problem.message}` }
  const isSwapped = chain.some(({ kind }) => kind === 'swapped')
  // Any bytes can be swapped, so only the result can show that these were.
  if (
    isSwapped &&
    !doubt &&
    original.parser &&
    (await worstOf(original.parser, content, control)) === 'error'
  )
    return { chain, grounds: guess('The result has errors too.'), remark: 'Undoing that leaves errors.' }
  if (!doubt) return { chain, grounds: verdict?.grounds ?? lossless, remark: detail }

  if (isSwapped) {
    const settled = await settleRest(found, source, stages, control)
    if (settled) return { chain: settled, grounds: lossless }
  } else if (await checksumsHold(original.parser, content, control)) {
    return { chain, grounds: proved('The checksums of the result hold.') }
  } else if (
    chain.some((one) => one.kind === 'form' && one.form === 'quoted-printable') &&
    lengthHolds(content)
  )
    return { chain, grounds: proved('The result has the length that it declares.') }
  return { chain, grounds: guess(doubt), remark: `Nothing confirms the result of undoing that. ${doubt}` }
}

function explain({ original }: Unravelled, { chain, grounds, remark }: Outcome, size: number): Diagnosis {
  const [outermost] = chain
  const story = chain
    .map(({ label }) => label)
    .reverse()
    .join(', then ')
  const label = grounds?.kind === 'proved' ? 'Restore the original' : 'Undo it all the same'
  return {
    headline: `a mangled ${original.name}`,
    problem: {
      severity: 'error',
      message: `This is ${withArticle(original.name)} that was ${story}.${remark ? ` ${remark}` : ''}`,
      // Marking all of a file would hide its bytes, so mark the prefix, or else the start.
      offset: 0,
      length: 'before' in outermost ? outermost.before : Math.min(size, 8),
      ...(grounds && { fix: { label, ...grounds, change: undoing(chain) } }),
    },
  }
}

/**
 * Says how a binary file was mangled on its way, if it was. `problems` are its parser's. Only a file that has some,
 * or that looks mangled, is read in full.
 */
export async function diagnose(
  source: Content,
  identity: Identity,
  problems: Problem[],
  control: Control,
): Promise<Diagnosis | null> {
  if (source.size === 0) return null
  const probe = probeOf(source)
  const loss = await diagnoseLoss(source, probe, identity, control)
  if (loss) return loss
  const found = await unravel({ content: source, complete: true, depth: 0, identity }, control)
  if (!found) return diagnoseZeros(source, identity, problems, control)
  const outcome = await withStages(control, (stages) => foresee(found, source, stages, control))
  return explain(found, outcome, source.size)
}
