import { crc32 } from 'node:zlib'
import type { Control } from '../../jobs/job'
import { cr, lf, lineFeeds, strippedPngSignature } from './line-ends'

// Finds the CRs that a PNG lost from its CR LF pairs. A chunk's length tells how many, and its CRC which. A CRC is
// linear, so each possible CR changes it by an amount of its own, and the search meets in the middle.

const polynomial = 0xedb88320
/** The polynomial 1, in a CRC's reflected bit order. */
const one = 1 << 31

/** With this many ways to place a chunk's CRs, its CRC lets 16 wrong ones through. Only a decode can tell those. */
const mostImageWays = 2 ** 36
/** Up to here a CRC alone is proof: if other damage is the cause, it lets one in 65,536 through. */
const mostProvingWays = 2 ** 16
const mostLost = 2048
/** For the whole file: the half-placements that are tried, and the whole ones that are handed on. */
const stepBudget = 2 ** 23
const mostCandidates = 64

function multiply(left: number, right: number): number {
  let product = 0
  for (; left !== 0; left <<= 1) {
    if (left < 0) product ^= right
    right = (right >>> 1) ^ (right & 1 ? polynomial : 0)
  }
  return product
}

const byteSteps = Int32Array.from({ length: 256 }, (_, byte) => multiply(one >>> 8, byte))
/** A register after one more byte of zero. */
const step = (register: number): number => byteSteps[register & 0xff] ^ (register >>> 8)

const zeros = Buffer.alloc(4096)

function steps(register: number, count: number): number {
  for (let left = count; left > 0; left -= zeros.length)
    register = ~crc32(zeros.subarray(0, left), ~register >>> 0)
  return register
}

function waysToChoose(total: number, count: number): number {
  let ways = count > total ? 0 : 1
  for (let index = 0; index < Math.min(count, total - count) && ways < Infinity; index++)
    ways *= (total - index) / (index + 1)
  return ways
}

/** How a CR at each of `places` would change the CRC of `body`, were it the last CR. Each later one adds a step. */
function effectsOf(body: Buffer, places: number[]): Int32Array {
  let crc = 0
  const effects = Int32Array.from(places, (place, index) => {
    crc = crc32(body.subarray(places[index - 1] ?? 0, place), crc)
    return step(~crc ^ cr) ^ ~crc
  })
  for (let index = places.length - 1, power = one; index >= 0; index--) {
    power = steps(power, (places[index + 1] ?? body.length) - places[index])
    effects[index] = multiply(power, effects[index])
  }
  return effects
}

/** Visits each ascending choice of `count` indexes from `from` up to `to`, with the change that it makes. */
function eachChoice(
  effects: Int32Array,
  [from, to]: [number, number],
  count: number,
  visit: (change: number, chosen: number[]) => void,
): void {
  const chosen = new Array<number>(count)
  const choose = (depth: number, first: number, change: number): void => {
    if (depth === count) return visit(change, chosen)
    const stepped = step(change)
    for (let index = first; index <= to - count + depth; index++)
      choose(depth + 1, (chosen[depth] = index) + 1, stepped ^ effects[index])
  }
  choose(0, from, 0)
}

export interface ReturnSearch {
  /** Each way to put CRs back that agrees with every CRC, as offsets of LFs. */
  candidates: number[][]
  /** Whether there is one way, and chance could not have given it. */
  isProved: boolean
}

class Search {
  private budget = stepBudget
  private mayBeChance = false

  constructor(
    private readonly bytes: Buffer,
    private readonly control: Control,
  ) {}

  run(): ReturnSearch {
    const { bytes } = this
    let candidates = [[strippedPngSignature.indexOf('\n')]]
    let at = strippedPngSignature.length
    for (let isLast = false; !isLast && at < bytes.length;) {
      this.control.progress(at, bytes.length)
      const chunk = this.chunkAt(at)
      if (!chunk || candidates.length * chunk.ways.length > mostCandidates)
        return { candidates: [], isProved: false }
      if (chunk.ways.some(({ length }) => length > 0))
        candidates = candidates.flatMap((earlier) => chunk.ways.map((way) => earlier.concat(way)))
      isLast = chunk.type === 'IEND'
      at = chunk.end
    }
    // Nothing says whether an LF behind the last chunk had a CR.
    if (bytes.includes(lf, at)) return { candidates: [], isProved: false }
    return { candidates, isProved: candidates.length === 1 && !this.mayBeChance }
  }

