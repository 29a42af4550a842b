import { rangeEnd, type ByteRange } from '@shared/range'
import type { Input } from '../../../structure/scope'
import { isRestart } from '../markers'
import type { HuffmanTable } from './huffman'
import { correctionBits, type Scan, type Unit } from './scan'

/** Where and why a walk ended. */
export interface Stop {
  /** `short` ran out of data. `leftover` has data where a marker should be. */
  outcome: 'whole' | 'short' | 'leftover' | 'bad code' | 'overfull' | 'long run'
  /** How many blocks are whole. */
  block: number
  /** With `short`, the end of the last whole block, and how many bits of that byte it takes. */
  offset: number
  bit: number
  /** How many more blocks the latest end-of-band run covers. */
  run: number
  /** Where the data since the last restart marker starts, and, if it ran out, where it ends. */
  intervalStart: number
  intervalEnd: number
}

type Fault = 'bad code' | 'overfull' | undefined

const windowSize = 32 * 1024
/** 64 codes of 16 bits with 15 more bits each, and the look-ahead. */
const longestBlock = 272
/** Walks never overlap, so one window serves. */
const data = new Uint8Array(windowSize + 2 * longestBlock)
const view = new DataView(data.buffer)

/** At least 25 bits, from the top down. */
const wordAt = (position: number): number => view.getInt32(position >> 3) << (position & 7)

/** Follows the Huffman codes of a scan and counts its blocks, without working out any pixel. */
export class ScanWalk {
  /** Zero bytes that stood between the blocks and a restart marker. */
  padding: ByteRange | undefined
  /** The window holds `length` bytes from `origin` on, without the 00 that follows each FF. */
  private origin = 0
  private length = 0
  /** In bits. */
  private position = 0
  /** Where a marker or the end of the scan cut the window short, or -1. */
  private stoppedAt = -1
  private raw: { offset: number; bytes: Buffer } = { offset: 0, bytes: Buffer.alloc(0) }
  private readonly end: number
  private block = 0
  private run = 0
  private intervalStart = 0

  constructor(
    private readonly input: Pick<Input, 'reader' | 'control'>,
    private readonly scan: Scan,
    private readonly range: ByteRange,
  ) {
    this.end = rangeEnd(range)
  }

  toEnd(): Stop {
    const { scan } = this
    let previous: Stop | undefined
    for (let at = this.range.offset; ;) {
      const first = this.block
      this.fill((this.intervalStart = at))
      const stop = this.blocksUpTo(Math.min(first + scan.interval, scan.blocks))
      // A restart marker belongs to the block that follows it.
      if (previous && stop.outcome === 'short' && stop.block === first)
        return { ...stop, offset: previous.offset, bit: 0 }
      if (stop.outcome !== 'whole') return stop
      const isLast = this.block === scan.blocks
      const marker = this.skip(0xff, this.afterPadding(stop.offset))
      if (marker === this.end) return isLast ? stop : { ...stop, outcome: 'short', intervalEnd: marker }
      if (this.byteAt(marker - 1) !== 0xff || !isRestart(this.byteAt(marker)))
        return { ...stop, outcome: 'leftover' }
      at = marker + 1
      // Some writers put a restart marker after the last block too.
      if (isLast)
        return { ...stop, offset: at, outcome: this.skip(0xff, at) === this.end ? 'whole' : 'leftover' }
      previous = stop
    }
  }

  private blocksUpTo(end: number): Stop {
    const { units, kind } = this.scan
    for (let unit = 0; this.block < end; this.block++) {
      if (this.stoppedAt < 0 && (this.position >> 3) + longestBlock > this.length)
        this.fill(this.offsetOf(this.position >> 3), this.position & 7)
      const { position, run } = this
      let fault: Fault
      if (kind === 'sequential') fault = this.wholeBlock(units[unit])
      else if (kind === 'ac') fault = this.band(units[0].ac)
      else if (kind === 'ac refinement') fault = this.refinement(units[0].ac)
      else if (kind === 'dc') fault = this.difference(units[unit].dc)
      else this.position++
      // Past its length the window holds stale bytes, so a bad code there means nothing.
      if (this.position + (fault === 'bad code' ? 16 : 0) > 8 * this.length) {
        this.run = run
        return this.stop('short', position)
      }
      if (fault) return this.stop(fault, this.position)
      if (++unit === units.length) unit = 0
    }
    return this.stop(this.run > 0 ? 'long run' : 'whole', (this.position + 7) & ~7)
  }

  private difference(table: HuffmanTable): Fault {
    const code = table.find(wordAt(this.position))
    if (code === 0 || (code & 255) > 15) return 'bad code'
    this.position += (code >> 8) + (code & 15)
  }

