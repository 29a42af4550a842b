import type { Identity } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import type { Probe } from '../../structure/format'
import { formatById } from '../../structure/registry'
import { hasSignature, probeOf } from '../../structure/probe'
import { decodeWide, detectUnicode } from '../sniffing/unicode'
import { isUnknown } from '../sniffing/unknown-data'
import { inMemoryLimit, looksLikeConvertedNoise, suspectLineEnds } from './line-ends'
import type { Mangling } from './mangling'
import { recognise, type Recognised } from './recognise'
import { looksLikeTranscodedNoise, suspectTranscoding } from './transcoding'
import { tryUndo, type Trial } from './undo'
import { suspectHeaders, suspectStrayBytes } from './wrapping'

export interface Unravelled {
  /** The outermost, which was done last, comes first. */
  chain: Mangling[]
  original: Pick<Recognised, 'name'>
  /** Set when undoing leaves errors that may come from what the mangling itself lost. */
  inexact?: boolean
}

/** Bytes under suspicion: the file itself, or the start of what lies under its outer layers. */
interface Layer extends Omit<Trial, 'fault'> {
  depth: number
  identity?: Identity
}

const depthLimit = 4
const sampleSize = 256 * 1024
/** A note that spells out a signature is not the file. */
const shortestOriginal = 14
const shortestDamaged = 64

export function textOf(head: Buffer): string | null {
  const found = detectUnicode(head)
  if (!found) return null
  const body = head.subarray(found.bomLength, 4096)
  return /^utf-(16|32)/.test(found.encoding) ? decodeWide(body, found.encoding) : body.toString()
}

async function* suspects(
  layer: Layer,
  probe: Probe,
  asIs: Recognised | null,
  control: Control,
): AsyncGenerator<Mangling> {
  const { content } = layer
  if (asIs) {
    yield* suspectTranscoding(probe.head).filter(({ label }) => label.endsWith('UTF-8'))
    yield* suspectLineEnds(probe.head, content.size)
    return
  }
  const text = textOf(probe.head)
  if (text !== null) yield* (await import('./text-forms')).suspectForms(text)
  yield* suspectHeaders(probe)
  yield* suspectTranscoding(probe.head)
  yield* await suspectStrayBytes(content, probe, control)
  // A format with no signature, as binary STL, may be known again only once its line ends are undone.
  if (text === null) yield* suspectLineEnds(probe.head, content.size)
}

async function worstOf(
  parser: string,
  content: Content,
  control: Control,
): Promise<'error' | 'warning' | null> {
  const { problems } = await formatById(parser).check(content, control)
  return (
    (['error', 'warning'] as const).find((worst) => problems.some(({ severity }) => severity === worst)) ??
    null
  )
}

/**
 * Judges a mangling that leaves the signature standing. It is believed if the parser finds fault with the bytes
 * and none once it is undone, or if the bytes could hardly be so by chance.
 */
async function judgeInPlace(
  mangling: Mangling,
  layer: Layer,
  { head }: Probe,
  asIs: Recognised,
  control: Control,
): Promise<'no' | 'exact' | 'inexact'> {
  const { content } = layer
  const isBeyondChance =
    (asIs.parser === 'png' && !hasSignature(head, '\x89PNG\r\n\x1a\n')) ||
    (mangling.kind === 'transcoded' ? looksLikeTranscodedNoise(head) : looksLikeConvertedNoise(head))
  const canCheck = asIs.parser !== null && layer.complete && content.size <= inMemoryLimit
  if (!canCheck && !isBeyondChance) return 'no'
  const undone = await tryUndo(mangling, content, control, {
    limit: canCheck ? inMemoryLimit : 0,
    toEnd: true,
  })
  // The end of a sample may cut a character in two.
  if (undone.fault && (mangling.kind !== 'transcoded' || (layer.complete && !isBeyondChance))) return 'no'
  if (!canCheck || !asIs.parser || undone.fault) return 'exact'
  if (undone.content.size === content.size) return 'no'
  const before = await worstOf(asIs.parser, content, control)
  const after = await worstOf(asIs.parser, undone.content, control)
  if (before !== null && after !== 'error' && after !== before) return 'exact'
  if (before === null || !isBeyondChance) return 'no'
  // CR CR LF shows a converter that changed every LF, and only that can be undone without a doubt.
  return mangling.kind === 'crlf' && after === 'error' && !head.includes('\r\r\n') ? 'inexact' : 'exact'
}

/** Many formats are a header in front of another, and libmagic knows those that we do not. */
const isOwnHeader = (mangling: Mangling, identity: Identity | undefined, original: Recognised): boolean =>
  mangling.label.includes('stray') &&
  identity !== undefined &&
  !(isUnknown(identity) || identity.encoding || identity.parser === 'stl' || identity.mime === original.mime)

/** A byte-order mark, another encoding or other line ends leave a text format as good as it was. */
const spoilsText = ({ kind, label }: Mangling): boolean => kind === 'form' || /HTTP|upload/.test(label)

/** Looks for manglings whose undoing, one inside the other, ends in a known binary format. */
export async function unravel(layer: Layer, control: Control): Promise<Unravelled | null> {
  const probe = probeOf(layer.content)
  const found = await recognise(probe)
  const asIs = found && !found.isText ? found : null
  for await (const mangling of suspects(layer, probe, asIs, control)) {
    const trial = await tryUndo(mangling, layer.content, control, { limit: sampleSize })
    const { content } = trial
    if (content.size < (trial.fault ? shortestDamaged : shortestOriginal)) continue
    const original = await recognise(probeOf(content))
    const isBinary =
      original !== null && (!original.isText || (original.parser !== null && spoilsText(mangling)))
    if (isBinary && isOwnHeader(mangling, layer.identity, original)) continue
    const inner = { content, complete: layer.complete && trial.complete, depth: layer.depth + 1 }
    const deeper =
      inner.depth < depthLimit && !mangling.kind.startsWith('crlf') ? await unravel(inner, control) : null
    // An inexact layer is left for the next look, so that the outer ones still get a safe fix.
    if (deeper && !deeper.inexact) return { ...deeper, chain: [mangling, ...deeper.chain] }
    const inPlace = asIs ?? (isBinary && mangling.kind === 'crlf' ? original : null)
    if (inPlace) {
      const verdict = await judgeInPlace(mangling, layer, probe, inPlace, control)
      if (verdict !== 'no')
        return { chain: [mangling], original: original ?? inPlace, inexact: verdict === 'inexact' }
    } else if (isBinary || (mangling.kind === 'form' && mangling.form === 'data-url')) {
      return { chain: [mangling], original: original ?? { name: 'file' } }
    }
  }
  return null
}
