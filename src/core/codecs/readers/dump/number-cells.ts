import { plural, printable } from '@shared/display'
import { isOdStyle, risingRadixes, shows, type Cells, type Fail, type Row, type Sample } from './rows'

/** How cells are written, where they are not bare hex digits. `size` is the bytes of one. */
export interface Notation {
  radix: 2 | 8 | 10 | 16 | 'characters'
  size: number
}

const numerals = {
  2: { pattern: /^(?:0b)?((?:[01]{8})+)$/, prefix: '0b', name: 'a binary' },
  8: { pattern: /^([0-7]+)$/, prefix: '0o', name: 'an octal' },
  10: { pattern: /^(-?\d+)$/, prefix: '', name: 'a decimal' },
  16: { pattern: /^0x([\da-f]+)$/i, prefix: '0x', name: 'a hex' },
}
export const wordSizes = [1, 2, 4, 8]
/** The size of a cell, by the digits that od pads octal to, and by the width of GNU od's decimal columns. */
const octalSizes: Partial<Record<number, number>> = { 3: 1, 6: 2, 11: 4, 22: 8 }
const decimalSizes: Partial<Record<number, number>> = { 4: 1, 5: 1, 6: 2, 7: 2, 11: 4, 12: 4, 21: 8 }

/** gdb's x/c follows each number with its character. */
const quotedCharacter = / '(?:\\.[0-7]*|[^\\])'/g

/** A row's numbers as they are written. The text column is od's `>…<`, or follows the bits of xxd -b. */
export function numbersOf({ area, gap, isPrefixed, panel }: Row): { numbers: string[]; text: string } {
  const isBits = !isPrefixed && gap.includes(':') && /^[01]{8}/.test(area)
  const at = area.search(isBits ? /\s\s/ : /\s\s>.*<$/)
  const cells = (at < 0 ? area : area.slice(0, at)).replace(quotedCharacter, '')
  return { numbers: cells.match(/[^\s,]+/g) ?? [], text: panel ?? (at < 0 ? '' : area.slice(at).trim()) }
}

/** Null if it is no such number, or does not fit. */
function asHex(number: string, radix: keyof typeof numerals, cellSize: number): string | null {
  const digits = numerals[radix].pattern.exec(number)?.[1]
  if (!digits) return null
  const size = radix === 2 ? digits.length / 8 : cellSize
  const value = BigInt(numerals[radix].prefix + digits)
  const bits = BigInt.asUintN(8 * size, value)
  const fits = value === (value < 0n ? BigInt.asIntN(8 * size, value) : bits)
  return fits ? bits.toString(16).padStart(2 * size, '0') : null
}

const characterCell = /^(?: {3}[ -~]| {2}\\[0abtnvfr]| (?:0[0-3][0-7]|177|[23][0-7]{2}))$/
const characterCells = ({ rest }: Row): string[] =>
  (rest.match(/.{1,4}/g) ?? []).map((cell) => (cell.trim() === '' ? '    ' : cell))

/** Spaces at the end of a row may have been trimmed, so it is filled up, and the next offset tells its length. */
function readCharacters(row: Row, fail: Fail): Cells {
  const groups = characterCells(row).map((cell, index) => {
    if (!characterCell.test(cell))
      fail('this is no character as od -c writes them.', Math.max(0, 4 * index - row.gap.length))
    const escaped = cell[2] === '\\' ? '0......abtnvfr'.indexOf(cell[3]) : cell.charCodeAt(3)
    return (cell[1] === ' ' ? escaped : parseInt(cell, 8)).toString(16).padStart(2, '0')
  })
  while (groups.length > 0 && groups.length < 16) groups.push('20')
  return { groups, text: '' }
}

export function readNumbers(row: Row, { radix, size }: Notation, fail: Fail): Cells {
  if (radix === 'characters') return readCharacters(row, fail)
  const { numbers, text } = numbersOf(row)
  const groups = numbers.map(
    (number) =>
      asHex(number, radix, size) ??
      fail(
        `"${printable(number.slice(0, 24))}" is not ${numerals[radix].name} number of ${plural(size, 'byte')}, as the others are.`,
        row.area.indexOf(number),
      ),
  )
  return { groups, text }
}

/** gdb never pads an address, and parts its cells with tabs, which a terminal copies as spaces. */
const isGdbStyle = ({ isPrefixed, offset, gap, area }: Row): boolean =>
  isPrefixed && (gap.includes('<') || (!/^0./.test(offset) && /^\S+( '.+?')?(\t| {3})/.test(area)))

