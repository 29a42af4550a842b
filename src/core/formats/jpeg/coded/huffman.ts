const quickBits = 10
const longestCode = 16

export interface Code {
  bits: number
  length: number
}

/** The codes that a DHT segment defines, from its 16 counts and then its symbols. */
export class HuffmanTable {
  /** False if the counts ask for more codes than their lengths allow. */
  readonly isSound: boolean = true
  /** By symbol. */
  readonly codes = new Map<number, Code>()
  private readonly quick = new Uint16Array(1 << quickBits)
  /** For each length, the first code that is too large for it, and what to add to a code to find its symbol. */
  private readonly limits = new Int32Array(longestCode + 1)
  private readonly shifts = new Int32Array(longestCode + 1)

  constructor(private readonly definition: Uint8Array) {
    for (let length = 1, bits = 0, at = longestCode; length <= longestCode; length++, bits *= 2) {
      this.shifts[length] = at - bits
      for (const end = at + definition[length - 1]; at < end; at++, bits++) {
        const spare = quickBits - length
        this.codes.set(definition[at], { bits, length })
        if (spare >= 0) this.quick.fill((length << 8) | definition[at], bits << spare, (bits + 1) << spare)
      }
      this.limits[length] = bits
      if (bits > 1 << length) this.isSound = false
    }
  }

  /** The code that starts at the top of 32 bits, as 256 × its length + its symbol. It is 0 if there is none. */
  find(word: number): number {
    return this.quick[word >>> (32 - quickBits)] || this.findLong(word)
  }

  private findLong(word: number): number {
    for (let length = quickBits + 1; length <= longestCode; length++) {
      const bits = word >>> (32 - length)
      if (bits < this.limits[length]) return (length << 8) | this.definition[bits + this.shifts[length]]
    }
    return 0
  }
}

/** The symbols of the longest codes are all the rest, in order. */
function acTable(counts: string, shorter: string): Buffer {
  const listed = Buffer.from(shorter, 'hex')
  const rest = Array.from({ length: 160 }, (_, index) => 16 * Math.floor(index / 10) + (index % 10) + 1)
  const longest = rest.filter((symbol) => !listed.includes(symbol))
  return Buffer.concat([Buffer.from(counts, 'hex'), listed, Buffer.from(longest)])
}

const dcTable = (counts: string): Buffer => Buffer.from(`${counts}000102030405060708090a0b`, 'hex')

/** The tables of the standard's Annex K, by class and id. Motion JPEG frames use them without defining them. */
export const standardTables: Record<number, Buffer | undefined> = {
  0x00: dcTable('00010501010101010100000000000000'),
  0x01: dcTable('00030101010101010101010000000000'),
  0x10: acTable(
    '0002010303020403050504040000017d',
    '01020300041105122131410613516107227114328191a1082342b1c11552d1f02433627282',
  ),
  0x11: acTable(
    '00020102040403040705040400010277',
    '000102031104052131061241510761711322328108144291a1b1c109233352f0156272d10a162434e125f1',
  ),
}
