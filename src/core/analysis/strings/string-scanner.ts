import { largestMinLength, type Hit, type StringEncoding, type StringsQuery } from '@shared/analysis/queries'
import { UserError } from '@shared/errors'
import { lastAtOrBefore, rangeEnd, type ByteRange } from '@shared/range'
import type { ByteSource } from '../../bytes/byte-source'
import type { Control } from '../../jobs/job'
import type { Scanner } from '../scan/scanner'
import { windowStep, type SourceWindow } from '../source-window'
import { decodeString, stringPieces } from './string-text'
import { TextRuns } from './text-runs'

/** A reading that is off by a byte covers the same text, give or take that byte. */
const covers = (outer: Hit, inner: Hit): boolean =>
  outer.offset <= inner.offset + 1 && rangeEnd(outer) >= rangeEnd(inner) - 1

export class StringScanner implements Scanner {
  readonly step = windowStep
  readonly window: SourceWindow
  private readonly runs: TextRuns
  /** For strings that go on past the window. */
  private readonly beyond: TextRuns
  private readonly filter: string
  /** Enough to hold the shortest string that starts at a step's edge. */
  private readonly margin: number

  constructor(
    source: ByteSource,
    private readonly query: StringsQuery,
    private readonly control: Control,
  ) {
    const { minLength } = query
    if (!Number.isInteger(minLength) || minLength < 1 || minLength > largestMinLength)
      throw new UserError(`The minimum length must be a whole number from 1 to ${largestMinLength}.`)
    this.runs = new TextRuns(source)
    this.beyond = new TextRuns(source)
    this.window = this.runs.window
    this.filter = query.filter.toLowerCase()
    this.margin = 4 * minLength + 16
  }

  hits(starts: ByteRange): Hit[] {
    const { encodings, minLength } = this.query
    this.runs.load(starts.offset - this.margin, rangeEnd(starts) + this.margin)
    const find = (encoding: StringEncoding): Hit[] =>
      encodings.includes(encoding) ? this.runs.find(encoding, minLength) : []

    const narrowEncoding = encodings.includes('utf-8') ? 'utf-8' : 'ascii'
    const narrow = this.startingIn(starts, find(narrowEncoding), narrowEncoding)
    const [little, big] = [find('utf-16le'), find('utf-16be')]
    const wide = [
      ...this.withoutMisreadings(this.startingIn(starts, little, 'utf-16le'), big),
      ...this.withoutMisreadings(this.startingIn(starts, big, 'utf-16be'), little),
    ].filter((hit) => !this.mixesAlphabets(hit))
    const all = wide.length > 0 ? narrow.concat(wide).sort((a, b) => a.offset - b.offset) : narrow
    return this.filter ? all.filter((hit) => this.passesFilter(hit)) : all
  }

  private startingIn(starts: ByteRange, hits: Hit[], encoding: StringEncoding): Hit[] {
    const countBefore = (offset: number): number =>
      lastAtOrBefore(hits.length, (index) => hits[index].offset, offset - 1) + 1
    const owned = hits.slice(countBefore(starts.offset), countBefore(rangeEnd(starts)))
    for (let index = 0; index < owned.length; index++) owned[index] = this.completed(owned[index], encoding)
    return owned
  }

  private completed(hit: Hit, encoding: StringEncoding): Hit {
    if (!this.runs.mayGoOn(rangeEnd(hit))) return hit
    const { end, isAscii } = this.beyond.follow(rangeEnd(hit), encoding, this.control)
    return { offset: hit.offset, length: end - hit.offset, encoding: isAscii ? hit.encoding : encoding }
  }

  /** UTF-16 text also reads as text in the other byte order, one byte along. Only the better reading is listed. */
  private withoutMisreadings(hits: Hit[], rivals: Hit[]): Hit[] {
    const latestByParity: Hit[] = []
    let next = 0
    return hits.filter((hit) => {
      for (; rivals[next]?.offset <= hit.offset + 1; next++)
        latestByParity[rivals[next].offset % 2] = rivals[next]
      return !latestByParity.some((rival) => this.losesTo(hit, rival))
    })
  }

  private losesTo(hit: Hit, seen: Hit): boolean {
    const otherOrder = hit.encoding === 'utf-16le' ? 'utf-16be' : 'utf-16le'
    // A rival that began earlier wins by reaching the hit's end, so it need not be followed past that.
    if (seen.offset < hit.offset - 1 && covers(seen, hit)) return true
    const rival = this.completed(seen, otherOrder)
    if (!covers(rival, hit)) return false
    if (rival.length !== hit.length) return rival.length > hit.length
    const opening = ({ offset, length, encoding }: Hit): string =>
      decodeString(this.window.bytes(offset, Math.min(length, 256)), encoding)
    const byAlignment = rival.offset !== hit.offset && opening(rival) !== opening(hit)
    return byAlignment ? hit.offset % 2 === 1 : hit.encoding === 'utf-16be'
  }

  /** Real text does not open with letters of two non-Latin alphabets side by side, but tables of numbers do. */
  private mixesAlphabets({ offset, length, encoding }: Hit): boolean {
    const bytes = this.window.bytes(offset, Math.min(length, 16))
    const isAlphabet = (highByte: number): boolean => highByte >= 3 && highByte <= 6
    for (let at = encoding === 'utf-16le' ? 3 : 2; at < bytes.length; at += 2)
      if (bytes[at] !== bytes[at - 2] && isAlphabet(bytes[at]) && isAlphabet(bytes[at - 2])) return true
    return false
  }

  private passesFilter(hit: Hit): boolean {
    let tail = ''
    for (const piece of stringPieces(hit, this.window)) {
      this.control.checkCancelled()
      const text = tail + piece.toLowerCase()
      if (text.includes(this.filter)) return true
      tail = text.slice(-this.filter.length)
    }
    return false
  }
}