  private wholeBlock({ dc, ac }: Unit): Fault {
    if (this.difference(dc)) return 'bad code'
    let { position } = this
    let index = 1
    let code: number
    do {
      code = ac.find(wordAt(position))
      position += (code >> 8) + (code & 15)
      if ((code & 15) === 0 && (code & 255) !== 0xf0) break
      index += ((code >> 4) & 15) + 1
    } while (index < 64)
    this.position = position
    return code === 0 ? 'bad code' : index > 64 ? 'overfull' : undefined
  }

  /** Reads how many blocks end here, this one included. */
  private runLength(size: number): number {
    const extra = size && wordAt(this.position) >>> (32 - size)
    this.position += size
    return (1 << size) + extra
  }

  private band(table: HuffmanTable): Fault {
    if (this.run > 0) return void this.run--
    const { first, last, nonzero } = this.scan
    for (let index = first; index <= last; index++) {
      const code = table.find(wordAt(this.position))
      if (code === 0) return 'bad code'
      const zeros = (code >> 4) & 15
      this.position += (code >> 8) + (code & 15)
      if ((code & 15) === 0 && zeros < 15) return void (this.run = this.runLength(zeros) - 1)
      index += zeros
      if (index > last) return 'overfull'
      if (code & 15) nonzero[2 * this.block + (index >> 5)] |= 1 << index
    }
  }

  private refinement(table: HuffmanTable): Fault {
    const { scan, block } = this
    const { last, nonzero } = scan
    let low = nonzero[2 * block]
    let high = nonzero[2 * block + 1]
    let index = scan.first
    for (; this.run === 0 && index <= last; index++) {
      const code = table.find(wordAt(this.position))
      const size = code & 15
      if (code === 0 || size > 1) return 'bad code'
      let zeros = (code >> 4) & 15
      this.position += (code >> 8) + size
      if (size === 0 && zeros < 15) {
        this.run = this.runLength(zeros)
        break
      }
      for (; index <= last; index++) {
        if (((index < 32 ? low : high) >>> index) & 1) this.position++
        else if (zeros-- === 0) break
      }
      if (index > last) return 'overfull'
      if (index < 32) low |= size << index
      else high |= size << index
    }
    if (this.run > 0) {
      this.position += correctionBits(scan, block, index)
      this.run--
    }
    // A block that is cut short must stay as it was, to be filled in.
    if (this.position > 8 * this.length) return
    nonzero[2 * block] = low
    nonzero[2 * block + 1] = high
  }

  private stop(outcome: Stop['outcome'], position: number): Stop {
    const { block, run, intervalStart, stoppedAt: intervalEnd } = this
    const offset = this.offsetOf(position >> 3)
    return { outcome, block, offset, bit: position & 7, run, intervalStart, intervalEnd }
  }

  /** Zeros also decode as blocks. So they are padding only if the blocks did not end among them. */
  private afterPadding(offset: number): number {
    if (this.byteAt(offset) !== 0 || this.input.reader.uint(offset - 2, 2, false) === 0) return offset
    const end = this.skip(0, offset)
    this.padding ??= { offset, length: end - offset }
    return end
  }

  private skip(byte: number, offset: number): number {
    while (this.byteAt(offset) === byte) offset++
    return offset
  }

  private byteAt(offset: number): number {
    if (offset >= this.end) return -1
    const { bytes, offset: start } = this.rawFrom(offset, 1)
    return bytes[offset - start]
  }

  private rawFrom(offset: number, least: number): ScanWalk['raw'] {
    const { raw, end } = this
    if (offset >= raw.offset && Math.min(offset + least, end) <= raw.offset + raw.bytes.length) return raw
    const { reader, control } = this.input
    control.progress(offset, reader.size)
    return (this.raw = { offset, bytes: reader.bytes(offset, Math.min(windowSize, end - offset)) })
  }

  private fill(origin: number, bit = 0): void {
    const { bytes, offset } = this.rawFrom(origin, 4 * longestBlock)
    const size = bytes.length
    let length = 0
    let at = origin - offset
    for (; at < size; at++) {
      const byte = bytes[at]
      if (byte === 0xff) {
        if (at + 1 === size || bytes[at + 1] !== 0) break
        at++
      }
      data[length++] = byte
    }
    this.stoppedAt = at + 1 < size || offset + size === this.end ? offset + at : -1
    this.origin = origin
    this.length = length
    this.position = bit
  }

  private offsetOf(index: number): number {
    if (index === this.length && this.stoppedAt >= 0) return this.stoppedAt
    let offset = this.origin + index
    for (let at = 0; at < index; at++) if (data[at] === 0xff) offset++
    return offset
  }
}
