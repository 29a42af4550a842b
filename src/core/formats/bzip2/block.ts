import type { Sink } from '../../bytes/sink'
import { Damage } from '../compressed/output'

const longestCode = 20
const groupSize = 50

const crcSteps = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0)
  return crc
})

/** Reads from the highest bit of each byte down. */
export class Bits {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {}

  /** Up to 24 bits, with zeros for any past the end. */
  peek(count: number): number {
    const { bytes, at } = this
    const index = at >> 3
    const word = (bytes[index] << 24) | (bytes[index + 1] << 16) | (bytes[index + 2] << 8) | bytes[index + 3]
    return (word << (at & 7)) >>> (32 - count)
  }

  take(count: number): number {
    const value = this.peek(count)
    if ((this.at += count) > 8 * this.bytes.length) throw new Damage('a block runs past its end')
    return value
  }
}

/** A canonical Huffman code. `limits` holds, for each length, the first 20 bits that start a longer code. */
class Code {
  private readonly limits = new Int32Array(longestCode + 1)
  private readonly shifts = new Int32Array(longestCode + 1)
  private readonly symbols: number[] = []

  constructor(bits: Bits, count: number) {
    let length = bits.take(5)
    const lengths = Array.from({ length: count }, () => {
      for (; ; length += bits.take(1) ? -1 : 1) {
        if (length < 1 || length > longestCode) throw new Damage('a code has no valid length')
        if (!bits.take(1)) return length
      }
    })
    for (let size = 1, next = 0; size <= longestCode; size++, next *= 2) {
      this.shifts[size] = this.symbols.length - next
      for (let symbol = 0; symbol < count; symbol++) {
        if (lengths[symbol] !== size) continue
        this.symbols.push(symbol)
        next++
      }
      this.limits[size] = next << (longestCode - size)
    }
  }

  read(bits: Bits): number {
    const ahead = bits.peek(longestCode)
    for (let size = 1; size <= longestCode; size++)
      if (ahead < this.limits[size]) return this.symbols[bits.take(size) + this.shifts[size]]
    throw new Damage('it holds an unknown code')
  }
}

function toFront(list: Uint8Array, index: number): number {
  const item = list[index]
  for (let at = index; at > 0; at--) list[at] = list[at - 1]
  return (list[0] = item)
}

/** Undoes the Huffman, zero-run and move-to-front stages, which leaves the last column of the sorted rotations. */
function lastColumn(bits: Bits, capacity: number): Uint8Array {
  const used: number[] = []
  const rows = bits.take(16)
  for (let row = 0; row < 16; row++)
    for (let column = 0; rows & (0x8000 >> row) && column < 16; column++)
      if (bits.take(1)) used.push(16 * row + column)
  const [codeCount, selectorCount] = [bits.take(3), bits.take(15)]
  if (used.length === 0 || codeCount < 2 || codeCount > 6) throw new Damage('a block starts wrongly')
  const order = Uint8Array.of(0, 1, 2, 3, 4, 5)
  const selectors = Uint8Array.from({ length: selectorCount }, () => {
    let rank = 0
    while (bits.take(1)) if (++rank === codeCount) throw new Damage('it selects an unknown code')
    return toFront(order, rank)
  })
  const codes = Array.from({ length: codeCount }, () => new Code(bits, used.length + 2))
  const recent = Uint8Array.from(used)
  const column = new Uint8Array(capacity)
  let [size, run, weight] = [0, 0, 1]
  for (const selector of selectors)
    for (let index = 0; index < groupSize; index++) {
      const symbol = codes[selector].read(bits)
      if (symbol < 2) {
        run += weight << symbol
        weight *= 2
      }
      if (size + run + (symbol >= 2 && symbol <= used.length ? 1 : 0) > capacity)
        throw new Damage('a block is larger than the header allows')
      if (symbol < 2) continue
      if (run > 0) column.fill(recent[0], size, (size += run))
      run = 0
      weight = 1
      if (symbol > used.length) return column.subarray(0, size)
      column[size++] = toFront(recent, symbol - 1)
    }
  throw new Damage('a block has no end')
}

/** Decodes a block from just after its `origin`, and gives the CRC of what it wrote. */
export function decodeBlock(bits: Bits, capacity: number, origin: number, sink: Sink): number {
  const column = lastColumn(bits, capacity)
  const size = column.length
  if (origin >= size) throw new Damage('a block starts outside itself')
  const starts = new Int32Array(257)
  for (let index = 0; index < size; index++) starts[column[index] + 1]++
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1]
  // Each link holds the next row above its byte, so that a step costs one read.
  const links = new Int32Array(size)
  for (let index = 0; index < size; index++) links[starts[column[index]]++] = (index << 8) | column[index]

  const piece = new Uint8Array(64 * 1024)
  let [made, crc, previous, same] = [0, -1, -1, 0]
  for (let left = size, row = origin; left > 0; left--) {
    const byte = links[row] & 0xff
    row = links[row] >> 8
    // Four equal bytes are followed by a count of more.
    const isCount = same === 4
    same = isCount ? 0 : byte === previous ? same + 1 : 1
    if (!isCount) previous = byte
    for (let count = isCount ? byte : 1; count > 0; count--) {
      piece[made++] = previous
      crc = (crc << 8) ^ crcSteps[(crc >>> 24) ^ previous]
    }
    if (made < piece.length - 256 && left > 1) continue
    sink.write(piece.subarray(0, made))
    made = 0
  }
  return ~crc >>> 0
}
