<script setup lang="ts">
import { ArrowDown, ArrowUp } from '@lucide/vue'
import { useElementSize } from '@vueuse/core'
import { computed, nextTick, toRef, useId, useTemplateRef, watch } from 'vue'
import { printable } from '@shared/display'
import { clamp } from '@shared/range'
import { indexColumn, type Column } from '@shared/table'
import { openContextMenu } from '../../app/context-menu'
import { showError } from '../../app/messages'
import RowScrollbar from '../../ui/RowScrollbar.vue'
import { useRowWindow } from '../../ui/use-row-window'
import CellEditor from './CellEditor.vue'
import type { ColumnActions } from './column-actions'
import type { CellCursor } from './use-cell-cursor'
import type { LiveTable } from './use-table'

const { table, cursor, actions } = defineProps<{
  table: LiveTable
  cursor: CellCursor
  actions: ColumnActions
  plotted: string | null
}>()
const emit = defineEmits<{ filter: [] }>()

const rowHeight = 20
/** In characters. The rest of a longer text is in its tooltip. */
const widest = { heading: 28, value: 32, meaning: 18 }

const id = useId()
const grid = useTemplateRef('grid')
const body = useTemplateRef('body')
const { height } = useElementSize(body)
const { width } = useElementSize(grid)
const { top, visible, start, end, reveal } = useRowWindow(
  () => table.count,
  () => height.value / rowHeight,
  toRef(() => cursor.row),
)
watch([start, end], () => table.show(start.value, end.value), { immediate: true })
watch(
  () => table.arrangement,
  () => (top.value = 0),
)

/** A value and its meaning each have a width of their own, so that digits line up. */
function widthsOf({ name, width, meaningWidth }: Column): Record<string, string> {
  const value = name === indexColumn ? String(table.size.total).length : Math.min(width, widest.value)
  const meaning = meaningWidth && Math.min(meaningWidth, widest.meaning) + 1
  const whole = Math.max(value + meaning, Math.min(name.length, widest.heading) + 2)
  return { width: `calc(${whole}ch + 18px)`, '--meaning': `${meaning}ch` }
}

const columns = computed(() => table.columns.map((column) => ({ ...column, style: widthsOf(column) })))
const columnIndex = computed(() => table.columns.findIndex(({ name }) => name === cursor.column?.name))
const rows = computed(() =>
  Array.from({ length: end.value - start.value }, (_, at) => {
    const cells = table.rowAt(start.value + at)?.cells
    return { row: start.value + at, cells: table.columns.map(({ name }) => cells?.get(name)) }
  }),
)
const cellId = (row: number, column: number): string => `${id}-${row}-${column}`
const isDrawn = computed(() => cursor.row < 0 || (cursor.row >= start.value && cursor.row < end.value))
const sortOf = (name: string): 'ascending' | 'descending' | undefined =>
  table.sort?.column === name ? (table.sort.descending ? 'descending' : 'ascending') : undefined

function revealColumn(): void {
  const [view, heading] = [grid.value, document.getElementById(cellId(-1, columnIndex.value))]
  if (!view || !heading) return
  const pinned = document.getElementById(cellId(-1, 0))?.offsetWidth ?? 0
  const least = heading.offsetLeft + heading.offsetWidth - view.clientWidth
  view.scrollLeft = Math.min(Math.max(view.scrollLeft, least), heading.offsetLeft - pinned)
}

async function revealCell(): Promise<void> {
  reveal(cursor.row)
  await nextTick()
  revealColumn()
}
watch(() => cursor.revealCount, revealCell)
watch(width, revealColumn)

const focus = (): void => grid.value?.focus({ preventScroll: true })

// The editor's place is about to go, and the keyboard must not fall to the page.
watch(
  () => cursor.editing === null || !isDrawn.value,
  (closes) => {
    if (!closes) return
    if (document.activeElement?.matches('.cell-editor')) focus()
    cursor.stopEditing()
  },
)

function move(row: number, column = columnIndex.value): Promise<void> {
  const { name } = table.columns[clamp(column, 0, table.columns.length - 1)]
  return cursor.moveTo(clamp(row, -1, table.count - 1), name).catch(showError)
}

async function activate(): Promise<void> {
  if (cursor.row < 0) return actions.cycleSort()
  await revealCell()
  await cursor.edit().catch(showError)
}

