import { gap, type AlignedCells, type Difference, type Side } from '@shared/analysis/differences'
import { hexDigits, plural } from '@shared/display'

/** Neighbouring cells that look alike. */
export interface Run {
  look: 'same' | 'zero' | 'gap' | 'changed' | 'extra'
  /** The index of its difference, or -1. */
  difference: number
  hex: string
  text: string
}

export interface Row {
  /** Of its first byte. A row of gaps has none. */
  offset: number | null
  runs: Run[]
}

function lookOf(value: number, opposite: number, difference: number): Run['look'] {
  if (value === gap) return 'gap'
  if (difference < 0) return value === 0 ? 'zero' : 'same'
  return opposite === gap ? 'extra' : 'changed'
}

const characterOf = (value: number): string =>
  value >= 0x20 && value < 0x7f ? String.fromCharCode(value) : '·'

export function alignedRows(cells: AlignedCells, side: Side, rowLength: number): Row[] {
  const { values, offsets } = cells[side]
  const opposite = cells[side === 'a' ? 'b' : 'a'].values
  const rows: Row[] = []
  for (const [at, value] of values.entries()) {
    if (at % rowLength === 0) rows.push({ offset: null, runs: [] })
    const row = rows[rows.length - 1]
    const difference = cells.differences[at]
    const look = lookOf(value, opposite[at], difference)
    if (value !== gap) row.offset ??= offsets[at]
    const [hex, text] = value === gap ? ['  ', ' '] : [hexDigits(value, 2), characterOf(value)]
    const run = row.runs.at(-1)
    if (run?.look === look && run.difference === difference)
      Object.assign(run, { hex: `${run.hex} ${hex}`, text: run.text + text })
    else row.runs.push({ look, difference, hex, text })
  }
  return rows
}

export function describeDifference({ kind, a, b }: Difference): string {
  if (kind === 'insert') return `${plural(b.length, 'byte')} inserted`
  if (kind === 'delete') return `${plural(a.length, 'byte')} deleted`
  return `${plural(a.length, 'byte')} ${a.length === b.length ? 'changed' : `replaced by ${plural(b.length, 'byte')}`}`
}
