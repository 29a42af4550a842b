import type { ByteRange } from './range'
import type { FieldPath } from './structure'

export const tableLimits = {
  columns: 200,
  /** The most parts of a dotted name. A group at that depth is one cell. */
  depth: 6,
  /** An array within a record gets a column for each element if it has no more. Otherwise it is one cell. */
  spread: 16,
  /** The most records that are sorted or filtered. */
  arranged: 10_000_000,
  /** The most characters in a column that is sorted. */
  sortedText: 100_000_000,
}

/** The columns that are no field: a record's number, and its name. */
export const indexColumn = '#'
export const nameColumn = 'record'

/** One run of records among the children of the field at `path`. An array has just one. */
export interface TableRef {
  path: FieldPath
  run: number
}

export const tableKey = ({ path, run }: TableRef): string => `${path.join('.')}/${run}`

export interface NamedTable extends TableRef {
  /** Those of the fields that lead to it. Empty at the top of the tree. */
  names: string[]
}

/** What the user points at. `path` tells apart fields of the same bytes, and counts only if its field has them. */
export interface Spot {
  range: ByteRange
  path?: FieldPath
}

export interface Column {
  /** A dotted path of field names, unique in its table. */
  name: string
  /** Whether some cell of it is a number. */
  isNumeric: boolean
  /** In characters, of the longest value and meaning seen. */
  width: number
  meaningWidth: number
}

export interface Cell extends ByteRange {
  path: FieldPath
  /** Printable, and cut short if long. */
  text: string
  meaning?: string
  swatch?: string
  isEditable: boolean
}

export interface Row {
  /** Its number among the records, whatever their order. */
  index: number
  /** By column. The index column's cell stands for the whole record. */
  cells: Map<string, Cell>
}

export interface TableSize {
  total: number
  /** `total` is what has been found so far. */
  growing: boolean
}

export interface Sort {
  column: string
  descending: boolean
}

export const comparisons = ['=', '!=', '<', '<=', '>', '>=', '~'] as const

/** Without a column, it is text that any cell may contain. */
export interface Condition {
  column?: string
  comparison: (typeof comparisons)[number]
  operand: string
  /** The operand is text, even if it looks like a number. */
  isQuoted: boolean
}

/** Which records are shown, and in what order. */
export interface Arrangement {
  sort: Sort | null
  filter: Condition[]
}

export const exportForms = ['csv', 'json'] as const
export type ExportForm = (typeof exportForms)[number]

/** The columns met so far, in the order of meeting. */
export class Columns {
  /** Some were left out, past the limit. */
  isCut = false
  private readonly byName = new Map<string, Column>()

  get all(): Column[] {
    const rank = ({ name }: Column): number => (name === indexColumn ? 0 : name === nameColumn ? 1 : 2)
    return [...this.byName.values()].sort((a, b) => rank(a) - rank(b))
  }

  add(column: Column): void {
    const known = this.byName.get(column.name)
    if (known) {
      known.isNumeric ||= column.isNumeric
      known.width = Math.max(known.width, column.width)
      known.meaningWidth = Math.max(known.meaningWidth, column.meaningWidth)
    } else if (this.byName.size < tableLimits.columns) this.byName.set(column.name, { ...column })
    else this.isCut = true
  }
}
