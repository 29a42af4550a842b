<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Plot } from '@shared/bridge/range-views'
import { clamp } from '@shared/range'
import { plotHeight, plotPath, plotY } from './plot-path'

/** Draws `count` elements from `first`. A click or an arrow key chooses one, and a drag zooms. */
const { plot, first, count, current } = defineProps<{
  plot: Plot
  first: number
  count: number
  current: number
}>()
const emit = defineEmits<{
  choose: [index: number]
  zoomTo: [first: number, count: number]
  zoomBy: [factor: number]
}>()

/** In parts of the width. A shorter drag is a click. */
const shortestDrag = 0.01
const drag = ref<{ from: number; to: number } | null>(null)
const columns = computed(() => plot.lows.length)
const path = computed(() => plotPath(plot))
const zeroY = computed(() => plotY(0, Number(plot.statistics?.min), Number(plot.statistics?.max)))
const isInSight = computed(() => current >= first && current < first + count)

const indexAt = (part: number): number => first + Math.min(count - 1, Math.floor(part * count))

function partAt(event: PointerEvent): number {
  const { left, width } = (event.currentTarget as Element).getBoundingClientRect()
  return clamp((event.clientX - left) / width, 0, 1)
}

function press(event: PointerEvent): void {
  if (event.button !== 0) return
  ;(event.currentTarget as Element).setPointerCapture(event.pointerId)
  drag.value = { from: partAt(event), to: partAt(event) }
}

function release(): void {
  if (!drag.value) return
  const [low, high] = [drag.value.from, drag.value.to].sort((a, b) => a - b)
  if (high - low < shortestDrag) emit('choose', indexAt(drag.value.from))
  else emit('zoomTo', indexAt(low), indexAt(high) - indexAt(low) + 1)
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return
  const step = Math.ceil(count / columns.value)
  const from = isInSight.value ? current : first
  const index = {
    ArrowLeft: from - step,
    ArrowRight: from + step,
    PageUp: from - Math.ceil(count / 10),
    PageDown: from + Math.ceil(count / 10),
    Home: first,
    End: first + count - 1,
  }[event.key]
  const factor = { '+': 1 / 4, '=': 1 / 4, '-': 4 }[event.key]
  if (index !== undefined) emit('choose', index)
  else if (factor) emit('zoomBy', factor)
  else return
  event.preventDefault()
}
</script>

<template>
  <div
    class="surface"
    role="slider"
    tabindex="0"
    aria-label="Plot"
    :aria-valuemin="first"
    :aria-valuemax="first + count - 1"
    :aria-valuenow="isInSight ? current : first"
    @keydown="onKey"
    @pointerdown="press"
    @pointermove="drag && (drag.to = partAt($event))"
    @pointerup="release"
    @lostpointercapture="drag = null"
  >
    <svg :viewBox="`0 0 ${columns} ${plotHeight}`" preserveAspectRatio="none" aria-hidden="true">
      <path v-if="zeroY >= 0 && zeroY <= plotHeight" class="zero" :d="`M0 ${zeroY}H${columns}`" />
      <path class="band" :d="path" />
      <path v-if="count <= 64" class="dots" :d="path.replace(/[ML]([^LZ]+)Z?/g, 'M$1h0')" />
    </svg>
    <div v-if="isInSight" class="cursor" :style="{ left: `${(100 * (current - first + 0.5)) / count}%` }" />
    <div
      v-if="drag"
      class="dragged"
      :style="{
        left: `${100 * Math.min(drag.from, drag.to)}%`,
        width: `${100 * Math.abs(drag.to - drag.from)}%`,
      }"
    />
  </div>
</template>

<style scoped>
.surface {
  position: relative;
  flex: 1;
  min-height: 0;
  margin: 0 10px;
  border: 1px solid var(--border);
  border-radius: 3px;
  background: var(--surface);
  cursor: crosshair;
}
svg {
  position: absolute;
  top: 6px;
  width: 100%;
  height: calc(100% - 12px);
  overflow: visible;
}
path {
  stroke-linecap: round;
  stroke-linejoin: round;
  vector-effect: non-scaling-stroke;
}
.zero {
  stroke: var(--border-strong);
  stroke-dasharray: 2 4;
}
.band {
  fill: color-mix(in srgb, var(--hue-1) 35%, transparent);
  stroke: var(--hue-1);
}
.dots {
  stroke: var(--hue-1);
  stroke-width: 5;
}
.cursor,
.dragged {
  position: absolute;
  inset-block: 0;
}
.cursor {
  border-left: 1px solid var(--edited);
}
.dragged {
  background: color-mix(in srgb, var(--accent) 20%, transparent);
}
</style>
