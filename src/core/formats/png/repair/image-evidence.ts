import type { ByteRange } from '@shared/range'
import { inflate, isSound } from '../../../bytes/inflate'
import { patchSplices, type Patch } from '../../../bytes/patches'
import { SourceReader } from '../../../bytes/source-reader'
import type { Control } from '../../../jobs/job'
import type { Chunk } from '../chunk'
import { inflatedSize, isDecodable } from '../header'
import { framesOf, imageOf, payloads, type Frame, type ImageData } from '../images'
import { limits } from '../limits'
import type { PngFile } from '../png-file'
import { Compressed } from '../stream/compressed'
import { isBeyondChance, type Restoration } from './data-recovery'

/** What a zlib stream says of its own bytes. It says nothing if it has no Adler-32, or the file ends before that. */
export type Verdict = 'sound' | 'silent' | 'broken'

export interface Testimony {
  /** On the stream with the restorations applied. */
  verdict: Verdict
  /** By the index of the chunk. */
  restored: Map<number, Restoration>
}

/** The values that a writer leaves where it computes no checksum. */
export const isBlankAdler = (stored: number | null): boolean => [0, 1, 0xffffffff].includes(stored ?? NaN)

/** Each trial is a pass over an image's data. */
const trialsPerImage = 16
const spareTrials = 256

/** Where payloads lie once patches in their chunks have changed some lengths. */
function* moved(ranges: Iterable<ByteRange>, patches: Patch[]): Generator<ByteRange> {
  let [next, shift] = [0, 0]
  for (const { offset, length } of ranges) {
    const before = shift
    // A patch in a CRC moves the end of the data too, since that was judged by the end of the chunk.
    for (; next < patches.length && patches[next].offset <= offset + length + 4; next++)
      shift += patches[next].bytes.length - patches[next].length
    yield { offset: offset + before, length: Math.max(0, length + shift - before) }
  }
}

/** Asks each image's zlib stream about its chunks that do not suit their CRCs. */
export class ImageEvidence {
  private readonly frames: Frame[]
  private readonly suspects = new Map<number, Map<number, Restoration[]>>()
  private readonly testimonies = new Map<number, Testimony>()
  private trialsLeft = spareTrials
  private bytesLeft = limits.inflatedAnimation

  constructor(
    private readonly png: PngFile,
    private readonly control: Control,
  ) {
    this.frames = framesOf(png)
  }

  /** All are proposed before any chunk is asked about. */
  propose(chunk: Chunk, restorations: Restoration[]): void {
    if (restorations.length === 0) return
    const { start } = imageOf(this.png, chunk, this.frames)
    this.suspects.set(start, (this.suspects.get(start) ?? new Map()).set(chunk.index, restorations))
  }

  about(chunk: Chunk): Testimony {
    const image = imageOf(this.png, chunk, this.frames)
    const testimony = this.testimonies.get(image.start) ?? this.hear(image)
    this.testimonies.set(image.start, testimony)
    return testimony
  }

  /** Tries the combinations of one restoration or none for each chunk, and last the stream as it is. */
  private hear(image: ImageData): Testimony {
    const suspects = [...(this.suspects.get(image.start) ?? [])]
    for (let trial = 0; trial < trialsPerImage; trial++) {
      const restored = new Map<number, Restoration>()
      let digits = trial
      for (const [index, restorations] of suspects) {
        const choice = restorations.at(digits % (restorations.length + 1))
        if (choice) restored.set(index, choice)
        digits = Math.floor(digits / (restorations.length + 1))
      }
      if (restored.size === 0 || this.trialsLeft-- <= 0) break
      const chosen = [...restored.values()]
      const verdict = this.verdictWith(
        image,
        chosen.flatMap(({ patches }) => patches),
      )
      if (verdict === 'sound' || (verdict === 'silent' && chosen.every(isBeyondChance)))
        return { verdict, restored }
    }
    return { verdict: this.verdictWith(image, []), restored: new Map() }
  }

  private verdictWith(image: ImageData, patches: Patch[]): Verdict {
    const { png, control } = this
    const reader =
      patches.length > 0 ? new SourceReader(png.source.splice(patchSplices(patches))) : png.reader
    const stream = new Compressed(reader, () => moved(payloads(png, image), patches), png.isApple)
    const expected = png.header && isDecodable(png.header) ? inflatedSize(png.header) : 0
    const limit = Math.min(expected + limits.surplus, limits.inflatedImage, this.bytesLeft)
    const result = inflate(stream, { limit, control })
    this.bytesLeft -= result.size
    const { outcome, adler } = result
    if (isSound(result)) return png.isApple ? 'silent' : 'sound'
    if (outcome === 'capped' || (adler && isBlankAdler(adler.stored) && result.size === expected))
      return 'silent'
    return png.layout.isCutShort && (outcome === 'cut' || adler?.stored === null) ? 'silent' : 'broken'
  }
}
