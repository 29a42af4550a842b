import { formatOffset, formatSize } from '@shared/display'
import { fit, type Reader, type Recognition } from '../codec'
import type { ByteWriter } from '../../bytes/sink'
import { end, wideSpace, type Scanner } from '../streams/scanner'
import { dumpOffset, DumpSplitter, shownAs, type DumpLine } from './dump-line'

/** The most bytes that the `*` lines of one dump may stand for. */
export const repeatLimit = 4 * 2 ** 30

const firstLine =
  /^[ \t]*(?:0x)?(?<offset>[\da-f]{4,16})h?(?<gap>(?::| -)?[ \t]+)(?<digits>(?:[\da-f]{2})+)(?:[ \t]|$)/im

/** Puts the lines of a dump together, and checks by their offsets that none is missing. */
class DumpAssembler {
  /** `od` counts in octal, and `xxd -d` in decimal. The second line settles it. */
  private radixes = [16, 8, 10]
  private previous: { offset: string; bytes: Buffer } | null = null
  private repeatAt: number | null = null
  private repeated = 0
  private swapsWords = false
  private isFirstLine = true

  constructor(
    private readonly text: Scanner,
    private readonly out: ByteWriter,
  ) {}

  repeat(position: number): void {
    if (!this.previous) this.text.fail('"*" repeats the line before it, but there is none.', position)
    this.repeatAt = position
  }

  /** A line with no bytes only gives the length. */
  add(offset: string, hasColon: boolean, line: DumpLine, position: number): void {
    if (this.isFirstLine) this.learnStyle(offset, hasColon, line, position)
    this.reach(offset, position, line.digits === '')
    const bytes = Buffer.from(line.digits, 'hex')
    if (this.swapsWords && bytes.length % 2 === 0) bytes.swap16()
    this.previous = bytes.length > 0 ? { offset, bytes } : null
  }

  finish(): void {
    if (this.repeatAt !== null)
      this.text.fail('no offset follows this "*", so the length is unknown.', this.repeatAt)
    if (this.previous) this.out.write(this.previous.bytes)
  }

  private learnStyle(
    offset: string,
    hasColon: boolean,
    { digits, groupWidth, text }: DumpLine,
    position: number,
  ): void {
    this.isFirstLine = false
    const isTraditional = offset.length === 7 && !hasColon
    this.swapsWords = isTraditional && groupWidth === 4
    if (this.swapsWords)
      this.text.notes.add('The 16-bit words were read as little-endian, as hexdump and od print them.')
    else if (isTraditional) this.radixes = [8, 16, 10]
    if (/[^0]/.test(offset))
      this.text.notes.add(`The dump starts at offset ${offset}. Its first byte comes first.`)
    const words = digits.match(new RegExp(`.{${groupWidth}}`, 'g')) ?? []
    const reversed = words.map((word) => Buffer.from(word, 'hex').reverse().toString('hex')).join('')
    const shown = text.replace(/\s/g, '')
    if (!this.swapsWords && shown !== shownAs(digits) && shown === shownAs(reversed))
      this.text.fail('this dump shows little-endian words. Make it again without xxd -e.', position)
  }

