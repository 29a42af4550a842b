import { wideSpace } from '../../streams/scanner'

/** A line of a dump, parted into its offset and the rest. */
export interface Row {
  /** Its digits alone, or nothing in a dump with no offsets. */
  offset: string
  /** The offset starts with 0x. */
  isPrefixed: boolean
  /** What stands between the offset and the cells: a symbol, a colon, spaces. */
  gap: string
  /** The cells, then perhaps a text column. */
  area: string
  /** Where the area starts in the line. */
  from: number
  /** All after the offset, with the spaces at its end. */
  rest: string
  /** The text column, where borders part it from the cells. */
  panel: string | null
}

/** Offsets of under four digits look like cells, so they count only where they are seen to rise. */
export type Addressing = 'long' | 'short' | 'none'

/** Stops the reading, at an index in the row's area. */
export type Fail = (cause: string, index: number) => never

/** A row's numbers as hex digits, each as it is written, and its text column. */
export interface Cells {
  groups: string[]
  text: string
}

/** Wide spaces, the colours of a terminal, and the mark that WinDbg puts amid 64 bits. */
const decoration = new RegExp(
  String.raw`(${wideSpace})|\x1b\[[\d;]*m|\x60(?<=\b[\da-f]{8}.)(?=[\da-f]{8}\b)`,
  'g',
)
export const plain = (text: string): string =>
  text.replace(decoration, (_all, space?: string) => (space ? ' ' : ''))

/** Where an index in a plain line lay in the line as it came. */
export function indexBefore(raw: string, index: number): number {
  let original = index
  for (const found of raw.matchAll(decoration))
    if (found.index + (found[1] ? 1 : 0) <= original) original += found[0].length - (found[1] ? 1 : 0)
  return original
}

/** DOS's debug puts a segment before the offset, and gdb a symbol after it. */
const addressPattern = (digits: string): RegExp =>
  new RegExp(
    String.raw`^(\s*(?:[\da-f]{4}:(?=[\da-f]{4} {1,2}[\da-f]{2} ))?(0x)?(${digits})h?)((?: <.*?>(?=:\s))?(?::| -(?!\d))[ \t]*|[ \t]+|$)`,
    'i',
  )
const addresses = {
  long: addressPattern(String.raw`[\da-f]{4,16}|(?<=x)[\da-f]{1,3}(?=:\s| <)`),
  short: addressPattern(String.raw`[\da-f]{1,16}(?!:\S)`),
}

const bar = String.raw`(?:\xe2\x94[\x82\x8a]|\|)`
const bars = new RegExp(bar, 'g')
/** hexyl's panels of cells are wider than those of text, which may hold bars of their own. */
const bordered = new RegExp(String.raw`^(${bar}(?:([\da-f]{8,16})${bar})?)((?:[ -{]{17,}${bar})+)(.*)`, 's')
const repeatMark = new RegExp(String.raw`^\s*(?:\*\s*$|${bar}\* +${bar})`)

export const isRepeat = (line: string): boolean => repeatMark.test(line)
export const isBorder = (line: string): boolean =>
  /^(?:(?:\xe2\x94[\x80-\xbc]){8,}|\+-[-+]{8,})\s*$/.test(line)

export function rowOf(line: string, addressing: Addressing): Row | null {
  const boxed = bordered.exec(line)
  if (boxed) {
    const [, { length: from }, offset = '', panels, panel] = boxed
    const area = panels.replace(bars, ({ length }) => ' '.repeat(length)).trimEnd()
    if ((offset === '') !== (addressing === 'none')) return null
    return { offset, isPrefixed: false, gap: '', area, from, rest: area, panel: panel.replace(bars, '') }
  }
  if (addressing === 'none') {
    const area = line.trim()
    const row = { offset: '', isPrefixed: false, gap: '', area, from: 0, rest: line, panel: null }
    return /^[\da-f]{2,}(\s|$)/i.test(area) ? row : null
  }
  const match = addresses[addressing].exec(line)
  if (!match) return null
  const [{ length: from }, address, prefix, offset, gap] = match
  const area = line.slice(from).trimEnd()
  return {
    offset,
    isPrefixed: Boolean(prefix),
    gap,
    area,
    from,
    rest: line.slice(address.length),
    panel: null,
  }
}

