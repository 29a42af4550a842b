<script setup lang="ts">
import { ChartLine, Download, ListFilter, X } from '@lucide/vue'
import { computed, ref, useId, useTemplateRef, watch } from 'vue'
import { exportTable } from '@shared/bridge/table'
import { formatCount, plural } from '@shared/display'
import { errorMessage } from '@shared/errors'
import { exportForms, indexColumn, tableLimits, type ExportForm, type NamedTable } from '@shared/table'
import { parseFilter } from '@shared/table-filter'
import { openContextMenu } from '../../app/context-menu'
import { useDocumentContext } from '../../app/document-context'
import { useLayout } from '../../app/layout'
import { tellOutcome } from '../../app/messages'
import { runTask } from '../../app/tasks'
import IconButton from '../../ui/IconButton.vue'
import { columnActions } from './column-actions'
import ColumnPlot from './ColumnPlot.vue'
import RecordGrid from './RecordGrid.vue'
import { tableStateOf } from './state'
import { useCellCursor } from './use-cell-cursor'
import { useTable } from './use-table'

/** It is remade for each table. Its slot is the first of its controls. */
const props = defineProps<{ parser: string; table: NamedTable }>()
const emit = defineEmits<{
  /** After an edit, its path leads to other records or to none. */
  strayed: []
}>()

const context = useDocumentContext()
const layout = useLayout()
const state = tableStateOf(context.document)
const live = useTable(context.document, props.parser, props.table)
const cursor = useCellCursor(context, live)
const actions = columnActions(context, live, cursor, applyFilter)
const grid = useTemplateRef('grid')
const filterField = useTemplateRef('filterField')
const statusId = useId()
const filterError = ref('')

// The panel has the keyboard from the moment that it is asked for, and hands it on once there are rows to steer.
watch(
  [grid, () => layout.panelRequestCount],
  () => document.activeElement?.matches('[role=tabpanel], body') && grid.value?.focus(),
  { flush: 'post' },
)

watch(
  () => live.names,
  (names) => `${names}` === `${props.table.names}` || emit('strayed'),
)

function applyFilter(text = state.filterText): void {
  state.filterText = text
  try {
    state.filter = parseFilter(text, live.columns)
    filterError.value = ''
  } catch (error) {
    filterError.value = errorMessage(error)
  }
}

function leaveFilter(event: KeyboardEvent): void {
  event.preventDefault()
  if (state.filterText) applyFilter('')
  else grid.value?.focus()
}

const example = computed(() => {
  const column = live.columns.find(({ name, isNumeric }) => isNumeric && name !== indexColumn)
  return column ? `Filter by text, or ${column.name} > 100` : 'Filter by text'
})

const status = computed(() => {
  const { size, count, isFiltered, isCut } = live
  const records = plural(size.total, 'record') + (size.growing ? ' so far' : '')
  const rows = isFiltered ? `${formatCount(count)} of ${records}` : records
  return isCut ? `${rows} · first ${tableLimits.columns} columns` : rows
})

async function exportAs(form: ExportForm): Promise<void> {
  const title = live.names?.at(-1)?.slice(0, 30) ?? 'records'
  const args = { ...live.subject, order: live.order, form, title }
  const { name, rows, notes } = await runTask('Exporting table', exportTable, args)
  tellOutcome(`Exported ${plural(rows, 'row')} to ${name}.`, notes)
}

function showExports(event: MouseEvent): void {
  const { left, bottom } = (event.currentTarget as Element).getBoundingClientRect()
  const choices = exportForms.map((form) => ({
    label: `Export as ${form.toUpperCase()}…`,
    run: () => exportAs(form),
  }))
  openContextMenu({ x: left, y: bottom }, [choices])
}
</script>

<template>
  <div class="stack table-panel">
    <div class="controls">
      <slot :names="live.names" />
      <div class="filter">
        <ListFilter aria-hidden="true" />
        <input
          ref="filterField"
          v-model="state.filterText"
          class="mono"
          aria-label="Filter"
          title="Text, or a column with = != < <= > >= or ~ and a value. Join several with “and”. Enter applies it."
          spellcheck="false"
          :placeholder="example"
          :aria-invalid="Boolean(filterError)"
          :aria-describedby="statusId"
          @input="state.filterText ? (filterError = '') : applyFilter()"
          @keydown.enter="$event.isComposing || applyFilter()"
          @keydown.down.prevent="grid?.focus()"
          @keydown.esc="leaveFilter"
        />
        <IconButton
          v-if="state.filterText"
          :icon="X"
          label="Clear filter"
          @click="(applyFilter(''), filterField?.focus())"
        />
      </div>
      <p :id="statusId" class="row grow outcome" role="status" :aria-busy="live.size.growing">
        <span v-if="filterError || cursor.editing?.error" class="error-text">
          {{ cursor.editing?.error ?? filterError }}
        </span>
        <template v-else-if="live.arrangeError && !live.error">
          <span class="error-text">Not sorted or filtered. {{ live.arrangeError }}</span>
          <button type="button" class="button small" @click="live.retry">Try Again</button>
        </template>
        <template v-else-if="live.work">
          <span class="muted">{{ live.work.label }}…</span>
          <progress :value="live.work.fraction" aria-hidden="true" />
        </template>
        <span v-else-if="live.names" class="muted">{{ status }}</span>
      </p>
      <div class="row tools">
        <IconButton
          :icon="ChartLine"
          label="Plot a column"
          hint="P"
          :aria-pressed="state.plotted !== null"
          :disabled="!state.plotted && !actions.plottable()"
          @click="state.plotted = state.plotted ? null : (actions.plottable() ?? null)"
        />
        <IconButton
          :icon="Download"
          label="Export table"
          aria-haspopup="menu"
          :disabled="!live.names || live.work !== null"
          @click="showExports"
        />
      </div>
    </div>
    <div v-if="live.error" class="empty-state views">
      <p>The records were not read. {{ live.error }}</p>
      <button type="button" class="button" @click="live.retry">Try Again</button>
    </div>
    <p v-else-if="!live.names" class="empty-state views">Reading the records…</p>
    <p v-else-if="live.columns.length === 0" class="empty-state views">This list has no records.</p>
    <div v-else class="views">
      <RecordGrid
        ref="grid"
        :table="live"
        :cursor="cursor"
        :actions="actions"
        :plotted="state.plotted"
        @filter="filterField?.select()"
      />
      <ColumnPlot
        v-if="state.plotted && live.count > 0"
        :table="live"
        :column="state.plotted"
        :current="cursor.row"
        @choose="cursor.moveTo($event, state.plotted)"
      />
    </div>
  </div>
</template>

<style scoped>
.controls {
  flex-wrap: nowrap;
  padding: 4px 6px 4px 10px;
}
.filter {
  position: relative;
  display: flex;
  flex: 0 1 320px;
  align-items: center;
}
.filter input.mono {
  width: 100%;
  padding-inline: 27px;
  text-overflow: ellipsis;
}
.filter > svg {
  position: absolute;
  left: 7px;
  color: var(--text-faint);
  pointer-events: none;
}
.filter > button {
  position: absolute;
  right: 0;
}
.outcome {
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  line-height: 13px;
}
progress {
  width: 80px;
  height: 10px;
  accent-color: var(--accent);
}
.tools {
  gap: 2px;
}
.views {
  display: flex;
  flex: 1;
  min-height: 0;
  border-top: 1px solid var(--border);
}
</style>
