import { Damage } from '../compressed/output'

// Where each set of probabilities starts in the one array that holds them all.
const isMatch = 0
const isRepeat = isMatch + 12 * 16
const isNotFirst = isRepeat + 12
const isNotSecond = isNotFirst + 12
const isNotThird = isNotSecond + 12
const isLongRepeat = isNotThird + 12
const slots = isLongRepeat + 12 * 16
const nearBits = slots + 4 * 64
const alignBits = nearBits + 128
const matchLengths = alignBits + 16
const lengthsSize = 2 + 2 * 16 * 8 + 256
const repeatLengths = matchLengths + lengthsSize
const literals = repeatLengths + lengthsSize

const largestChunk = 2 * 2 ** 20

/** Decodes the chunks of LZMA2 data. The window slides, so that the output of a chunk is always in one piece. */
export class Lzma2 {
  private readonly window: Uint8Array
  private readonly odds = new Uint16Array(literals + (0x300 << 4))
  private end = 0
  /** Bytes since the dictionary was last reset, or -1 before the first chunk. */
  private filled = -1
  private properties = -1
  private state = 0
  private distances = [0, 0, 0, 0]
  private input: Uint8Array = new Uint8Array(0)
  private at = 0
  /** The range coder's two unsigned 32-bit numbers. */
  private readonly coder = new Uint32Array(2)

  constructor(readonly dictionarySize: number) {
    this.window = new Uint8Array(dictionarySize + Math.max(2 * largestChunk, dictionarySize >> 1))
  }

  startBlock(): void {
    this.filled = -1
  }

  /** Gives the `size` bytes of a chunk, which are valid until the next. */
  chunk(control: number, properties: number | undefined, input: Uint8Array, size: number): Uint8Array {
    if (control === 1 || control >= 0xe0) [this.filled, this.end, this.properties] = [0, 0, -1]
    if (this.filled < 0) throw new Damage('its first chunk does not reset the dictionary')
    if (this.end + size > this.window.length) {
      this.window.copyWithin(0, this.end - this.dictionarySize, this.end)
      this.end = this.dictionarySize
    }
    if (control < 0x80) this.window.set(input, this.end)
    else {
      this.properties = properties ?? this.properties
      if (control >= 0xa0) {
        this.odds.fill(1024)
        this.state = 0
        this.distances = [0, 0, 0, 0]
      }
      this.decode(input, size)
    }
    this.filled += size
    return this.window.subarray(this.end, (this.end += size))
  }

  private decode(input: Uint8Array, size: number): void {
    const { window, properties, distances, coder } = this
    const [contextBits, positionBits] = [properties % 9, Math.floor(properties / 9) % 5]
    if (
      properties < 0 ||
      properties >= 225 ||
      contextBits + positionBits > 4 ||
      input.length < 5 ||
      input[0] !== 0
    )
      throw new Damage('a chunk starts wrongly')
    const [literalMask, phaseMask] = [(1 << positionBits) - 1, (1 << Math.floor(properties / 45)) - 1]
    this.input = input
    this.at = 5
    coder[0] = 0xffffffff
    coder[1] = (input[1] << 24) | (input[2] << 16) | (input[3] << 8) | input[4]
    const phaseShift = (this.filled - this.end) & 15
    const oldest = Math.max(0, this.end - this.filled)
    let { state } = this
    for (let at = this.end, end = at + size; at < end;) {
      const phase = (at + phaseShift) & phaseMask
      if (!this.bit(isMatch + 16 * state + phase)) {
        const previous = at > oldest ? window[at - 1] : 0
        const context = (((at + phaseShift) & literalMask) << contextBits) + (previous >> (8 - contextBits))
        window[at] = this.literal(literals + 0x300 * context, state < 7 ? -1 : window[at - distances[0] - 1])
        at++
        state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6
        continue
      }
      let length = 1
      if (!this.bit(isRepeat + state)) {
        length = this.length(matchLengths, phase)
        this.promote(3, this.distance(length))
        state = state < 7 ? 7 : 10
      } else {
        const rank =
          this.bit(isNotFirst + state) &&
          1 + (this.bit(isNotSecond + state) && 1 + this.bit(isNotThird + state))
        if (rank === 0 && !this.bit(isLongRepeat + 16 * state + phase)) state = state < 7 ? 9 : 11
        else {
          this.promote(rank, distances[rank])
          length = this.length(repeatLengths, phase)
          state = state < 7 ? 8 : 11
        }
      }
      const back = distances[0] + 1
      if (back > at - oldest || back > this.dictionarySize || at + length > end)
        throw new Damage('a match reaches outside the data')
      for (const last = at + length; at < last; at++) window[at] = window[at - back]
    }
    this.state = state
    if (this.at !== input.length || coder[1] !== 0) throw new Damage('a chunk does not end where it should')
  }

  private promote(rank: number, distance: number): void {
    const { distances } = this
    for (let index = rank; index > 0; index--) distances[index] = distances[index - 1]
    distances[0] = distance
  }

  private refill(): void {
    const { coder } = this
    if (coder[0] >>> 24 !== 0) return
    coder[0] <<= 8
    coder[1] = (coder[1] << 8) | this.input[this.at++]
  }

  private bit(index: number): number {
    const { coder, odds } = this
    const chance = odds[index]
    const bound = Math.imul(coder[0] >>> 11, chance) >>> 0
    const bit = coder[1] < bound ? 0 : 1
    if (bit === 0) {
      coder[0] = bound
      odds[index] = chance + ((2048 - chance) >> 5)
    } else {
      coder[0] -= bound
      coder[1] -= bound
      odds[index] = chance - (chance >> 5)
    }
    this.refill()
    return bit
  }

  private tree(base: number, bits: number): number {
    let node = 1
    while (node < 1 << bits) node = 2 * node + this.bit(base + node)
    return node - (1 << bits)
  }

  private reversedTree(base: number, bits: number): number {
    let value = 0
    for (let index = 0, node = 1; index < bits; index++) {
      const bit = this.bit(base + node)
      node = 2 * node + bit
      value |= bit << index
    }
    return value
  }

  /** After a match, the byte that would have gone on with it guides the odds, for as long as the bits agree. */
  private literal(base: number, expected: number): number {
    let node = 1
    for (let shift = 7; expected >= 0 && shift >= 0; shift--) {
      const guess = (expected >> shift) & 1
      const bit = this.bit(base + 0x100 * (1 + guess) + node)
      node = 2 * node + bit
      if (bit !== guess) break
    }
    while (node < 0x100) node = 2 * node + this.bit(base + node)
    return node & 0xff
  }

  private length(base: number, phase: number): number {
    if (!this.bit(base)) return 2 + this.tree(base + 2 + 8 * phase, 3)
    if (!this.bit(base + 1)) return 10 + this.tree(base + 130 + 8 * phase, 3)
    return 18 + this.tree(base + 258, 8)
  }

  private distance(length: number): number {
    const slot = this.tree(slots + 64 * Math.min(length - 2, 3), 6)
    if (slot < 4) return slot
    const bits = (slot >> 1) - 1
    const base = ((2 | (slot & 1)) << bits) >>> 0
    if (slot < 14) return base + this.reversedTree(nearBits + base - slot, bits)
    const { coder } = this
    let middle = 0
    for (let left = bits - 4; left > 0; left--) {
      coder[0] >>>= 1
      const bit = coder[1] >= coder[0] ? 1 : 0
      if (bit) coder[1] -= coder[0]
      middle = 2 * middle + bit
      this.refill()
    }
    return base + 16 * middle + this.reversedTree(alignBits, 4)
  }
}
