import { formatCount, plural, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Grounds } from '@shared/structure'
import { inflate, isSound } from '../../../bytes/inflate'
import type { Patch } from '../../../bytes/patches'
import type { Control } from '../../../jobs/job'
import { hexText } from '../../../structure/integers'
import {
  computedCrc,
  crcOfRange,
  crcOffset,
  crcRange,
  patchChunk,
  rangeOf,
  storedCrc,
  uint32,
  type Chunk,
} from '../chunk'
import { chunkTypes, isImageData, isMetadata } from '../chunk-types'
import { isFaultless } from '../chunks/definitions'
import { encodeHeader, headerLength, inflatedSize, isDecodable, type Header } from '../header'
import { defaultImage } from '../images'
import { limits } from '../limits'
import type { PngFile } from '../png-file'
import { Compressed } from '../stream/compressed'
import {
  Effort,
  isBeyondChance,
  restorationsOf,
  typeFromCrc,
  type Mismatch,
  type Restoration,
} from './data-recovery'
import { describeDifference, headerFromCrc, headerFromData } from './header-recovery'
import { ImageEvidence } from './image-evidence'

/** A chunk whose length or CRC does not suit its bytes, and what is really wrong with it. */
export interface CrcFault {
  chunk: Chunk
  kind: string
  range: ByteRange
  message: string
  /** Absent where a new CRC would only hide the damage. */
  remedy?: Grounds & { label: string; patches(): Patch[] }
  /** What IHDR held before it was altered. */
  header?: Header
}

const proved = (note: string): Grounds => ({ kind: 'proved', note })
const suspectLimit = 4096
const zeroRun = Buffer.alloc(64)
const blankCrcs = [0, 0xffffffff]

const hasWrongLength = (chunk: Chunk): boolean => chunk.declaredLength !== chunk.data.length

const lengths = ({ type, declaredLength, data }: Chunk): string =>
  `${printable(type)}'s length says ${plural(declaredLength, 'byte')}, but the chunk holds ${formatCount(data.length)}`

/** `witness` is what confirms it besides the CRC. */
function restoredFault(chunk: Chunk, restoration: Restoration, witness?: string): CrcFault {
  const { label, story, patches } = restoration
  const grounds: Grounds =
    witness || isBeyondChance(restoration)
      ? proved(`The stored CRC then holds${witness ? `, and so does ${witness}` : ''}.`)
      : {
          kind: 'guess',
          note: 'The stored CRC then holds, but in a chunk of this length that may be chance.',
        }
  const remedy = { label, ...grounds, patches: () => patches }
  const shows = grounds.kind === 'guess' ? 'suggests' : 'shows'
  if (hasWrongLength(chunk)) {
    const message = `${lengths(chunk)}: its CRC ${shows} that ${story}.`
    return { chunk, kind: 'length', range: { offset: chunk.offset, length: 4 }, message, remedy }
  }
  const message = `${printable(chunk.type)}'s CRC is wrong, and ${shows} that ${story}.`
  return { chunk, kind: 'byte', range: rangeOf(patches[0]), message, remedy }
}

/** A CRC is evidence of what the bytes were, so it is overwritten only where something else speaks for them. */
export class CrcFaults {
  private readonly effort = new Effort()
  /** Indexes into the layout, since there may be millions. */
  private readonly faulty: number[] = []
  private headerFault?: CrcFault
  private images?: ImageEvidence
  /** Whether the writer computed no CRC properly. IEND's is often copied as a constant. */
  private areAllWrong = true

  private constructor(
    private readonly png: PngFile,
    private readonly control: Control,
  ) {}

  static async find(png: PngFile, control: Control): Promise<CrcFaults> {
    const faults = new CrcFaults(png, control)
    for (const chunk of png.layout.chunks()) {
      if (chunk.index % 1024 === 0 || chunk.length > 2 ** 16) control.progress(chunk.offset, png.source.size)
      if (chunk.truncated) continue
      if (!png.crcHolds(chunk) || hasWrongLength(chunk)) faults.faulty.push(chunk.index)
      else if (chunk.type !== 'IEND') faults.areAllWrong = false
    }
    faults.headerFault = await faults.explainHeader()
    faults.proposeForImages()
    return faults
  }

