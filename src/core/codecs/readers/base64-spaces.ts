import { quietly } from '../../jobs/job'
import { code, end, isLineBreak, Scanner } from '../streams/scanner'
import { pairAhead } from './hex-digits'

const space = code(' ')
const isDigit = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[a-z\d/=]/i.test(String.fromCharCode(byte))),
)
const wrapWidths = [64, 76]

/** Tells whether lengths are all the same, but for a last that may be shorter. */
class Evenness {
  holds = true
  count = 0
  private first = 0
  private last = 0

  add(length: number): void {
    if (length === 0) return
    if (this.count++ === 0) this.first = length
    else this.holds &&= this.last === this.first && length <= this.first
    this.last = length
  }
}

interface Census {
  /** Padding counts as digits. */
  digits: number
  spaces: number
  /** Those between two digits of a line. */
  innerSpaces: number
  isPadded: boolean
  /** A space stands before the first digit. It is not among `spaces`. */
  isIndented: boolean
  /** Some spaces are surely not "+". */
  isBroken: boolean
  words: Evenness
  lines: Evenness
  /** The positions of the first and the last character that count. */
  start: number
  end: number
}

/** Takes one character, which a URL or JSON may have escaped. */
function takeCharacter(text: Scanner): number {
  const byte = text.peek()
  const escaped = byte === code('%') ? pairAhead(text, 1) : -1
  const letter = byte === code('\\') ? text.take(/^\\([/nr])/, 2)?.[1] : undefined
  if (letter) return letter === '/' ? code('/') : 0x0a
  text.at += escaped >= 0 ? 3 : 1
  return escaped >= 0 ? escaped : byte
}

/** Counts a body of base64 up to `closer`. Null if it has a "+" or its URL-safe stand-ins, which spaces are then not. */
function takeCensus(text: Scanner, closer: number): Census | null {
  const census: Census = {
    digits: 0,
    spaces: 0,
    innerSpaces: 0,
    isPadded: false,
    isIndented: false,
    isBroken: false,
    words: new Evenness(),
    lines: new Evenness(),
    start: -1,
    end: -1,
  }
  const early = new Set<number>()
  let [word, line, pending, indented, previous, isOver] = [0, 0, 0, 0, end, false]
  while (text.peek() !== end && text.peek() !== closer) {
    const { position } = text
    const byte = takeCharacter(text)
    if (byte === code('+') || byte === code('-') || byte === code('_')) return null
    if (isDigit[byte]) {
      if (census.start < 0) [census.start, census.isIndented] = [position, previous === space]
      // Indentation, quotes and padding amid the digits leave no way to count on the spaces.
      census.isBroken ||= isOver || census.isIndented || (census.isPadded && byte !== code('='))
      census.isPadded = byte === code('=')
      if (line > pending) census.innerSpaces += pending
      else if (pending > 0) indented++
      census.digits++
      census.end = position
      word++
      line++
      pending = 0
    } else {
      census.words.add(word)
      word = 0
      if (byte !== space) {
        census.lines.add(line)
        line = pending = 0
        isOver ||= census.digits > 0 && !isLineBreak(byte)
      } else if (census.digits > 0 && !isOver && !census.isPadded) {
        if (census.digits + census.spaces < 160) early.add(census.digits + census.spaces)
        census.spaces++
        census.end = position
        pending++
        line++
      }
    }
    previous = byte
  }
  census.words.add(word)
  census.lines.add(line)
  // Line breaks may have become spaces too.
  const total = census.digits + census.spaces
  census.isBroken ||=
    indented > 1 + census.lines.count / 4 ||
    wrapWidths.some((width) => early.has(width) && early.has(2 * width + 1)) ||
    (census.spaces > 1 && wrapWidths.some((width) => early.has(width) && total <= 2 * width + 1))
  return census
}

/**
 * A web form turns each "+" of base64 into a space, and a one-line field each line break. Leaving out the first kind
 * shifts all later bits, so the first space that is met has the whole body counted.
 */
export class Base64Spaces {
  private ahead: Scanner | null = null
  private body = { start: 0, closer: end }
  /** The positions between which spaces are "+". Undefined until one is met. */
  private pluses: { start: number; end: number } | null | undefined

  constructor(private readonly text: Scanner) {}

  /** A body starts here, and runs to the byte `closer` or the end. */
  begin(closer: number): void {
    this.body = { start: this.text.position, closer }
    this.pluses = undefined
  }

  isPlus(position: number): boolean {
    if (position < this.body.start) return false
    if (this.pluses === undefined) this.pluses = this.judge(position)
    return this.pluses !== null && position > this.pluses.start && position <= this.pluses.end
  }

  private judge(position: number): Census | null {
    const { text } = this
    const ahead = (this.ahead ??= new Scanner(text.source, quietly(text.control)))
    while (ahead.position < this.body.start && ahead.fill())
      ahead.at = Math.min(ahead.bytes.length, ahead.at + this.body.start - ahead.position)
    const census = takeCensus(ahead, this.body.closer)
    if (!census) return null
    const { digits, spaces, innerSpaces, isPadded, isIndented, words, lines } = census
    const fitsWithout = digits % 4 === 0
    const fitsWith = spaces > 0 && (digits + spaces) % 4 === 0 && lines.holds && !census.isBroken
    if (fitsWith && (!words.holds || (isPadded && !fitsWithout))) {
      text.notes.add('The spaces were read as "+", which a web form or a URL turns into spaces.')
      return census
    }
    const areEven = words.holds && innerSpaces % Math.max(1, words.count - lines.count) === 0
    // Up to three "+" that were left out would show in the padding.
    const areStray = fitsWithout && isPadded && spaces + Number(isIndented) < 4
    const areWrapping = areEven && (fitsWithout || (!fitsWith && words.count > 2))
    const lacksFirst = isIndented && !fitsWithout && (digits + spaces) % 4 === 3
    const mayBePluses =
      innerSpaces > 0 || (spaces > 0 && lines.count > 1 && lines.holds && (fitsWith || !words.holds))
    if ((lacksFirst && isPadded) || (mayBePluses && !areWrapping && !areStray))
      text.fail(
        'this space may stand for a "+", and the length does not tell. Put "+" back, or take the spaces out.',
        position,
      )
    if (innerSpaces > 0 || lacksFirst || (fitsWith && !fitsWithout))
      text.notes.add('Spaces were left out, and not read as "+".')
    return null
  }
}
