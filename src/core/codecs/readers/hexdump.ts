import { byteOrderNeeded } from '@shared/forms'
import type { ByteWriter } from '../../bytes/sink'
import { quietly } from '../../jobs/job'
import { fit, type Reader, type ReadOptions } from '../codec'
import { end, Scanner, TextFault } from '../streams/scanner'
import { DumpAssembler, type Offsets } from './dump/assembler'
import { HexCells, hidesCells } from './dump/hex-cells'
import { columnWidth, notationsOf, numbersOf, readNumbers, type Notation } from './dump/number-cells'
import { addressingOf, hexCellsOf, hexLength, linesOf, looksLikeDump } from './dump/recognise'
import {
  indexBefore,
  isBorder,
  isOdStyle,
  isRepeat,
  plain,
  reversed,
  risingRadixes,
  rowOf,
  sampleRows,
  type Addressing,
  type Cells,
  type Fail,
  type Row,
  type Sample,
} from './dump/rows'
import { findOrder, orderByStyle, type WordOrder } from './dump/word-order'

const headSize = 32 * 1024

interface Layout {
  head: string
  addressing: Addressing
  sample: Sample
  /** Null for bare hex digits. */
  notation: Notation | null
}

function survey(text: Scanner): Layout {
  const start = text.head(headSize)
  const head = start.length < headSize ? start : start.slice(0, start.search(/[\r\n](?!.*[\r\n])/))
  const lines = linesOf(head)
  const addressing = addressingOf(lines)
  const sample = sampleRows(lines, addressing)
  const [notation = null, other] = notationsOf(sample)
  const remedy = 'Make the dump again in hex.'
  if (other)
    text.fail(
      `these cells may be decimal or ${other.radix === 10 ? 'octal' : 'characters'}, and nothing tells which. ${remedy}`,
      0,
    )
  if (notation?.size === 0) text.fail(`nothing tells how many bytes each of these numbers has. ${remedy}`, 0)
  return { head, addressing, sample, notation }
}

/** Packet tools put a line of their own before each dump, and people copy the shell's prompt along. */
const isCaption = (line: string): boolean =>
  !/^\w*\d\w*:?\s+(0x\w+|[\da-f]{2,4}|[\da-f]{6,})\b|(\b(0x)?[\da-f]{2,}\s){3}|^(\xe2\x94\x82|\|[\da-f]{4})/i.test(
    line,
  )

/** Gives each row, and tells `onRepeat` of each `*`. */
function* readRows(
  text: Scanner,
  { addressing, notation }: Layout,
  onRepeat?: (position: number) => void,
): Generator<{ row: Row; cells: Cells; position: number }> {
  const hexCells = new HexCells()
  let started = false
  while (text.skipSpace() !== end) {
    const { position } = text
    const raw = text.line()
    const line = plain(raw)
    const row = rowOf(line, addressing)
    if (row) {
      const fail: Fail = (cause, index) => text.fail(cause, position + indexBefore(raw, row.from + index))
      yield { row, cells: notation ? readNumbers(row, notation, fail) : hexCells.read(row, fail), position }
      started = true
    } else if (isRepeat(line)) onRepeat?.(position)
    else if (isBorder(line) || line.trim() === '') continue
    else if (isCaption(line) || (!started && /00 01 02 03|0001 0203/.test(line)))
      text.notes.add('Lines with no offset and no bytes were passed over.')
    else
      text.fail(`this line does not start with ${addressing === 'none' ? 'a byte' : 'an offset'}.`, position)
  }
  if (!started && text.notes.size > 0)
    text.fail('no line starts with an offset, as those of a hex dump do.', 0)
}

/** The user's word comes first, then the text column's, then the tool's. */
function settleOrder(text: Scanner, layout: Layout, asked?: WordOrder): WordOrder {
  if (layout.notation?.size === 1) return 'big'
  const evidence = findOrder(readRows(new Scanner(text.source, quietly(text.control), headSize), layout))
  const { shown, size } = evidence
  if (size === 0) return 'big'
  if (asked && shown && asked !== shown)
    text.notes.add(
      `The words were read as ${asked}-endian, though the dump shows them to be ${shown}-endian.`,
    )
  else if (shown === 'little') text.notes.add('The dump shows its words to be little-endian.')
  const known = asked ?? shown
  if (known) return known
  const style = orderByStyle(layout.sample, layout.notation, evidence, layout.head)
  if (!style) {
    const cause = `this dump has words of ${8 * size} bits, and nothing in it tells their byte order.`
    throw Object.assign(new TextFault({ line: 1, column: 1 }, cause), { code: byteOrderNeeded })
  }
  if (style.tool)
    text.notes.add(
      `The ${8 * size}-bit words were read as little-endian, as ${style.tool} them on most machines.`,
    )
  else if (evidence.hasText)
    text.notes.add('The bytes were read in the order written. The text column does not confirm it.')
  return style.order
}

/** od counts in octal unless told otherwise, and `xxd -d` in decimal. Two rows in a row settle it. */
function offsetsOf({ sample, notation }: Layout): Offsets {
  const [first] = sample.rows
  const isOd = first !== undefined && isOdStyle(sample)
  const size = notation?.size ?? (isOd ? (hexCellsOf(first).groups[0]?.length ?? 2) / 2 : 1)
  const areCharacters = notation?.radix === 'characters'
  const padding = areCharacters ? { byte: 0x20, most: 15 } : { byte: 0, most: isOd ? size - 1 : 0 }
  const lengthOf = (row: Row): number =>
    areCharacters ? 16 : notation ? size * numbersOf(row).numbers.length : hexLength(row)
  const proved = risingRadixes(sample, lengthOf, { slack: padding.most })
  const isHexdumps = isOd && size === 2 && (!notation || columnWidth(sample.rows) === 8)
  const likeliest = isOd && first.offset.length === 7 && !isHexdumps ? [8, 16, 10] : [16, 8, 10]
  const radixes = likeliest.filter((radix) => proved.length === 0 || proved.includes(radix))
  return { radixes, areDoubtful: isOd && first.offset.length === 7, padding }
}

function decode(text: Scanner, out: ByteWriter, { byteOrder }: ReadOptions): void {
  const layout = survey(text)
  const order = settleOrder(text, layout, byteOrder)
  const offsets = offsetsOf(layout)
  const dump = new DumpAssembler(text, out, offsets)
  let last: { row: Row; cells: Cells; position: number } | undefined
  // No offset vouches for the length of these rows.
  const checkUnvouched = (): void => {
    if (last && hidesCells(last.cells))
      text.fail('this line has more than its bytes and their text column.', last.position)
  }
  for (last of readRows(text, layout, (position) => dump.repeat(position))) {
    const { groups } = last.cells
    if (layout.addressing === 'none') checkUnvouched()
    const bytes = Buffer.from(order === 'little' ? reversed(groups) : groups.join(''), 'hex')
    dump.add(last.row.offset, bytes, last.position)
  }
  checkUnvouched()
  dump.finish()
  const isOdWithoutOffsets = layout.addressing === 'none' && layout.notation?.radix === 8
  if (last?.row.area && (offsets.padding.most > 0 || isOdWithoutOffsets))
    text.notes.add('No offset closes the dump, so its last bytes may be padding.')
}

export const hexdumpReader: Reader = {
  id: 'hexdump',
  label: 'a hex dump',
  recognise: (sample) => (looksLikeDump(sample) ? { fit: fit.lined } : null),
  decode,
}