  *[Symbol.iterator](): Generator<CrcFault> {
    for (const index of this.faulty) {
      this.control.checkCancelled()
      yield index === this.headerFault?.chunk.index ? this.headerFault : this.explain(this.mismatchAt(index))
    }
  }

  private mismatchAt(index: number): Mismatch {
    const { layout, reader } = this.png
    const chunk = layout.chunkAt(index) as Chunk
    return { chunk, stored: storedCrc(reader, chunk), computed: computedCrc(reader, chunk) }
  }

  private proposeForImages(): void {
    const { png } = this
    let proposed = 0
    for (const index of this.faulty) {
      if (!isImageData(png.layout.chunkAt(index)?.type ?? '')) continue
      if (proposed++ === suspectLimit) return
      const mismatch = this.mismatchAt(index)
      this.images ??= new ImageEvidence(png, this.control)
      if (mismatch.stored !== mismatch.computed)
        this.images.propose(mismatch.chunk, restorationsOf(png, mismatch, this.effort))
    }
  }

  /** Takes the data as it is. Without grounds, no fix is offered. */
  private plainFault({ chunk, stored, computed }: Mismatch, grounds?: Grounds): CrcFault {
    const remedy = (label: string): CrcFault['remedy'] =>
      grounds && { label, ...grounds, patches: () => patchChunk(this.png.reader, chunk, []) }
    if (!hasWrongLength(chunk)) {
      const message = `${printable(chunk.type)}'s CRC is ${hexText(stored)}, but its bytes give ${hexText(computed)}.`
      return { chunk, kind: 'crc', range: crcRange(chunk), message, remedy: remedy('Recompute the CRC') }
    }
    const fault = { chunk, kind: 'length', range: { offset: chunk.offset, length: 4 } }
    if (stored === computed)
      return {
        ...fault,
        message: `${lengths(chunk)}, as its CRC confirms.`,
        remedy: remedy('Correct the length'),
      }
    const message = `${lengths(chunk)}, and its CRC is wrong: bytes were ${chunk.data.length < chunk.declaredLength ? 'lost' : 'added'}.`
    return { ...fault, message, remedy: remedy('Refit the length and CRC') }
  }

  private explain(mismatch: Mismatch): CrcFault {
    const { png, effort } = this
    const { chunk, stored, computed } = mismatch
    if (stored === computed)
      return this.plainFault(mismatch, proved('The CRC holds for the bytes that are there.'))
    const testimony = isImageData(chunk.type) ? this.images?.about(chunk) : undefined
    if (testimony) {
      const isConfirmed = testimony.verdict === 'sound'
      const restoration = testimony.restored.get(chunk.index)
      if (restoration)
        return restoredFault(chunk, restoration, isConfirmed ? "the image's Adler-32" : undefined)
      if (isConfirmed) return this.plainFault(mismatch, proved('The image inflates, and its Adler-32 holds.'))
    }
    const type = hasWrongLength(chunk) ? null : typeFromCrc(mismatch, effort)
    if (type) {
      const range = { offset: chunk.offset + 4, length: 4 }
      const message = `This chunk's type reads "${printable(chunk.type)}", but its CRC shows that it was ${type}.`
      const patches = (): Patch[] => [{ ...range, bytes: Buffer.from(type, 'latin1') }]
      const remedy = { label: `Restore ${type}`, ...proved('The stored CRC then holds.'), patches }
      return { chunk, kind: 'type', range, message, remedy }
    }
    const slip = hasWrongLength(chunk) ? null : this.faultOfCrcAlone(mismatch)
    if (slip) return this.plainFault(mismatch, proved(slip))
    if (testimony?.verdict === 'broken') return this.plainFault(mismatch)
    const [restoration, rival] = restorationsOf(png, mismatch, effort)
    if (!restoration) return this.plainFault(mismatch, this.groundsForKeeping(mismatch))
    const isDecided = !testimony && !(rival?.chance <= restoration.chance)
    return restoredFault(chunk, isDecided ? restoration : { ...restoration, chance: 1 })
  }

