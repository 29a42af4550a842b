import { formatCount, formatOffset, hexBytes, plural, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { patchSplices, type Patch } from '../../../bytes/patches'
import { SourceReader } from '../../../bytes/source-reader'
import type { Control } from '../../../jobs/job'
import { hexText } from '../../../structure/integers'
import { computedCrc, crcRange, patchChunk, rangeOf, storedCrc, type Chunk } from '../chunk'
import { chunkTypes, isImageData } from '../chunk-types'
import { encodeHeader, headerLength, inflatedSize, isDecodable, type Header } from '../header'
import { defaultImage, framesOf, imageOf, payloads, type ImageData } from '../images'
import { limits } from '../limits'
import type { PngFile } from '../png-file'
import { Compressed } from '../stream/compressed'
import { inflate, isSound } from '../../../bytes/inflate'
import { bytesFromCrc, Effort, returnsFromCrc, slipFromCrc, typeFromCrc } from './data-recovery'
import { describeDifference, headerFromCrc, headerFromData } from './header-recovery'

/** A chunk whose length or CRC does not suit its bytes, and what is really wrong with it. */
export interface CrcFault {
  chunk: Chunk
  kind: string
  range: ByteRange
  message: string
  /** Absent where a new CRC would only hide the damage. */
  remedy?: { label: string; patches(): Patch[] }
  /** What IHDR held before it was altered. */
  header?: Header
}

interface Mismatch {
  chunk: Chunk
  stored: number
  computed: number
}

/** Each of these costs a pass over an image's data. */
const trialLimit = 8
const suspectLimit = 256

/** A CRC is evidence of what the bytes were, so it is recomputed only once no better explanation is found. */
export class CrcFaults {
  private readonly effort = new Effort()
  /** Indexes into the layout, since there may be millions. */
  private readonly faulty: number[] = []
  private readonly explained = new Map<number, CrcFault>()

  private constructor(
    private readonly png: PngFile,
    private readonly control: Control,
  ) {}

  static async find(png: PngFile, control: Control): Promise<CrcFaults> {
    const faults = new CrcFaults(png, control)
    for (const chunk of png.layout.chunks()) {
      if (chunk.index % 1024 === 0 || chunk.length > 2 ** 16) control.progress(chunk.offset, png.source.size)
      if (chunk.truncated || (png.crcHolds(chunk) && chunk.declaredLength === chunk.data.length)) continue
      faults.faulty.push(chunk.index)
    }
    await faults.explainHeader()
    await faults.explainImageData()
    return faults
  }

  *[Symbol.iterator](): Generator<CrcFault> {
    for (const index of this.faulty) {
      this.control.checkCancelled()
      yield this.explained.get(index) ?? this.explain(this.mismatchAt(index))
    }
  }

  private mismatchAt(index: number): Mismatch {
    const { layout, reader } = this.png
    const chunk = layout.chunkAt(index) as Chunk
    return { chunk, stored: storedCrc(reader, chunk), computed: computedCrc(reader, chunk) }
  }

  private explain({ chunk, stored, computed }: Mismatch): CrcFault {
    const { png, effort } = this
    const name = printable(chunk.type)
    const refit = (label: string): CrcFault['remedy'] => ({
      label,
      patches: () => patchChunk(png.reader, chunk, []),
    })
    if (chunk.declaredLength !== chunk.data.length) {
      const fault = { chunk, kind: 'length', range: { offset: chunk.offset, length: 4 } }
      const says = `${name}'s length says ${plural(chunk.declaredLength, 'byte')}, but the chunk holds ${formatCount(chunk.data.length)}`
      if (stored === computed)
        return { ...fault, message: `${says}, as its CRC confirms.`, remedy: refit('Correct the length') }
      const returns = returnsFromCrc(png, chunk, stored, effort)
      if (returns) {
        const message = `${says}: its CRC shows that line-end conversion took ${plural(returns.length, 'carriage return')} from it.`
        return { ...fault, message, remedy: { label: 'Restore the lost bytes', patches: () => returns } }
      }
      const slip = slipFromCrc(png, chunk, stored, effort)
      if (slip) {
        const message = `${says}: its CRC shows that a byte was ${slip.length > 0 ? 'added' : 'lost'} at ${formatOffset(slip.offset)}.`
        const label = slip.length > 0 ? 'Take out the added byte' : 'Restore the lost byte'
        return { ...fault, message, remedy: { label, patches: () => [slip] } }
      }
      const message = `${says}, and its CRC is wrong: bytes were ${chunk.data.length < chunk.declaredLength ? 'lost' : 'added'}.`
      return {
        ...fault,
        message,
        remedy:
          isImageData(chunk.type) || chunk.type === 'IHDR' ? undefined : refit('Refit the length and CRC'),
      }
    }
    const type = chunkTypes.has(chunk.type) ? null : typeFromCrc(chunk, stored ^ computed, effort)
    if (type) {
      const range = { offset: chunk.offset + 4, length: 4 }
      const message = `This chunk's type reads "${name}", but its CRC shows that it was ${type}.`
      const patches = (): Patch[] => [{ ...range, bytes: Buffer.from(type, 'latin1') }]
      return { chunk, kind: 'type', range, message, remedy: { label: `Restore ${type}`, patches } }
    }
    const message = `${name}'s CRC is ${hexText(stored)}, but its bytes give ${hexText(computed)}.`
    return { chunk, kind: 'crc', range: crcRange(chunk), message, remedy: refit('Recompute the CRC') }
  }

  private async explainHeader(): Promise<void> {
    const { png, control } = this
    const { header } = png
    const chunk = png.layout.first('IHDR')
    if (!header || chunk?.data.length !== headerLength || chunk.truncated || png.crcHolds(chunk)) return
    const mismatch = this.mismatchAt(chunk.index)

    const stream = Compressed.ofImage(png, defaultImage(png))
    const { size, outcome } = inflate(stream, { limit: limits.inflatedImage, control })
    const whole = outcome === 'complete'
    const disagrees = whole && !(isDecodable(header) && inflatedSize(header) === size)
    const proven = headerFromCrc(header, mismatch.stored, { size, whole })
    const original = proven ?? (disagrees ? await headerFromData(header, stream, size, control) : null)
    const plain = this.explain(mismatch)
    if (original) {
      const difference = describeDifference(header, original)
      const evidence = proven
        ? `its CRC ${whole ? 'and the size of the image data show' : 'shows'}`
        : 'its CRC is wrong, and the image data shows'
      const [before, after] = [header, original].map(encodeHeader)
      const altered = [...after.keys()]
        .filter((at) => before[at] !== after[at])
        .map((at) => (at < 8 ? at - (at % 4) : at))
      const last = altered[altered.length - 1]
      const range = { offset: chunk.data.offset + altered[0], length: last + (last < 8 ? 4 : 1) - altered[0] }
      const patch = { ...range, bytes: after.subarray(altered[0], altered[0] + range.length) }
      this.explained.set(chunk.index, {
        ...{ chunk, kind: 'header', range, header: original },
        message: `IHDR was altered: it says ${describeDifference(original, header)}, but ${evidence} ${difference}.`,
        remedy: { label: `Restore ${difference}`, patches: () => patchChunk(png.reader, chunk, [patch]) },
      })
    } else if (disagrees) {
      const message = `${plain.message} The header does not suit the image data either, so a new CRC would only hide the damage.`
      this.explained.set(chunk.index, { ...plain, message, remedy: undefined })
    }
  }

  /** Looks for one changed byte in each damaged chunk, and believes it only if the stream is then sound. */
  private async explainImageData(): Promise<void> {
    const { png, control } = this
    const suspects = this.faulty
      .filter((index) => isImageData(png.layout.chunkAt(index)?.type ?? ''))
      .slice(0, suspectLimit)
    const frames = suspects.length > 0 ? framesOf(png) : []
    const images = new Map<number, { image: ImageData; damaged: { chunk: Chunk; patches: Patch[] }[] }>()
    for (const index of suspects) {
      const { chunk, stored, computed } = this.mismatchAt(index)
      const patches =
        chunk.declaredLength === chunk.data.length
          ? bytesFromCrc(png, chunk, stored ^ computed, this.effort)
          : []
      if (patches.length === 0) continue
      const image = imageOf(png, chunk, frames)
      images.set(image.start, {
        image,
        damaged: [...(images.get(image.start)?.damaged ?? []), { chunk, patches }],
      })
    }
    let trials = 0
    for (const { image, damaged } of images.values()) {
      const soundWith = async (patches: Patch[]): Promise<boolean> => {
        const reader = new SourceReader(png.source.splice(patchSplices(patches)))
        const stream = new Compressed(reader, () => payloads(png, image), png.isApple)
        return trials++ < trialLimit && isSound(inflate(stream, { limit: limits.inflatedImage, control }))
      }
      if (await soundWith([])) continue
      for (let choice = 0; damaged.some(({ patches }) => choice < patches.length); choice++) {
        const chosen = damaged.map(({ patches }) => patches[choice] ?? patches[0])
        if (!(await soundWith(chosen))) continue
        damaged.forEach(({ chunk }, index) => this.explainByte(chunk, chosen[index]))
        break
      }
    }
  }

  private explainByte(chunk: Chunk, patch: Patch): void {
    const found = hexBytes(this.png.reader.bytes(patch.offset, 1))
    this.explained.set(chunk.index, {
      ...{ chunk, kind: 'byte', range: rangeOf(patch) },
      message: `${chunk.type}'s CRC is wrong because one byte was changed: ${formatOffset(patch.offset)} holds ${found}, but the CRC and the image data show that it was ${hexBytes(patch.bytes)}.`,
      remedy: { label: 'Restore the byte', patches: () => [patch] },
    })
  }
}
