import { isOdStyle, reversed, shows, type Cells, type Row, type Sample } from './rows'
import type { Notation } from './number-cells'

export type WordOrder = 'little' | 'big'

export interface OrderEvidence {
  /** What the text column, or the place of a short last word, proves. */
  shown: WordOrder | null
  /** The bytes of a word, or 0 if both orders give the same bytes. */
  size: number
  hasText: boolean
}

/** Looks through the rows until one tells the order. Zeros may fill any number of them. */
export function findOrder(rows: Iterable<{ row: Row; cells: Cells }>): OrderEvidence {
  const evidence: OrderEvidence = { shown: null, size: 0, hasText: false }
  let undecided = 0
  for (const { row, cells } of rows) {
    const { groups, text } = cells
    if (groups.length === 0) continue
    if (groups.length > 1 && groups.every(({ length }) => length === 2)) break
    evidence.hasText ||= text !== ''
    const [big, little] = [groups.join(''), reversed(groups)]
    if (big.toLowerCase() === little) continue
    evidence.size ||= groups[0].length / 2
    if (text !== '' && shows(text, big) !== shows(text, little))
      return { ...evidence, shown: shows(text, big) ? 'big' : 'little' }
    // xxd aligns a short word to the left, and with -e to the right.
    const last = groups[groups.length - 1]
    if (last.length < groups[0].length && row.panel === null)
      return { ...evidence, shown: new RegExp(`\\w {3,}${last}  `).test(row.area) ? 'little' : 'big' }
    if (groups.length === 1 && /^: {3,}$/.test(row.gap) && text !== '')
      return { ...evidence, shown: 'little' }
    if (!evidence.hasText && ++undecided > 16) break
  }
  return evidence
}

/** The order that the tool which wrote such a dump uses, or null where tools differ. `head` is the text's start. */
export function orderByStyle(
  sample: Sample,
  notation: Notation | null,
  { size, hasText }: OrderEvidence,
  head: string,
): { order: WordOrder; tool?: string } | null {
  const [first] = sample.rows
  if (/\b[\da-f]{8}`[\da-f]{8}\b|^(\d+:\d+(:\w+)?|(\d+: )?l?kd)> /m.test(head))
    return { order: 'little', tool: 'WinDbg prints' }
  if (isOdStyle(sample) || (notation?.radix === 8 && first.offset === ''))
    return { order: 'little', tool: 'hexdump and od print' }
  if (notation && first.isPrefixed) return { order: 'little', tool: 'gdb and lldb print' }
  if (notation && notation.radix !== 2) return null
  const isWinDbgShape = /^(?!0{8})\w{8}$/.test(first.offset) && first.gap === '  ' && !first.isPrefixed
  const isUBootShape = first.gap === ': ' && /^([\da-f]{4} ){8} {3}\S/.test(first.area)
  // xxd and tcpdump group bytes in twos, and objdump and readelf in fours, with no colon.
  const isGrouping =
    size === 2
      ? !isWinDbgShape && !isUBootShape
      : (size !== 4 && size !== 8) || (hasText && first.gap === ' ')
  return isGrouping || notation ? { order: 'big' } : null
}