  /** Why the stored CRC still vouches for the data. Changed data gives a CRC that is wholly unlike the old. */
  private faultOfCrcAlone({ chunk, stored, computed }: Mismatch): string | null {
    if (chunk.type === 'IEND' && chunk.data.length === 0)
      return 'IEND holds nothing, so its CRC is always the same.'
    const right = uint32(computed)
    const agreeing = uint32(stored).filter((byte, index) => byte === right[index]).length
    if (agreeing >= 2) return `${agreeing} of its 4 bytes are right, which changed data would not leave.`
    if (stored === right.readUInt32LE() || stored === ~computed >>> 0)
      return 'It is the right CRC, stored backwards or inverted.'
    const omitsType = chunk.data.length > 0 && stored === crcOfRange(this.png.reader, chunk.data)
    return omitsType ? "It is right for the data, but leaves out the chunk's type." : null
  }

  /** For a chunk whose CRC no small change explains, so that either may be what broke. */
  private groundsForKeeping({ chunk, stored }: Mismatch): Grounds | undefined {
    const { png } = this
    const name = printable(chunk.type)
    const unconfirmed = `Nothing confirms what ${name} holds, so any change to it is kept, and no longer shows.`
    // A wiped stretch blanks a CRC too, but would hardly start just there.
    const isBlank =
      blankCrcs.includes(stored) && png.reader.uint(crcOffset(chunk) - 1, 1, false) !== stored % 256
    if (!hasWrongLength(chunk) && (isBlank || (this.areAllWrong && this.isImageIntact())))
      return { kind: 'salvage', note: `The writer seems not to have computed this CRC. ${unconfirmed}` }
    if (hasWrongLength(chunk) && (isImageData(chunk.type) || !chunkTypes.has(chunk.type))) return undefined
    if ((isMetadata(chunk.type) || chunk.type === 'iCCP') && this.readsWell(chunk)) {
      if (chunk.type !== 'iCCP')
        return { kind: 'salvage', note: `The picture does not depend on it. ${unconfirmed}` }
      if (!png.isApple) return proved('The profile inflates, and its Adler-32 holds.')
    }
    if (chunk.type === 'IHDR' && hasWrongLength(chunk)) return undefined
    return {
      kind: 'guess',
      note: `Several bytes of ${name} may be what changed, and a new CRC would hide that.`,
    }
  }

  private isImageIntact(): boolean {
    const first = this.png.layout.first('IDAT')
    const testimony = first && this.images?.about(first)
    return !!testimony && testimony.verdict !== 'broken' && testimony.restored.size === 0
  }

  private readsWell(chunk: Chunk): boolean {
    const mayInflate = /^(iCCP|zTXt|iTXt)$/.test(chunk.type)
    const cost = 4096 + Math.min(limits.metadata, chunk.length * (mayInflate ? 1032 : 16))
    return (
      this.effort.spend(cost) &&
      isFaultless(this.png, chunk) &&
      !this.png.data(chunk, Infinity).includes(zeroRun)
    )
  }

  private async explainHeader(): Promise<CrcFault | undefined> {
    const { png, control } = this
    const { header } = png
    const chunk = png.layout.first('IHDR')
    if (!header || chunk?.data.length !== headerLength || chunk.truncated || png.crcHolds(chunk)) return
    const mismatch = this.mismatchAt(chunk.index)

    const stream = Compressed.ofImage(png, defaultImage(png))
    const inflated = inflate(stream, { limit: limits.inflatedImage, control })
    const { size } = inflated
    const whole = inflated.outcome === 'complete'
    const suits = isDecodable(header) && inflatedSize(header) === size
    const proven = headerFromCrc(header, mismatch.stored, { size, whole })
    const general = this.explain(mismatch)
    if (!proven && (general.remedy?.kind === 'proved' || !whole)) return general
    if (!proven && suits)
      return this.plainFault(mismatch, proved('The image data has just the size that this header calls for.'))
    const original =
      proven ?? (isSound(inflated) ? await headerFromData(header, stream, size, control) : null)
    if (!original) {
      const plain = this.plainFault(mismatch)
      const message = `${plain.message} The header does not suit the image data either, so a new CRC would only hide the damage.`
      return { ...plain, message }
    }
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
    const note = proven ? 'The stored CRC then holds.' : 'The image data then divides into whole, valid rows.'
    return {
      ...{ chunk, kind: 'header', range, header: original },
      message: `IHDR was altered: it says ${describeDifference(original, header)}, but ${evidence} ${difference}.`,
      remedy: {
        label: `Restore ${difference}`,
        ...proved(note),
        patches: () => patchChunk(png.reader, chunk, [patch]),
      },
    }
  }
}
