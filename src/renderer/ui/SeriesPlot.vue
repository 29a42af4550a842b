<script setup lang="ts">
import { ZoomIn, ZoomOut } from '@lucide/vue'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Plot } from '@shared/bridge/range-views'
import { formatCount } from '@shared/display'
import { clamp } from '@shared/range'
import { float64Text } from '@shared/values/float-text'
import type { NumberValue } from '@shared/values/numbers'
import { useLatest } from '../app/use-latest'
import IconButton from './IconButton.vue'
import PlotSurface from './PlotSurface.vue'

export interface PlotPart {
  first: number
  count: number
  readsAll: boolean
}

export type FormattedPlot = Plot & { format(value: NumberValue): string }

/** A plot of a series of numbers, with its figures and its zoom. */
const { total, current, series, stamp, load, words } = defineProps<{
  total: number
  current: number
  /** The zoom starts afresh when this changes. */
  series: string
  /** The plot is made again when this changes. */
  stamp: string
  load: (part: PlotPart, signal: AbortSignal) => Promise<FormattedPlot>
  /** `items` is a plural noun, `gaps` says what those without a point are, and `advice` what to try if none has one. */
  words: { items: string; gaps: string; advice: string }
}>()
const emit = defineEmits<{ choose: [index: number] }>()

const fewestShown = 8
const zoom = shallowRef({ first: 0, count: Infinity })
const count = computed(() => Math.min(zoom.value.count, total))
const first = computed(() => clamp(zoom.value.first, 0, total - count.value))
const key = computed(() => `${stamp} ${series} ${first.value} ${count.value}`)
/** Reading every element is asked for one plot at a time, so that an edit does not start it again. */
const readsAllOf = ref<string | null>(null)

watch(
  () => series,
  () => zoomTo(0, Infinity),
)
watch(
  () => current,
  () => {
    if (current >= 0 && (current < first.value || current >= first.value + count.value)) zoomBy(1, current)
  },
)

const plot = useLatest(
  () => `${key.value} ${readsAllOf.value === key.value}`,
  async (signal) => {
    const part = { first: first.value, count: count.value, readsAll: readsAllOf.value === key.value }
    return { ...part, ...(await load(part, signal)) }
  },
  { delayMs: 30 },
)

// A full read that was cancelled falls back to the sample.
watch(
  () => plot.error,
  (error) => error && (readsAllOf.value = null),
)

function zoomTo(start: number, length: number): void {
  zoom.value = { first: start, count: Math.max(fewestShown, length) }
}

function zoomBy(factor: number, wanted = current): void {
  const centre = wanted >= 0 ? wanted : first.value + count.value / 2
  const length = Math.max(fewestShown, Math.ceil(count.value * factor))
  zoomTo(Math.floor(centre - length / 2), length)
}

const summary = computed(() => {
  if (!plot.value) return []
  const { statistics, notFinite, format } = plot.value
  const parts = statistics
    ? [
        `min ${format(statistics.min)}`,
        `max ${format(statistics.max)}`,
        `mean ${float64Text(Number(statistics.mean.toPrecision(6)))}`,
      ]
    : []
  if (notFinite > 0) parts.push(`${formatCount(notFinite)} ${words.gaps}`)
  return parts
})
</script>

<template>
  <div class="stack plot" :aria-busy="plot.loading">
    <p class="muted selectable summary">
      <slot />
      <span v-for="(part, index) in summary" :key="index">{{ part }}</span>
    </p>
    <p v-if="plot.error" class="empty-state">{{ plot.error }} {{ words.advice }}</p>
    <p v-else-if="!plot.value" class="empty-state">Plotting…</p>
    <p v-else-if="!plot.value.statistics" class="empty-state">
      None of the {{ words.items }} has a finite number. {{ words.advice }}
    </p>
    <PlotSurface
      v-else
      :plot="plot.value"
      :first="plot.value.first"
      :count="plot.value.count"
      :current="current"
      @choose="emit('choose', clamp($event, 0, total - 1))"
      @zoom-to="zoomTo"
      @zoom-by="zoomBy"
    />
    <div class="row foot">
      <span class="grow truncate muted"
        >{{ formatCount(first) }} to {{ formatCount(first + count - 1) }}</span
      >
      <button
        v-if="plot.value && plot.value.examined < plot.value.count"
        type="button"
        class="button small"
        :title="`The plot and its figures come from ${formatCount(plot.value.examined)} of the ${words.items}`"
        :disabled="plot.loading"
        @click="readsAllOf = key"
      >
        Sampled: read all
      </button>
      <IconButton
        :icon="ZoomIn"
        label="Zoom in"
        hint="or drag across the plot"
        :disabled="count <= fewestShown"
        @click="zoomBy(1 / 4)"
      />
      <IconButton
        :icon="ZoomOut"
        :label="`Show all ${words.items}`"
        :disabled="count === total"
        @click="zoomTo(0, Infinity)"
      />
    </div>
  </div>
</template>

<style scoped>
.plot {
  font-size: 12px;
}
.summary {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  gap: 0 14px;
  min-height: 24px;
  padding: 3px 10px;
}
.foot {
  flex: none;
  gap: 2px;
  padding: 0 6px 0 10px;
}
</style>