  /** Each reading of the four-byte field whose remains start at `at`: as it stands, or with one CR put back. */
  private *fieldsAt(at: number): Generator<{ value: number; size: number; returns: number[] }> {
    const { bytes } = this
    if (at + 4 <= bytes.length) yield { value: bytes.readUInt32BE(at), size: 4, returns: [] }
    for (let place = at; place < at + 3 && at + 3 <= bytes.length; place++) {
      if (bytes[place] !== lf) continue
      const field = Buffer.concat([bytes.subarray(at, place), Buffer.of(cr), bytes.subarray(place, at + 3)])
      yield { value: field.readUInt32BE(), size: 3, returns: [place] }
    }
  }

  private chunkAt(at: number): { type: string; end: number; ways: number[][] } | null {
    const { bytes } = this
    for (const length of this.fieldsAt(at)) {
      const start = at + length.size
      const type = bytes.toString('latin1', start, start + 4)
      if (!/^[a-z]{4}$/i.test(type)) continue
      for (let lost = 0; lost <= Math.min(mostLost, length.value + 1); lost++) {
        const end = start + length.value + 8 - lost
        if (end > bytes.length || (type !== 'IEND' && !this.startsChunk(end))) continue
        const ways = [4, 3].flatMap((size) =>
          [...this.fieldsAt(end - size)]
            .filter((crc) => crc.size === size && lost >= crc.returns.length)
            .flatMap((crc) =>
              this.place(start, end - size, lost - crc.returns.length, crc.value, type === 'IDAT').map(
                (way) => [...length.returns, ...way, ...crc.returns],
              ),
            ),
        )
        // No decode would tell a second way from the first, but in image data.
        if (ways.length > 1 && type !== 'IDAT') return null
        if (ways.length > 0) return { type, end, ways }
      }
    }
    return null
  }

  private startsChunk(at: number): boolean {
    return at === this.bytes.length || /^\0[^]{2,3}[a-z]{4}/i.test(this.bytes.toString('latin1', at, at + 8))
  }

  /** Every way to put `count` CRs into the bytes from `start` up to `end` that gives them `crc`. */
  private place(start: number, end: number, count: number, crc: number, isImage: boolean): number[][] {
    const body = this.bytes.subarray(start, end)
    if ((this.budget -= count === 0 ? 0 : body.length / 64) < 0) return []
    const wanted = crc32(body) ^ crc
    if (count === 0) return wanted === 0 ? [[]] : []
    // The CRC may start with the LF of a pair.
    const places = [...lineFeeds(this.bytes.subarray(start, end + 1))]
    const ways = waysToChoose(places.length, count)
    const late = Math.floor(count / 2)
    const early = count - late
    const cost = count * waysToChoose(places.length - late, early)
    if (ways === 0 || ways > (isImage ? mostImageWays : mostProvingWays) || cost / 4 > this.budget) return []
    this.budget -= cost / 4
    this.mayBeChance ||= ways > mostProvingWays

    const effects = effectsOf(body, places)
    const endings = new Map<number, number[][]>()
    eachChoice(effects, [early, places.length], late, (change, chosen) => {
      const needed = change ^ wanted
      endings.set(needed, [...(endings.get(needed) ?? []), [...chosen]])
    })
    this.control.checkCancelled()
    const found: number[][] = []
    eachChoice(effects, [0, places.length - late], early, (change, chosen) => {
      for (let index = 0; index < late; index++) change = step(change)
      for (const ending of endings.get(change) ?? [])
        if (found.length <= mostCandidates && (late === 0 || ending[0] > chosen[early - 1]))
          found.push([...chosen, ...ending].map((index) => start + places[index]))
    })
    return found
  }
}

/** `bytes` is a whole PNG in which each CR LF became LF. */
export const findPngReturns = (bytes: Buffer, control: Control): ReturnSearch =>
  new Search(bytes, control).run()
