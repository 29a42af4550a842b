import { plural } from '@shared/display'
import type { Grounds } from '@shared/structure'
import { chunksSync, readBytesSync } from '../../bytes/byte-source'
import { Content } from '../../bytes/content'
import { pngSignature } from '../../formats/png/signature'
import { quietly, type Control } from '../../jobs/job'
import { hasSignature } from '../../structure/probe'
import { formatById } from '../../structure/registry'
import { lengthHolds } from './lengths'
import { cr, lineFeeds, looksLikeConvertedNoise, returnsBefore, strippedPngSignature } from './line-ends'
import type { ManglingOf } from './mangling'
import { findPngReturns } from './png-returns'
import { inMemoryLimit, withStages } from './undo'

export const proved = (note: string): Grounds => ({ kind: 'proved', note })
export const guess = (note: string): Grounds => ({ kind: 'guess', note })

export type Worst = 'error' | 'warning' | null

export async function worstOf(parser: string, content: Content, control: Control): Promise<Worst> {
  const { problems } = await formatById(parser).check(content, control)
  return (
    (['error', 'warning'] as const).find((worst) => problems.some(({ severity }) => severity === worst)) ??
    null
  )
}

export const hasChecksums = (parser: string | null): parser is string =>
  parser !== null && formatById(parser).hasChecksums !== undefined

/** A format may have checksums that this file does without, as Zstandard's are optional. */
export async function checksumsHold(
  parser: string | null,
  content: Content,
  control: Control,
): Promise<boolean> {
  if (!hasChecksums(parser)) return false
  const format = formatById(parser)
  const report = await format.check(content, quietly(control))
  return (
    format.hasChecksums?.(report) === true && report.problems.every(({ severity }) => severity !== 'error')
  )
}

const byChecksums = proved('The checksums of the result hold.')

/** Line ends as they were, and how sure that is. With no grounds, there is nothing to offer. */
export interface LineVerdict {
  mangling: ManglingOf<'line-ends'>
  grounds?: Grounds
  /** Why it is not undone, as a sentence. */
  remark?: string
}

const ownPairs = 'CR LF pairs that were in the original look the same as new ones'

function withReturns(content: Content, returns: number[]): Content {
  const pairStart = Content.fromBytes(Buffer.of(cr))
  const starts = [0, ...returns]
  return Content.concat(
    starts.flatMap((offset, index) => [
      ...(index > 0 ? [pairStart] : []),
      content.slice({ offset, length: (starts[index + 1] ?? content.size) - offset }),
    ]),
  )
}

async function judgePng(
  mangling: ManglingOf<'line-ends'>,
  undone: Content,
  control: Control,
): Promise<LineVerdict> {
  const start = readBytesSync(undone, 0, pngSignature.length)
  if (start.equals(pngSignature))
    return { mangling, grounds: proved("The signature's own CR LF was converted too, so nothing was lost.") }
  const canSearch = hasSignature(start, strippedPngSignature) && undone.size <= inMemoryLimit
  const search = canSearch ? findPngReturns(readBytesSync(undone, 0, undone.size), control) : null
  const sound: number[][] = []
  for (const returns of search?.candidates ?? [])
    if (
      search?.isProved ||
      (await worstOf('png', withReturns(undone, returns), quietly(control))) !== 'error'
    )
      sound.push(returns)
  if (sound.length !== 1)
    return {
      mangling,
      remark:
        'It cannot be restored: a search of the CRCs does not find which line ends it had. Get the file again, in binary mode.',
    }
  const [returns] = sound
  const witnesses = search?.isProved ? 'The CRCs' : 'The CRCs, the Adler-32 and a full decode'
  return {
    mangling: { ...mangling, returns },
    grounds: proved(`${witnesses} show where it had ${plural(returns.length, 'CR LF pair')}.`),
  }
}

/** The most bytes that are checked in trying one CR before each LF. */
const trialBudget = 2 ** 26
const searchLimit = 2 ** 18

/** The LFs at which one CR makes the file sound, or null if there are too many to try. */
async function singleReturns(parser: string, undone: Content, control: Control): Promise<number[] | null> {
  if (undone.size > searchLimit) return null
  const places = [...lineFeeds(readBytesSync(undone, 0, undone.size))]
  if (places.length * (undone.size + 16_384) > trialBudget) return null
  const found: number[] = []
  for (const [index, place] of places.entries()) {
    control.progress(index, places.length)
    if ((await worstOf(parser, withReturns(undone, [place]), quietly(control))) === null) found.push(place)
  }
  return found
}

/** Checksums or a full decode tell the right place from all others. Sizes alone would take a CR for any lost byte. */
async function findReturn(
  mangling: ManglingOf<'line-ends'>,
  undone: Content,
  parser: string,
  control: Control,
): Promise<LineVerdict | null> {
  if (!hasChecksums(parser) && formatById(parser).unverified !== null) return null
  const returns = await singleReturns(parser, undone, control)
  if (returns?.length !== 1) return null
  const restored = { ...mangling, returns }
  if (!hasChecksums(parser))
    return {
      mangling: restored,
      grounds: proved('It decodes in full with a CR in one place, and in no other.'),
    }
  const holds = await checksumsHold(parser, withReturns(undone, returns), control)
  return holds ? { mangling: restored, grounds: byChecksums } : null
}

