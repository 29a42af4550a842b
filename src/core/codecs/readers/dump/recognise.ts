import { UserError } from '@shared/errors'
import { HexCells } from './hex-cells'
import { numbersOf, wordSizes } from './number-cells'
import {
  isBorder,
  isRepeat,
  plain,
  risingRadixes,
  rowOf,
  sampleRows,
  showsEitherWay,
  type Addressing,
  type Cells,
  type Row,
  type Sample,
} from './rows'

/** Enough to judge by, and few enough that any text is judged at once. */
const judgedLines = 48
const longestLine = 4096

/** The lines that say something, with their spaces at the end. */
export const linesOf = (text: string): string[] =>
  plain(text)
    .split(/[\r\n]+/)
    .map((line) => line.trimStart())
    .filter((line) => line !== '' && line.length <= longestLine && !isBorder(line))

/** A row's bare hex cells, or none if it has a fault. */
export function hexCellsOf(row: Row, reader = new HexCells()): Cells {
  try {
    return reader.read(row, (cause) => {
      throw new UserError(cause)
    })
  } catch (error) {
    if (error instanceof UserError) return { groups: [], text: '' }
    throw error
  }
}

export const hexLength = (row: Row): number => hexCellsOf(row).groups.join('').length / 2

/** A first column that rises by the length of each row is an address. The more it looks like a cell, the more rows must agree. */
function rises(sample: Sample): boolean {
  const { rows, steps } = sample
  if (steps.length === 0) return false
  const [first] = rows
  const { numbers } = numbersOf(first)
  const isMarked = first.gap.includes(':') || /^0{6}/.test(first.offset)
  if (
    !isMarked &&
    (numbers.length < 4 ? first.offset.length < 8 : first.offset.length < 4 && steps.length < 2)
  )
    return false
  const share = steps.length > 4 ? 0.75 : 0.99
  const areNumbers = isMarked || (first.offset.length >= 4 && numbers.some((one) => /^0x|^\d{3}$/i.test(one)))
  return (
    risingRadixes(sample, hexLength, { share }).length > 0 ||
    (areNumbers &&
      wordSizes.some(
        (size) =>
          risingRadixes(sample, (row) => size * numbersOf(row).numbers.length, { share, slack: size - 1 })
            .length,
      ))
  )
}

/** Rows that have no offsets are a dump if a text column spells them, or if they are the octal words of `od -An`. */
function hasNoOffsets(lines: string[]): boolean {
  const { rows } = sampleRows(lines.slice(0, 8), 'none')
  if (rows.length === 0) return false
  const areOctalWords = lines.every((line) => isRepeat(line) || /^([01][0-7]{5}( |$)){1,8}$/.test(line))
  if (rows[0].panel !== null || (areOctalWords && rows[0].area.length === 55)) return true
  return rows.some((row) => {
    const { groups, text } = hexCellsOf(row)
    return text !== '' && groups.join('').length >= 8 && showsEitherWay(text, groups)
  })
}

export function addressingOf(allLines: string[]): Addressing {
  const lines = allLines.slice(0, judgedLines)
  if (hasNoOffsets(lines)) return 'none'
  const short = sampleRows(lines, 'short')
  return short.rows[0]?.offset.length < 4 && rises(short) ? 'short' : 'long'
}

const firstLine =
  /^[ \t]*(?:0x)?(?<offset>[\da-f]{4,16})h?(?<gap>(?::| -)?[ \t]+)(?<digits>(?:[\da-f]{2})+)(?:[ \t]|$)/im

/** Whether a first row of bare hex has an offset that stands apart from its cells. */
function opensWithOffset(sample: string): boolean {
  const match = firstLine.exec(sample)
  if (!match?.groups) return false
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
  return standsApart && isRound && !followsHex && before.length < 1024
}

/** Whether a row is shaped as only one tool's are: hexyl's, a debugger's or od's. */
function isToolsRow(row: Row, next: string | undefined): boolean {
  const { offset, gap, area, isPrefixed, panel } = row
  if (panel !== null) return true
  if (isPrefixed) return /:\s/.test(gap) && /^-?\d\w*(?![\w:])/.test(area)
  if (/^[\da-f]{2}( [\da-f]{2}){7}-[\da-f]{2}\b/i.test(area)) return true
  if (/\S/.test(gap)) return false
  const nextOffset = rowOf(next ?? '', 'long')?.offset
  // A lone row of WinDbg's words. More rows would have been seen to rise.
  if (/^\w{7,}[048c]$/.test(offset))
    return gap === '  ' && !nextOffset && /^[\da-f]{4,}( [\da-f]{4,})*( {2}(?![\da-f ]+$).*)?$/.test(area)
  const isRepeated = isRepeat(next ?? '')
  const isClosed = isRepeated || nextOffset?.length === offset.length
  if (/^0\w{6}$/.test(offset)) return area !== '' || isClosed
  return offset === '000000' && isClosed && (isRepeated || gap !== ' ' || !/^\w{6}\b/.test(area))
}

export function looksLikeDump(sample: string): boolean {
  if (opensWithOffset(plain(sample)) || /^[\da-f]{8}`[\da-f]{8} /m.test(sample.slice(0, 1024))) return true
  const lines = linesOf(sample).slice(0, judgedLines)
  // A spreadsheet's quotes and separators make a dump unreadable, but must not make its addresses pass for hex.
  const bare = lines.map((line) => line.replace(/[";,]/g, ' '))
  if (addressingOf(lines) !== 'long' || rises(sampleRows(bare, 'long'))) return true
  const at = lines.slice(0, 12).findIndex((line) => rowOf(line, 'long'))
  const row = at < 0 ? null : rowOf(lines[at], 'long')
  return row !== null && isToolsRow(row, lines[at + 1])
}
