import type { Grounds, Identity } from '@shared/structure'
import type { Control } from '../../jobs/job'
import type { Probe } from '../../structure/format'
import { hasSignature, probeOf } from '../../structure/probe'
import { isUnknown } from '../sniffing/unknown-data'
import { looksLikeEscapedNoise, suspectHtmlEscapes } from './html-escapes'
import { suspectLineEnds, suspectLostReturn } from './line-ends'
import type { Mangling } from './mangling'
import { judgeLineEnds, worstOf } from './proof'
import { recognise, recogniseAs, textOf, type Recognised } from './recognise'
import { swap, swappings } from './swapping'
import { looksLikeTranscodedNoise, suspectTranscoding } from './transcoding'
import { inMemoryLimit, tryUndo, type Trial } from './undo'
import { suspectHeaders, suspectStrayBytes } from './wrapping'

export interface Unravelled {
  /** The outermost, which was done last, comes first. */
  chain: Mangling[]
  original: Pick<Recognised, 'name' | 'parser'>
  /** Set if the innermost can lose bytes, and so had to be judged by its result. */
  verdict?: { grounds?: Grounds; remark?: string }
}

/** Bytes under suspicion: the file itself, or the start of what lies under its outer layers. */
interface Layer extends Pick<Trial, 'content' | 'complete'> {
  depth: number
  identity?: Identity
}

const depthLimit = 4
const sampleSize = 256 * 1024
/** A note that spells out a signature is not the file. */
const shortestOriginal = 14
const shortestDamaged = 64

/** Many formats are written in either byte order, so a signature within one word shows no swapping. */
async function* suspectSwapping({ head, size }: Probe): AsyncGenerator<Mangling> {
  for (const mangling of swappings) {
    const opening = swap(Buffer.from(head.subarray(0, 4096)), mangling)
    const original = await recogniseAs(opening, size)
    if (!original || (original.parser === 'au' && mangling.width === 4 && mangling.unit === 1)) continue
    if (original.parser || !(await recogniseAs(opening.fill(0xa5, mangling.width), size))) yield mangling
  }
}

async function* suspects(
  { content, identity }: Layer,
  probe: Probe,
  asIs: Recognised | null,
  control: Control,
): AsyncGenerator<Mangling> {
  const { head } = probe
  if (asIs) {
    yield* suspectTranscoding(head).filter(({ label }) => label.endsWith('UTF-8'))
    yield* suspectHtmlEscapes(head)
    yield* suspectLineEnds(head, content.size)
    if (asIs.parser === 'zip' || asIs.parser === 'gzip') yield* suspectLostReturn(probe)
    return
  }
  const text = textOf(head)
  if (text !== null) {
    // Base64 may have nothing to escape but its padding.
    yield* suspectHtmlEscapes(head.includes('&') || head.includes('<') ? head : probe.tail)
    yield* (await import('./text-forms')).suspectForms(text, probe)
  }
  yield* suspectHeaders(probe)
  yield* suspectTranscoding(head)
  if (text === null) yield* suspectHtmlEscapes(head)
  yield* await suspectStrayBytes(content, probe, control)
  if (text !== null) return
  // A format with no signature, as binary STL, may be known again only once its line ends are undone.
  yield* suspectLineEnds(head, content.size)
  if (!identity || isUnknown(identity) || identity.parser === 'stl') yield* suspectSwapping(probe)
}

/**
 * Judges an encoding that leaves the signature standing. It is believed if the parser finds fault with the bytes
 * and none once it is undone, or if the bytes could hardly be so by chance.
 */
async function isEncodedInPlace(
  mangling: Mangling,
  { content, complete }: Layer,
  head: Buffer,
  { parser }: Recognised,
  control: Control,
): Promise<boolean> {
  const isBeyondChance =
    mangling.kind === 'html'
      ? looksLikeEscapedNoise(head)
      : (parser === 'png' && !hasSignature(head, '\x89PNG')) || looksLikeTranscodedNoise(head)
  if (parser === null || !complete || content.size > inMemoryLimit) return isBeyondChance
  const undone = await tryUndo(mangling, content, control, { limit: inMemoryLimit })
  if (undone.fault) return isBeyondChance
  const before = undone.content.size === content.size ? null : await worstOf(parser, content, control)
  if (isBeyondChance || before === null) return isBeyondChance
  const after = await worstOf(parser, undone.content, control)
  return after !== 'error' && after !== before
}

/** Many formats are a header in front of another, and libmagic knows those that we do not. */
function isOwnHeader(mangling: Mangling, identity: Identity | undefined, original: Recognised): boolean {
  if (!mangling.label.includes('stray') || !identity) return false
  // These two are named behind any prefix. Any other format that is named has a place for it.
  const isLenient = original.parser === 'zip' || original.mime === 'application/pdf'
  const isSame = isLenient && identity.mime === original.mime
  return !(isUnknown(identity) || identity.encoding || identity.parser === 'stl' || isSame)
}

/** A byte-order mark, another encoding or other line ends leave a text format as good as it was. */
const spoilsText = ({ kind, label }: Mangling): boolean => kind === 'form' || /HTTP|upload/.test(label)

/** Looks for manglings whose undoing, one inside the other, ends in a known binary format. */
export async function unravel(layer: Layer, control: Control): Promise<Unravelled | null> {
  const probe = probeOf(layer.content)
  const found = await recognise(probe)
  const asIs = found && !found.isText ? found : null
  for await (const mangling of suspects(layer, probe, asIs, control)) {
    // Line ends are judged by the whole file. Under a large outer layer, they wait until that is undone.
    if (mangling.kind === 'line-ends' && !layer.complete) continue
    const trial = await tryUndo(mangling, layer.content, control, { limit: sampleSize })
    const { content } = trial
    const isBase64 = mangling.kind === 'form' && mangling.form === 'base64'
    if (content.size < (trial.fault && !isBase64 ? shortestDamaged : shortestOriginal)) continue
    const original = await recognise(probeOf(content))
    const binary =
      original && (!original.isText || (original.parser !== null && spoilsText(mangling))) ? original : null
    if (mangling.kind === 'line-ends') {
      const format = binary ?? asIs
      const verdict =
        format && (await judgeLineEnds(mangling, layer.content, probe.head, format.parser, control))
      if (verdict) return { chain: [verdict.mangling], original: format, verdict }
      continue
    }
    if (binary && isOwnHeader(mangling, layer.identity, binary)) continue
    const inner = { content, complete: layer.complete && trial.complete, depth: layer.depth + 1 }
    const deeper = inner.depth < depthLimit ? await unravel(inner, control) : null
    // A layer that is not proved is left for the next look, so that the outer ones still get their fix.
    if (deeper && (!deeper.verdict || deeper.verdict.grounds?.kind === 'proved'))
      return { ...deeper, chain: [mangling, ...deeper.chain] }
    if (asIs) {
      if (await isEncodedInPlace(mangling, layer, probe.head, asIs, control))
        return { chain: [mangling], original: original ?? asIs }
    } else if (binary || deeper || (mangling.kind === 'form' && mangling.form === 'data-url')) {
      return { chain: [mangling], original: original ?? deeper?.original ?? { name: 'file', parser: null } }
    }
  }
  return null
}