/**
 * Whether the converter changed every LF, and so lost nothing: pairs are then left once it is undone. One that spares
 * pairs, as Git does, leaves one only where the original had CR CR LF, which is 256 times rarer.
 */
function keepsOwnPairs(undone: Content, control: Control): boolean {
  const counts = [0, 0, 0]
  for (const { bytes, offset } of chunksSync(undone)) {
    control.progress(offset, undone.size)
    for (const at of lineFeeds(bytes)) counts[returnsBefore(bytes, at, 2)]++
  }
  const [lone, pairs, doubled] = counts
  // Where CRs come in runs, the data is not random enough to tell.
  return pairs > lone / 2048 && pairs > 16 * doubled
}

/** Each LF had a CR one time in 256, so this many places at which a lost one would not show are odds of 1 in 32. */
const mostBlindSpots = 8

/**
 * Huffman codes fall back into step, so a JPEG that lost a byte often decodes in full. Each place at which a CR also
 * decodes is therefore weighed by how well the picture's blocks then join.
 */
async function vouchForJpeg(undone: Content, control: Control): Promise<Grounds | null> {
  const rivals = await singleReturns('jpeg', undone, control)
  if (!rivals) return null
  const { oddsAgainst } = await import('./jpeg-seams')
  const oddsOf = oddsAgainst(undone, quietly(control))
  const blindSpots = rivals.reduce((sum, place) => sum + oddsOf(withReturns(undone, [place])), 0)
  if (blindSpots > mostBlindSpots) return null
  const caveat =
    blindSpots < 0.5 ? '' : ' Only a lost CR that changes no more than a block or two could have gone unseen.'
  return proved(`It decodes in full, with no seam in its brightness or colour.${caveat}`)
}

/** In these, a byte that is lost or added anywhere moves the end that the file's own sizes lead to. */
const sizedThroughout = ['tiff', 'flac', 'mp3', 'matroska', 'macho', 'wasm']

const endsExactly = async (parser: string | null, content: Content, control: Control): Promise<boolean> =>
  parser !== null &&
  sizedThroughout.includes(parser) &&
  (await formatById(parser).extent?.(content, control)) === content.size

async function groundsFor(
  mangling: ManglingOf<'line-ends'>,
  undone: Content,
  parser: string | null,
  after: Worst,
  control: Control,
): Promise<LineVerdict> {
  if (lengthHolds(undone)) return { mangling, grounds: proved('The result has the length that it declares.') }
  if (after !== 'error') {
    if (await checksumsHold(parser, undone, control)) return { mangling, grounds: byChecksums }
    if (
      parser === 'elf' ||
      (after === null && (parser === 'gif' || (await endsExactly(parser, undone, control))))
    )
      return { mangling, grounds: proved('Every part of the result lies where the file says.') }
    if (after === null && keepsOwnPairs(undone, control))
      return { mangling, grounds: proved('Its own CR LF pairs were converted too, so nothing was lost.') }
    const grounds = after === null && parser === 'jpeg' && (await vouchForJpeg(undone, control))
    if (grounds) return { mangling, grounds }
  }
  const outcome =
    after === 'error' ? 'Undoing that leaves errors' : 'Nothing confirms the result of undoing that'
  return {
    mangling,
    remark: `${outcome}, since ${ownPairs}.`,
    grounds: guess('Pairs that were in the original lose their CR too.'),
  }
}

/**
 * A conversion of line ends leaves most signatures standing. It is believed if the file has faults that undoing it
 * mends, or if the bytes could hardly be so by chance. Null if it is not.
 */
export async function judgeLineEnds(
  mangling: ManglingOf<'line-ends'>,
  content: Content,
  head: Buffer,
  parser: string | null,
  control: Control,
): Promise<LineVerdict | null> {
  const isPng = parser === 'png' || hasSignature(head, '\x89PNG\r')
  // Any conversion changes the length of a PNG's signature, and so moves the first chunk.
  if (isPng && (pngSignature.equals(head.subarray(0, 8)) || hasSignature(head, 'IHDR', 12))) return null
  const isBeyondChance = isPng || looksLikeConvertedNoise(head)
  const needsChance = content.size > inMemoryLimit
  if ((needsChance && !isBeyondChance) || lengthHolds(content)) return null
  if (mangling.added === 0 && isPng) return judgePng(mangling, content, control)
  if (mangling.added === 0) {
    const isDamaged =
      parser && content.size <= searchLimit && (await worstOf(parser, content, control)) === 'error'
    return isDamaged ? findReturn(mangling, content, parser, control) : null
  }
  return withStages(control, async (stages) => {
    const { content: undone, fault } = await stages.undo([mangling], content)
    if (fault || undone.size === content.size) return null
    if (isPng) return judgePng(mangling, undone, control)
    const before = parser && (await worstOf(parser, content, control))
    // A JPEG often decodes in spite of a few added bytes.
    // In a Windows program, they only seem to be an overlay.
    const mayHide = (parser === 'jpeg' && isBeyondChance) || (parser === 'pe' && lengthHolds(undone))
    if (before === null && parser !== null && !mayHide) return null
    const after = parser ? await worstOf(parser, undone, control) : null
    const isMended = lengthHolds(undone) || (parser !== null && after !== 'error' && after !== before)
    const found =
      after === 'error' && hasChecksums(parser) && (await findReturn(mangling, undone, parser, control))
    if (found) return found
    return isMended || isBeyondChance ? groundsFor(mangling, undone, parser, after, control) : null
  })
}