/** Bits are hex digits too, so the offsets or the text column must speak for them. */
function areBits(sample: Sample, numbers: string[]): boolean {
  const [first] = sample.rows
  if (isOdStyle(sample) || !numbers.every((number) => numerals[2].pattern.test(number))) return false
  if (isGdbStyle(first) || /^0b[01]{8}/.test(numbers[0])) return true
  const digitsOf = (row: Row): string =>
    numbersOf(row)
      .numbers.map((number) => asHex(number, 2, 1))
      .join('')
  if (sample.steps.length > 0) return risingRadixes(sample, (row) => digitsOf(row).length / 2).length > 0
  return /\s\s/.test(first.rest.trimStart()) && shows(numbersOf(first).text, digitsOf(first))
}

/** The width of the first row's columns. */
export function columnWidth([first]: Row[]): number {
  return first.rest.replace(/\s\s>.*<\s*$/, '').trimEnd().length / numbersOf(first).numbers.length
}

/** The notations that digits alone may be in. A size of 0 is one that nothing tells. */
function digitNotations(sample: Sample, numbers: string[], stepSize: number): Notation[] {
  const [first] = sample.rows
  const isOd = isOdStyle(sample)
  const isGdb = isGdbStyle(first)
  const column = isOd && !sample.isInterleaved ? columnWidth(sample.rows) : 0
  const width = numbers.every(({ length }) => length === numbers[0].length) ? numbers[0].length : 0
  const mayBeOctalWords = (isOd || first.offset === '') && octalSizes[width] !== undefined
  const looksHex = numbers.every((number) => /^(\d\d)+$/.test(number)) && !mayBeOctalWords
  if (looksHex && !isGdb && !decimalSizes[column]) return []
  if (!isOd && !isGdb && !mayBeOctalWords && first.panel === null && stepSize === 0) return []

  const isPadded = numbers.some((number) => /^0./.test(number))
  if (first.isPrefixed) {
    const size = first.area.includes("'") ? 1 : stepSize
    return [{ radix: isPadded ? 8 : 10, size }]
  }
  const octalSize = octalSizes[width]
  const found: Notation[] = octalSize ? [{ radix: 8, size: octalSize }] : []
  // hexdump -d pads to five digits. Columns of 16 and more are those of floats.
  if (isOd && width === 5 && column === 8) found.push({ radix: 10, size: 2 })
  else if (isOd ? !isPadded && (column < 16 || column === 21) : first.offset !== '')
    found.push({ radix: 10, size: decimalSizes[column] ?? (first.panel === null ? stepSize : 1) })
  return found
}

/**
 * Works out how the cells are written, from their digits, their columns and the rise of the offsets. It gives
 * none for bare hex digits, and more than one where the text does not decide.
 */
export function notationsOf(sample: Sample): Notation[] {
  const { rows } = sample
  if (rows.length === 0) return []
  const numbers = rows.flatMap((row) => numbersOf(row).numbers)
  const areCharacters =
    isOdStyle(sample) &&
    rows[0].rest !== '' &&
    !/^( {15}\d)+$/.test(rows[0].rest) &&
    rows.every((row) => characterCells(row).every((cell) => characterCell.test(cell)))
  const characters: Notation[] = areCharacters ? [{ radix: 'characters', size: 1 }] : []
  if (numbers.length === 0) return characters
  if (areBits(sample, numbers)) return [{ radix: 2, size: numbers[0].length >> 3 }]

  const sizes = wordSizes.filter(
    (size) =>
      risingRadixes(sample, (row) => size * numbersOf(row).numbers.length, { slack: size - 1 }).length,
  )
  const stepSize = sizes.length === 1 ? sizes[0] : 0
  if (/^0x/i.test(numbers[0])) {
    const written = /^(?:0x[\da-f]+[\s,]*)*/i.exec(rows[0].area)?.[0].match(/\w+/g) ?? []
    const [size, ...others] = new Set(written.map(({ length }) => Math.ceil(length / 2) - 1))
    return [{ radix: 16, size: others.length === 0 && wordSizes.includes(size) ? size : stepSize }]
  }
  if (!numbers.every((number) => numerals[10].pattern.test(number))) return characters

  const found = digitNotations(sample, numbers, stepSize).filter(
    ({ radix, size }) => radix !== 'characters' && numbers.every((number) => asHex(number, radix, size || 8)),
  )
  if (found[0]?.radix !== 8) return [...found, ...characters]
  // So many decimal numbers would hardly all lack an 8 and a 9.
  return new Set(numbers).size >= 8 ? [found[0]] : found
}
