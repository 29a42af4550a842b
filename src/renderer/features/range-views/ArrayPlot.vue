<script setup lang="ts">
import { plotArray, type ArrayLayout } from '@shared/bridge/range-views'
import { subArray } from '@shared/values/array-layout'
import { numberTypes } from '@shared/values/numbers'
import { useDocumentContext } from '../../app/document-context'
import { runTask } from '../../app/tasks'
import SeriesPlot, { type FormattedPlot, type PlotPart } from '../../ui/SeriesPlot.vue'

const { array } = defineProps<{ array: ArrayLayout; current: number }>()
defineEmits<{ choose: [index: number] }>()

const context = useDocumentContext()
const words = { items: 'elements', gaps: 'NaN or infinite', advice: 'Try another type, byte order or range.' }

async function load({ first, count, readsAll }: PlotPart, signal: AbortSignal): Promise<FormattedPlot> {
  const { format } = numberTypes[array.type]
  const args = { id: context.document.id, array: subArray(array, first, count), readsAll }
  return { format, ...(await runTask('Plotting', plotArray, args, { signal })) }
}
</script>

<template>
  <SeriesPlot
    :total="array.count"
    :current="current"
    :series="`${array.offset} ${array.stride} ${array.count}`"
    :stamp="`${context.document.stamp} ${array.type} ${array.byteOrder}`"
    :load="load"
    :words="words"
    @choose="$emit('choose', $event)"
  />
</template>
