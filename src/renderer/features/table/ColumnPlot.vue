<script setup lang="ts">
import { computed } from 'vue'
import { plotColumn } from '@shared/bridge/table'
import { printable } from '@shared/display'
import { float64Text } from '@shared/values/float-text'
import type { NumberValue } from '@shared/values/numbers'
import { useDocumentContext } from '../../app/document-context'
import { runTask } from '../../app/tasks'
import SeriesPlot, { type FormattedPlot, type PlotPart } from '../../ui/SeriesPlot.vue'
import type { LiveTable } from './use-table'

const { table, column } = defineProps<{ table: LiveTable; column: string; current: number }>()
defineEmits<{ choose: [row: number] }>()

const context = useDocumentContext()
const words = { items: 'rows', gaps: 'without a number', advice: 'Try another column.' }

/** While records are still being counted, the plot is made again only when they have doubled. */
const total = computed(() => (table.size.growing ? 2 ** Math.floor(Math.log2(table.count)) : table.count))

const format = (value: NumberValue): string =>
  typeof value === 'bigint' ? String(value) : float64Text(value)

async function load(part: PlotPart, signal: AbortSignal): Promise<FormattedPlot> {
  const args = { ...table.subject, order: table.order, column, ...part }
  return { format, ...(await runTask('Plotting', plotColumn, args, { signal })) }
}
</script>

<template>
  <SeriesPlot
    class="column-plot"
    :total="total"
    :current="current"
    :series="`${table.arrangement} ${column}`"
    :stamp="`${context.document.stamp} ${table.order}`"
    :load="load"
    :words="words"
    @choose="$emit('choose', $event)"
  >
    <b class="truncate">{{ printable(column) }}</b>
  </SeriesPlot>
</template>

<style scoped>
.column-plot {
  flex: 0 0 clamp(300px, 34%, 640px);
  border-left: 1px solid var(--border);
}
b {
  color: var(--text);
  font-weight: 600;
}
</style>