/** The first rows of a dump, and those of them that follow each other with no `*` between. */
export interface Sample {
  rows: Row[]
  steps: [Row, Row][]
  /** Another line follows the first row, as when od prints two types. */
  isInterleaved: boolean
}

export function sampleRows(lines: string[], addressing: Addressing): Sample {
  const sample: Sample = { rows: [], steps: [], isInterleaved: false }
  let previous: Row | null = null
  for (const line of lines) {
    const row = rowOf(line, addressing)
    if (row) {
      if (previous?.area && /[^0]/.test(row.offset)) sample.steps.push([previous, row])
      sample.rows.push((previous = row))
    } else if (isRepeat(line)) previous = null
    else sample.isInterleaved ||= sample.rows.length === 1
  }
  return sample
}

const digitsOf: Record<number, RegExp> = { 8: /^[0-7]+$/, 10: /^\d+$/, 16: /./ }
const bigPrefixes: Record<number, string> = { 8: '0o', 10: '', 16: '0x' }

/** Exact for addresses of 64 bits. */
export const offsetValue = (offset: string, radix: number): bigint => BigInt(bigPrefixes[radix] + offset)

/** How far one offset lies past another, or NaN if they are no numbers of this radix. */
export function distance(from: string, to: string, radix: number): number {
  if (radix !== 16 && !digitsOf[radix].test(from + to)) return NaN
  return from.length > 12 || to.length > 12
    ? Number(offsetValue(to, radix) - offsetValue(from, radix))
    : parseInt(to, radix) - parseInt(from, radix)
}

/**
 * The radixes in which more than `share` of the steps are the length of their row. A last offset that stands
 * alone may fall short by `slack`, since a last word is padded.
 */
export function risingRadixes(
  { rows, steps }: Sample,
  lengthOf: (row: Row) => number,
  { slack = 0, share = 0.5 } = {},
): number[] {
  const lengths = steps.map(([row]) => lengthOf(row))
  return (rows[0]?.isPrefixed ? [16] : [16, 8, 10]).filter((radix) => {
    const fitting = steps.filter(([row, next], index) => {
      const short = lengths[index] - distance(row.offset, next.offset, radix)
      return short === 0 || (next.area === '' && short > 0 && short <= slack)
    })
    return fitting.length > share * steps.length
  })
}

/** od and hexdump write seven digits and no colon. `od -Ax` writes six, and is known by its closing offset. */
export function isOdStyle({ rows }: Sample): boolean {
  const [{ offset, gap, isPrefixed }] = rows
  if (isPrefixed || /\S/.test(gap)) return false
  return offset.length === 7 || (offset.length === 6 && (rows.at(-1)?.area === '' || rows.length > 200))
}

/**
 * A text column, or bytes read as Latin-1, in a spelling that all tools agree on. It has no spaces, which mail may
 * have squeezed. hexyl shows NUL as "0" and a line break as "_".
 */
const spelled = (text: string): string => text.replace(/[^ -~]|[0_]/g, '.').replaceAll(' ', '')

export const spelledColumn = (column: string): string =>
  spelled(column.replace(/\s/g, '').replace(/[\xc2-\xef][\x80-\xbf]{1,2}/g, '.'))

/** Whether a text column is that of these hex digits. */
export function shows(column: string, digits: string): boolean {
  const due = spelled(Buffer.from(digits, 'hex').toString('latin1'))
  const seen = spelledColumn(column)
  return seen === due || (/^[|>;]/.test(seen) && seen.slice(1).replace(/[|<]$/, '') === due)
}

export const reversed = (groups: string[]): string =>
  groups.map((group) => Buffer.from(group, 'hex').reverse().toString('hex')).join('')

export const showsEitherWay = (column: string, groups: string[]): boolean =>
  shows(column, groups.join('')) || shows(column, reversed(groups))
