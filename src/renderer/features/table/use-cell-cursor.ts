import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { editField } from '@shared/bridge/structure'
import { locateCell, readCell } from '@shared/bridge/table'
import { printable } from '@shared/display'
import { errorMessage } from '@shared/errors'
import type { FieldView } from '@shared/structure'
import { indexColumn, type Column } from '@shared/table'
import { call } from '../../app/bridge'
import { noteChosen, spotOf } from '../../app/chosen-field'
import type { DocumentContext } from '../../app/document-context'
import { editRefusal } from '../../app/editing'
import { showInfo } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useLatest } from '../../app/use-latest'
import type { LiveTable } from './use-table'

export interface CellCursor {
  /** -1 is the heading, where it rests while the document's cursor is in no row. */
  readonly row: number
  readonly column: Column | undefined
  /** Grows when the cell should be scrolled into sight. */
  readonly revealCount: number
  readonly editing: { text: string; error?: string } | null
  /** Also selects the cell's bytes, or the record's for an empty cell. */
  moveTo(row: number, column?: string): Promise<void>
  edit(): Promise<void>
  commit(text: string): Promise<void>
  stopEditing(): void
}

/** The current cell, which leads and follows the selection. */
export function useCellCursor(context: DocumentContext, table: LiveTable): CellCursor {
  const { document } = context
  const row = ref(-1)
  const columnName = ref(indexColumn)
  const column = computed(
    () => table.columns.find(({ name }) => name === columnName.value) ?? table.columns[0],
  )
  const revealCount = ref(0)
  const editing = shallowRef<{ field: FieldView; version: number; text: string; error?: string } | null>(null)

  const place = computed(() => JSON.stringify([spotOf(context.view), document.stamp, table.order]))
  /** The place that the table moved the selection to itself, which needs no looking up. */
  const ownPlace = ref('')
  let moves = 0
  let arrangement = table.arrangement
  let choseHeading = false

  useLatest(
    () => (table.names && place.value !== ownPlace.value ? place.value : null),
    async (signal) => {
      const args = { ...table.subject, order: table.order, spot: spotOf(context.view) }
      const movesBefore = moves
      ownPlace.value = ''
      const found = await call(locateCell, args, { signal })
      if (moves !== movesBefore) return
      // A new sort or filter shows its first rows, and one that was asked for at the heading stays there.
      const isRearranged = arrangement !== table.arrangement
      arrangement = table.arrangement
      if (isRearranged && choseHeading) return
      choseHeading = false
      row.value = found?.row ?? -1
      if (found && !isRearranged) {
        columnName.value = found.column ?? columnName.value
        revealCount.value++
      }
    },
    { delayMs: 30 },
  )

  async function moveTo(to: number, name = columnName.value): Promise<void> {
    const { view } = context
    const move = ++moves
    arrangement = table.arrangement
    choseHeading = to < 0
    row.value = to
    columnName.value = name
    editing.value = null
    revealCount.value++
    const cells = to < 0 ? undefined : (await table.fetchRow(to))?.cells
    const cell = cells?.get(name) ?? cells?.get(indexColumn)
    if (!cell || move !== moves) return
    view.place(cell.offset, { offset: cell.offset, length: cell.length })
    noteChosen(view, cell)
    ownPlace.value = place.value
  }

  async function edit(): Promise<void> {
    const [move, name, { version }] = [moves, column.value?.name, context.tab]
    const refusal = editRefusal(context.view)
    if (refusal) return showInfo(refusal)
    const record = row.value < 0 ? undefined : await table.fetchRow(row.value)
    if (!record || name === undefined) return
    const field = await call(readCell, { ...table.subject, index: record.index, column: name })
    if (move !== moves || version !== context.tab.version) return
    if (field?.editText !== undefined) editing.value = { field, version, text: field.editText }
    else
      showInfo(
        field ? `${printable(name)} cannot be edited as a value.` : `This record has no ${printable(name)}.`,
      )
  }

  async function commit(text: string): Promise<void> {
    const edit = editing.value
    if (!edit) return
    const { id, parser } = table.subject
    try {
      if (text !== edit.text)
        await runTask('Editing field', editField, {
          id,
          parser,
          version: edit.version,
          path: edit.field.path,
          text,
        })
      editing.value = null
    } catch (error) {
      if (editing.value) editing.value = { ...edit, error: errorMessage(error) }
    }
  }

  // The editor must not stay over a cell that has become another.
  watch([() => document.stamp, () => table.order, row, columnName], () => (editing.value = null))

  return reactive({
    row,
    column,
    revealCount,
    editing,
    moveTo,
    edit,
    commit,
    stopEditing: () => void (editing.value = null),
  })
}