function onKey(event: KeyboardEvent): void {
  const { row } = cursor
  const column = columnIndex.value
  const jumps = event.ctrlKey || event.metaKey
  const plain: Record<string, () => unknown> = {
    ArrowDown: () => move(row < 0 ? Math.ceil(top.value) : row + 1),
    ArrowUp: () => move(row - 1),
    ArrowLeft: () => move(row, column - 1),
    ArrowRight: () => move(row, column + 1),
    PageDown: () => move(Math.max(0, row) + visible.value),
    PageUp: () => move(Math.max(0, row - visible.value)),
    Home: () => move(row, 0),
    End: () => move(row, Infinity),
    Enter: activate,
    F2: activate,
    s: actions.cycleSort,
    p: actions.togglePlot,
    '/': () => emit('filter'),
  }
  const far: typeof plain = {
    Home: () => move(0),
    End: () => move(Infinity),
    ArrowUp: () => move(0),
    ArrowDown: () => move(Infinity),
  }
  const act = (jumps ? far : plain)[event.key.length === 1 ? event.key.toLowerCase() : event.key]
  if (!act || event.altKey || event.target !== grid.value) return
  event.preventDefault()
  act()
}

function sortAt(column: number): void {
  void move(-1, column)
  actions.cycleSort()
}

/** The Menu key aims at the grid as a whole, and so means the current cell. */
async function showMenu(event: MouseEvent): Promise<void> {
  const cell = (event.target as Element).closest<HTMLElement>('[aria-colindex]')
  const row = Number(cell?.parentElement?.ariaRowIndex) - 2
  await (cell ? move(row, Number(cell.ariaColIndex) - 1) : revealCell())
  const box = cell
    ? null
    : document.getElementById(cellId(cursor.row, columnIndex.value))?.getBoundingClientRect()
  openContextMenu(box ? { x: box.left, y: box.bottom } : event, await actions.menu())
}

defineExpose({ focus })
</script>

<template>
  <div class="record-grid" @wheel.passive="top += $event.shiftKey ? 0 : $event.deltaY / rowHeight">
    <div
      ref="grid"
      class="mono sheet"
      role="grid"
      tabindex="0"
      aria-label="Table"
      :aria-rowcount="table.size.growing ? -1 : table.count + 1"
      :aria-colcount="columns.length"
      :aria-busy="table.isBusy"
      :aria-activedescendant="isDrawn ? cellId(cursor.row, columnIndex) : undefined"
      @keydown="onKey"
      @contextmenu.prevent="showMenu"
    >
      <div class="line heading" role="row" aria-rowindex="1">
        <div
          v-for="({ name, isNumeric, meaningWidth, style }, at) in columns"
          :id="cellId(-1, at)"
          :key="name"
          class="cell"
          role="columnheader"
          :class="{
            numeric: isNumeric && !meaningWidth,
            lit: at === columnIndex,
            current: at === columnIndex && cursor.row < 0,
            plotted: name === plotted,
          }"
          :style="style"
          :title="`Sort by ${name === indexColumn ? 'record number' : printable(name)}`"
          :aria-colindex="at + 1"
          :aria-sort="sortOf(name)"
          @click="sortAt(at)"
        >
          <span class="truncate">{{ printable(name) }}</span>
          <component
            :is="table.sort?.descending ? ArrowDown : ArrowUp"
            v-if="sortOf(name)"
            aria-hidden="true"
          />
        </div>
      </div>
      <div ref="body" class="body" role="rowgroup">
        <div
          v-for="{ row, cells } in rows"
          :key="row"
          class="line"
          role="row"
          :aria-rowindex="row + 2"
          :aria-selected="row === cursor.row"
          :style="{ height: `${rowHeight}px`, top: `${Math.round((row - top) * rowHeight)}px` }"
        >
          <div
            v-for="(cell, at) in cells"
            :id="cellId(row, at)"
            :key="at"
            class="cell"
            :role="at === 0 ? 'rowheader' : 'gridcell'"
            :class="{
              numeric: columns[at].isNumeric,
              current: row === cursor.row && at === columnIndex,
            }"
            :style="columns[at].style"
            :title="cell && [cell.text, cell.meaning].filter(Boolean).join('\n')"
            :aria-colindex="at + 1"
            :aria-readonly="!cell?.isEditable"
            @click="move(row, at)"
            @dblclick="activate"
          >
            <span v-if="cell?.swatch" class="swatch" :style="{ backgroundColor: cell.swatch }" />
            <span v-if="cell" class="truncate value">{{ cell.text }}</span>
            <span v-if="cell && columns[at].meaningWidth" class="truncate meaning">{{ cell.meaning }}</span>
            <CellEditor
              v-if="cursor.editing && row === cursor.row && at === columnIndex"
              :text="cursor.editing.text"
              :label="printable(columns[at].name)"
              :is-refused="Boolean(cursor.editing.error)"
              @commit="cursor.commit"
              @cancel="cursor.stopEditing"
            />
          </div>
        </div>
      </div>
    </div>
    <p v-if="table.count === 0" class="empty-state">No record matches the filter.</p>
    <RowScrollbar v-model="top" :total="table.count" :visible="visible" />
  </div>
</template>

<style scoped src="./record-grid.css"></style>
