import { formatCount, plural } from '@shared/display'
import type { Fix, Grounds } from '@shared/structure'
import type { Findings } from '../../../structure/findings'
import { headRange, storedCrc, type Chunk } from '../chunk'
import { dimensions, type Header } from '../header'
import { firstDataChunk, sequenced, type Frame } from '../images'
import { change, removal } from '../operation-names'
import type { PngFile } from '../png-file'

const firstWord = ({ data }: Chunk): { offset: number; length: number } => ({
  offset: data.offset,
  length: 4,
})

function checkCount(png: PngFile, control: Chunk, found: Findings): void {
  if (control.data.length < 4 || control.truncated) return
  const declared = png.data(control, 4).readUInt32BE()
  const actual = png.layout.countOf('fcTL')
  if (declared === actual) return
  const message = `acTL announces ${plural(declared, 'frame')}, but the file has ${plural(actual, 'fcTL chunk')}.`
  // Where chunks may be missing, the count is the only record of what was lost.
  const fixable =
    actual > 0 && !png.layout.isCutShort && !png.layout.hasGaps && png.allHold(png.layout.chunks())
  const grounds: Grounds =
    declared > actual
      ? {
          kind: 'salvage',
          note: `If the old count was right, ${plural(declared - actual, 'frame is', 'frames are')} lost.`,
        }
      : { kind: 'proved', note: 'The file holds that many frames, and their CRCs hold.' }
  const fix = { label: `Set the count to ${formatCount(actual)}`, ...grounds, change: change('frameCount') }
  found.error('frame count', firstWord(control), message, fixable ? fix : undefined)
}

function groundsForRenumbering(framesAreSound: boolean, noneIsMissing: boolean): Grounds {
  if (!framesAreSound)
    return {
      kind: 'guess',
      note: 'The data of a frame is damaged, so the numbers may rightly show that a chunk is lost.',
    }
  return noneIsMissing
    ? {
        kind: 'proved',
        note: 'No number is missing, and every frame inflates with its chunks in this order.',
      }
    : {
        kind: 'salvage',
        note: 'Every frame that is there is sound. Any that had the missing numbers is lost.',
      }
}

/** Wrong numbers are renumbered, unless the chunks themselves were shuffled or doubled. */
function checkSequence(png: PngFile, framesAreSound: boolean, found: Findings): void {
  const chunks = sequenced(png)
  if (chunks.every(({ sequence }, index) => sequence === index)) return
  const numbers = new Set(chunks.map(({ sequence }) => sequence))
  const complete = chunks.every(({ chunk }, index) => numbers.has(index) && !chunk.truncated)
  const general: Fix =
    complete && !framesAreSound
      ? {
          label: 'Put the chunks in order',
          kind: 'proved',
          note: 'Their sequence numbers give the order, and none is missing.',
          change: change('reorder'),
        }
      : {
          label: 'Renumber the chunks',
          ...groundsForRenumbering(framesAreSound, complete),
          change: change('renumber'),
        }
  const doubled = ({ chunk }: { chunk: Chunk }, index: number): boolean => {
    const before = chunks[index - 1]?.chunk
    return (
      !framesAreSound &&
      before?.length === chunk.length &&
      !chunk.truncated &&
      storedCrc(png.reader, before) === storedCrc(png.reader, chunk)
    )
  }
  const fixable = !chunks.some(doubled) && !png.layout.hasGaps && png.allHold(png.layout.chunks())
  for (const [index, entry] of chunks.entries()) {
    const { chunk, sequence } = entry
    // One gap shifts all that follow, and is one fault.
    if (sequence === index || sequence === chunks[index - 1]?.sequence + 1) continue
    const message = `This ${chunk.type} has sequence number ${formatCount(sequence)}, but it should have ${formatCount(index)}.`
    if (doubled(entry, index))
      found.error(
        'sequence',
        firstWord(chunk),
        `${message} It repeats the chunk before it.`,
        removal('Delete the copy', chunk.offset),
      )
    else found.error('sequence', firstWord(chunk), message, fixable && !chunk.truncated ? general : undefined)
  }
}

function checkFrame(
  png: PngFile,
  frame: Frame,
  number: number,
  header: Header | null,
  found: Findings,
): void {
  const { control, data, x, y, width, height } = frame
  const region = { offset: control.data.offset + 4, length: 16 }
  const placed = `${dimensions(frame)} at ${x}, ${y}`
  if (
    header &&
    data.type === 'IDAT' &&
    (x > 0 || y > 0 || width !== header.width || height !== header.height)
  )
    found.error(
      'region',
      region,
      `Frame ${number} is the default image, so it should be ${dimensions(header)} at 0, 0, but it is ${placed}.`,
    )
  else if (header && (x + width > header.width || y + height > header.height))
    found.error(
      'region',
      region,
      `Frame ${number} is ${placed}, but it should lie within the ${dimensions(header)} canvas.`,
    )
  if (!firstDataChunk(png, data) && !(png.layout.isCutShort && data.end === png.layout.count))
    found.error(
      'empty frame',
      headRange(control),
      `Frame ${number} has no data: IDAT or fdAT should follow its fcTL.`,
    )
}

function checkFrameData({ layout }: PngFile, found: Findings): void {
  const image = layout.first('IDAT')?.index ?? Infinity
  let control = Infinity
  for (const chunk of layout.all('fcTL')) if (chunk.index > image) control = Math.min(control, chunk.index)
  for (const chunk of layout.chunks(0, Math.min(control, layout.count), 'fdAT')) {
    const message =
      chunk.index < image
        ? 'fdAT should come after the image data, but it precedes it.'
        : 'This fdAT belongs to no frame: an fcTL should come between the default image and it.'
    found.error('orphan', headRange(chunk), message)
  }
}

export function checkAnimation(
  png: PngFile,
  { frames, header, sound }: { frames: Frame[]; header: Header | null; sound: boolean },
  found: Findings,
): void {
  const control = png.layout.first('acTL')
  if (!control) {
    const stray = png.layout.first('fcTL') ?? png.layout.first('fdAT')
    if (stray)
      found.warning(
        'no acTL',
        headRange(stray),
        'There are animation frames but no acTL before the image data, so viewers show a still image.',
      )
    return
  }
  checkCount(png, control, found)
  checkSequence(png, sound, found)
  checkFrameData(png, found)
  for (const [index, frame] of frames.entries()) checkFrame(png, frame, index + 1, header, found)
}
