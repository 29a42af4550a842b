import { readCell } from '@shared/bridge/table'
import { indexColumn } from '@shared/table'
import { quoted } from '@shared/table-filter'
import { call } from '../../app/bridge'
import type { MenuChoice } from '../../app/context-menu'
import type { DocumentContext } from '../../app/document-context'
import { editRefusal } from '../../app/editing'
import { tableStateOf } from './state'
import type { CellCursor } from './use-cell-cursor'
import type { LiveTable } from './use-table'

/** What can be done with the current cell and its column. */
export interface ColumnActions {
  /** Steps through ascending, descending and the file's order. */
  cycleSort(): void
  togglePlot(): void
  /** The current column if it has numbers, or else the first that has. */
  plottable(): string | undefined
  menu(): Promise<MenuChoice[][]>
}

export function columnActions(
  context: DocumentContext,
  table: LiveTable,
  cursor: CellCursor,
  applyFilter: (text: string) => void,
): ColumnActions {
  const state = tableStateOf(context.document)
  const current = (): string => cursor.column?.name ?? indexColumn

  function sortBy(descending: boolean | null): void {
    const column = current()
    const isFileOrder = descending === null || (column === indexColumn && !descending)
    state.sort = isFileOrder ? null : { column, descending }
  }

  function cycleSort(): void {
    if (state.sort?.column === current()) sortBy(state.sort.descending ? null : true)
    else sortBy(current() === indexColumn && !state.sort)
  }

  function togglePlot(): void {
    if (state.plotted === current()) state.plotted = null
    else if (cursor.column?.isNumeric) state.plotted = current()
  }

  async function filterByValue(index: number): Promise<void> {
    const column = current()
    const field = await call(readCell, { ...table.subject, index, column })
    if (!field) return
    const { raw, value = '' } = field
    const isNumber = raw !== undefined && typeof raw !== 'string' && /^[\w.+-]+$/.test(value)
    const name = /^[\w.#]+( \d[\w.]*)?$/.test(column) ? column : quoted(column)
    const condition = `${name} = ${isNumber ? value : quoted(value)}`
    applyFilter(state.filterText.trim() ? `${state.filterText.trim()} and ${condition}` : condition)
  }

  async function menu(): Promise<MenuChoice[][]> {
    const record = cursor.row < 0 ? undefined : await table.fetchRow(cursor.row)
    const cell = record?.cells.get(current())
    const isEditable = Boolean(cell?.isEditable) && !editRefusal(context.view)
    return [
      record
        ? [
            { label: 'Edit Value', keys: 'Enter', enabled: isEditable, run: cursor.edit },
            { label: 'Filter by This Value', enabled: Boolean(cell), run: () => filterByValue(record.index) },
          ]
        : [],
      [
        { label: 'Sort Ascending', keys: 'S', run: () => sortBy(false) },
        { label: 'Sort Descending', run: () => sortBy(true) },
        { label: 'Restore File Order', enabled: state.sort !== null, run: () => sortBy(null) },
      ],
      [
        {
          label: state.plotted === current() ? 'Close Plot' : 'Plot Column',
          keys: 'P',
          enabled: cursor.column?.isNumeric,
          run: togglePlot,
        },
      ],
    ]
  }

  const plottable = (): string | undefined =>
    [cursor.column, ...table.columns].find((column) => column?.isNumeric && column.name !== indexColumn)?.name

  return { cycleSort, togglePlot, plottable, menu }
}
