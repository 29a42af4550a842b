import type { Fix, Identity } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { probeOf } from '../../structure/probe'
import { diagnoseLostObject, diagnoseReplacement } from './losses'
import type { Diagnosis } from './mangling'
import { withArticle } from './recognise'
import { tryUndo } from './undo'
import { textOf, unravel, type Unravelled } from './unravel'

async function explain(
  source: Content,
  { chain, original, inexact }: Unravelled,
  control: Control,
): Promise<Diagnosis> {
  const [outermost] = chain
  const story = chain
    .map(({ label }) => label)
    .reverse()
    .join(', then ')
  const opening = `This is ${withArticle(original.name)} that was ${story}.`
  const headline = `a mangled ${original.name}`
  // Marking all of a file would hide its bytes, so mark the prefix, or else the start.
  const place = {
    severity: 'error',
    offset: 0,
    length: 'before' in outermost ? outermost.before : Math.min(source.size, 8),
  } as const

  const isCertain = outermost.kind === 'wrapped' || outermost.kind.startsWith('crlf')
  const fault = isCertain
    ? undefined
    : (await tryUndo(outermost, source, control, { limit: 0, toEnd: true })).fault
  if (fault)
    return {
      headline,
      problem: { ...place, message: `${opening} It cannot be restored as it stands: ${fault}` },
    }
  const change = { owner: 'diagnosis', name: 'undo', args: chain }
  if (!inexact)
    return {
      headline,
      problem: {
        ...place,
        message: opening,
        fix: { label: 'Restore the original', kind: 'proved', note: 'The result is a sound file.', change },
      },
    }
  const fix: Fix = {
    label: 'Turn every CR LF into LF',
    kind: 'guess',
    note: 'Pairs that were in the original are changed too.',
    change,
    dropsBytes: true,
  }
  const message = `${opening} Undoing that leaves errors, since pairs that were in the original look the same as new ones.`
  return { headline, problem: { ...place, message, fix } }
}

/** Says how a binary file was mangled on its way, if it was. Only a file that looks mangled is read in full. */
export async function diagnose(
  source: Content,
  identity: Identity,
  control: Control,
): Promise<Diagnosis | null> {
  if (source.size === 0) return null
  const probe = probeOf(source)
  const lost =
    (source.size < 256 ? diagnoseLostObject(textOf(probe.head) ?? '', source.size) : null) ??
    (await diagnoseReplacement(source, probe, identity, control))
  if (lost) return lost
  const unravelled = await unravel({ content: source, complete: true, depth: 0, identity }, control)
  return unravelled && explain(source, unravelled, control)
}