  /** Writes the line before `offset`, which was held back, since only the next offset tells how much of it counts. */
  private reach(offset: string, position: number, isLast: boolean): void {
    const { previous, text, out } = this
    if (!previous) return
    const { bytes } = previous
    const distanceIn = (radix: number): number => parseInt(offset, radix) - parseInt(previous.offset, radix)
    // A dump of 16-bit words pads an odd last byte.
    const slack = isLast && this.swapsWords ? 1 : 0
    const fits = (distance: number): boolean =>
      this.repeatAt === null
        ? distance <= bytes.length && distance >= bytes.length - slack
        : distance >= bytes.length && (isLast || distance % bytes.length === 0)
    const radix = this.radixes.find((candidate) => fits(distanceIn(candidate)))
    if (radix === undefined && this.repeatAt === null && /^0+$/.test(offset)) {
      text.notes.add('The offsets start again, as for several packets. Their bytes follow each other.')
      return out.write(bytes)
    }
    if (radix === undefined) {
      const due = (parseInt(previous.offset, this.radixes[0]) + bytes.length).toString(this.radixes[0])
      return text.fail(
        `the offset is ${offset}, but ${due.padStart(offset.length, '0')} is due: bytes or lines are missing or extra.`,
        position,
      )
    }
    this.radixes = [radix]
    const length = distanceIn(radix)
    if (this.repeatAt === null) return out.write(bytes.subarray(0, length))
    if ((this.repeated += length) > repeatLimit)
      text.fail(
        `the "*" lines up to ${formatOffset(parseInt(offset, radix))} stand for more than the limit of ${formatSize(repeatLimit)}.`,
        this.repeatAt,
      )
    out.repeat(bytes, length, () => text.control.checkCancelled())
    this.repeatAt = null
  }
}

/** Packet tools put a line of their own before each dump, and people copy the shell's prompt along. */
const isCaption = (line: string): boolean => !/^\w*\d\w*:?\s+[\da-f]{2,4}\b|(\b[\da-f]{2,4} ){4}/i.test(line)

/** Wide spaces, and the colours of a terminal. */
const decoration = new RegExp(String.raw`(${wideSpace})|\x1b\[[\d;]*m`, 'g')
const plain = (text: string): string => text.replace(decoration, (_all, space?: string) => (space ? ' ' : ''))

/** Where an index in a plain line lay in the line as it came. */
function indexBefore(raw: string, index: number): number {
  let original = index
  for (const found of raw.matchAll(decoration))
    if (found.index + (found[1] ? 1 : 0) <= original) original += found[0].length - (found[1] ? 1 : 0)
  return original
}

function decode(text: Scanner, out: ByteWriter): void {
  const dump = new DumpAssembler(text, out)
  const splitter = new DumpSplitter(text)
  let started = false
  while (text.skipSpace() !== end) {
    const { position } = text
    const raw = text.line()
    const line = plain(raw).trimEnd()
    const match = dumpOffset.exec(line)
    if (line === '*') dump.repeat(position)
    else if (match) {
      const split = splitter.split(line, match[0].length, (index) => position + indexBefore(raw, index))
      dump.add(match[1], match[2] !== undefined, split, position)
      started = true
    } else if (isCaption(line) || (!started && /00 01 02 03|0001 0203/.test(line))) {
      text.notes.add('Lines with no offset and no bytes were passed over.')
    } else text.fail('this line does not start with an offset.', position)
  }
  if (!started && text.notes.size > 0)
    text.fail('no line starts with an offset, as those of a hex dump do.', 0)
  dump.finish()
}

function recognise(coloured: string): Recognition | null {
  const sample = plain(coloured)
  const match = firstLine.exec(sample)
  if (!match?.groups) return null
  const { offset, gap, digits } = match.groups
  const before = sample.slice(0, match.index)
  // Plain hex in groups has one width and one gap throughout, no text, and no reason to start with a round number.
  const after = sample.slice(match.index + match[0].length)
  const hasMoreSigns =
    gap !== ' ' ||
    new RegExp(`^[\\da-f]{${offset.length}}\\b|[^\\da-f\\s]`, 'im').test(after.replace(/^[\da-f ]*/i, ' '))
  const standsApart = gap.includes(':') || (offset.length > digits.length && hasMoreSigns)
  const isRound = /^0|0$/.test(offset) || (gap.includes(':') && offset.length >= 6)
  const followsHex = /^[\da-f\s]+$/i.test(before) && before.trim() !== '' && !before.includes('00 01 02 03')
  return standsApart && isRound && !followsHex && before.length < 1024 ? { fit: fit.lined } : null
}

export const hexdumpReader: Reader = { id: 'hexdump', label: 'a hex dump', recognise, decode }
