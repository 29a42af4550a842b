import type { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { crcOfRange, framing, isAncillary, isLetter, isValidType, maxInteger } from './chunk'
import { chunkTypes, isImageData } from './chunk-types'
import { limits } from './limits'

export interface ChunkHead {
  type: string
  declaredLength: number
}

/** Where the thing at an offset ends, and whether it is a chunk, a chunk that the file cuts short, or neither. */
export interface Framed {
  end: number
  kind: 'chunk' | 'truncated' | 'unreadable'
}

/** The last letter of IDAT and fdAT. */
const capitalT = 0x54
const endCrc = 0xae426082
const searchWindow = 64 * 1024
/** An ancillary chunk that overruns its length by up to this much was probably typed into. */
const insertedLimit = 4096

/** Decides where chunks end, trusting a length only if something bears it out. */
export class Framer {
  private readonly typeNames = new Map<number, string>()
  /** Bounds the bytes hashed on suspicion, so that crafted lengths cannot make the scan quadratic. */
  private crcBudget: number
  private last: { offset: number; head: ChunkHead } | null = null

  constructor(
    private readonly reader: SourceReader,
    private readonly control: Control,
  ) {
    this.crcBudget = 4 * Math.min(reader.size, maxInteger) + 2 ** 20
  }

  headAt(offset: number): ChunkHead | null {
    if (this.last?.offset === offset) return this.last.head
    const { reader } = this
    if (offset + 8 > reader.size) return null
    const declaredLength = reader.uint(offset, 4, false)
    const code = reader.uint(offset + 4, 4, false) | 0
    let type = this.typeNames.get(code)
    if (type === undefined) {
      type = reader.bytes(offset + 4, 4).toString('latin1')
      if (this.typeNames.size < 1024) this.typeNames.set(code, type)
    }
    this.last = { offset, head: { type, declaredLength } }
    return this.last.head
  }

  frame(offset: number, { type, declaredLength }: ChunkHead): Framed {
    const { size } = this.reader
    const end = offset + framing + declaredLength
    const fits = end <= size
    const known = chunkTypes.has(type)
    const named = known || isValidType(type)
    if (type === 'IEND') {
      const empty = offset + framing
      if (end > empty && this.crcHolds(offset, empty)) return { end: empty, kind: 'chunk' }
      return fits ? { end, kind: 'chunk' } : { end: size, kind: 'truncated' }
    }
    // A last, empty chunk with IEND's CRC is IEND, whatever became of its type.
    if (end === size && declaredLength === 0 && this.reader.uint(end - 4, 4, false) === endCrc)
      return { end, kind: 'chunk' }
    if (fits && ((named && end === size) || this.chunkFollows(end) || this.crcHolds(offset, end)))
      return { end, kind: 'chunk' }

    const next = this.findChunk(offset + 1)
    if (named && this.crcHolds(offset, next ?? size)) return { end: next ?? size, kind: 'chunk' }
    if (next === null) {
      if (named && fits) return { end, kind: 'chunk' }
      const cut = known || (named && declaredLength < 2 ** 28)
      return { end: size, kind: cut ? 'truncated' : 'unreadable' }
    }
    const isOffByOne = named && Math.abs(next - end) === 1
    if (!(known || isOffByOne) || next < offset + framing) return { end: next, kind: 'unreadable' }
    // Both the length and the CRC are off: bytes were lost or added, or damage runs on over the next chunk's head.
    const slack = isAncillary(type) && !isImageData(type) ? insertedLimit : framing - 1
    return { end: next - end <= slack ? next : end, kind: 'chunk' }
  }

  /** A known type is evidence enough. Any other must lead to one more. */
  private chunkFollows(offset: number): boolean {
    const head = this.headAt(offset)
    if (!head) return false
    if (chunkTypes.has(head.type)) return true
    if (!isValidType(head.type)) return false
    const end = offset + framing + head.declaredLength
    return end === this.reader.size || isValidType(this.headAt(end)?.type ?? '')
  }

  private crcHolds(offset: number, end: number): boolean {
    const length = end - offset - 8
    if (length < 4 || length > Math.min(this.crcBudget, maxInteger) || end > this.reader.size) return false
    this.crcBudget -= length
    return (
      crcOfRange(this.reader, { offset: offset + 4, length }) === this.reader.bytes(end - 4, 4).readUInt32BE()
    )
  }

  private isPlausible(offset: number): boolean {
    const head = this.headAt(offset)
    if (!head || head.declaredLength > maxInteger) return false
    const end = offset + framing + head.declaredLength
    if (!chunkTypes.has(head.type)) return head.declaredLength < 2 ** 20 && this.crcHolds(offset, end)
    // Text that merely mentions a type has no small length before it.
    return head.declaredLength < 2 ** 24 || (end <= this.reader.size && this.chunkFollows(end))
  }

  private findChunk(from: number): number | null {
    const end = Math.min(this.reader.size, from + limits.resyncDistance)
    let letters = 0
    for (let start = from + 4, window = 256; start < end; start += window, window = searchWindow) {
      this.control.checkCancelled()
      const bytes = this.reader.bytes(start, window)
      for (let at = 0; at < bytes.length; at++) {
        letters = isLetter(bytes[at]) ? letters + 1 : 0
        // Only image data is ever 16 MiB long, so all else has a zero seven bytes back. This keeps text cheap.
        const possible =
          letters >= 4 && letters < 8 && (at < 7 || bytes[at - 7] === 0 || bytes[at] === capitalT)
        if (possible && this.isPlausible(start + at - 7)) return start + at - 7
      }
    }
    return null
  }
}
