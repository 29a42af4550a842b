<script setup lang="ts">
import { ZoomIn, ZoomOut } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { binRange, byteClasses, entropyOf, isSampled } from '@shared/analysis/profile'
import { formatSize } from '@shared/display'
import { clamp, rangeEnd, type ByteRange } from '@shared/range'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import BinChart from './BinChart.vue'
import ByteHistogram from './ByteHistogram.vue'
import { chartWidth, classAreas, classColors, describeBin, entropyArea } from './chart-paths'
import { useProfile } from './use-profile'

const shortestRange = 16

const context = useDocumentContext()
const zoomed = ref<ByteRange | null>(null)
const pointed = ref<string | null>(null)
watch(
  () => context.document.id,
  () => (zoomed.value = null),
)

const size = computed(() => context.tab.size)
const range = computed(() => {
  const length = Math.min(size.value, zoomed.value?.length ?? Infinity)
  return { offset: clamp(zoomed.value?.offset ?? 0, 0, size.value - length), length }
})
const isWhole = computed(() => range.value.length === size.value)
const { latest, readAll } = useProfile(range, { binCount: 1024, readLimit: 256 << 20, delayMs: 60 })
const profile = computed(() => (latest.value?.bytesRead ? latest.value : null))
const entropyPath = computed(() => (profile.value ? entropyArea(profile.value) : ''))
const classPaths = computed(() => (profile.value ? classAreas(profile.value) : []))
const cursorX = computed(
  () => profile.value && (context.view.cursor + 0.5 - profile.value.range.offset) / profile.value.binLength,
)

const place = (offset: number): string => context.view.addresses.format(offset)
const bytesOf = (bin: number): ByteRange => (profile.value ? binRange(profile.value, bin) : range.value)
const describe = (bin: number): string =>
  profile.value ? `${place(bytesOf(bin).offset)}: ${describeBin(profile.value, bin)}` : ''

const summary = computed(() => {
  if (!profile.value) return ''
  const { range, bytesRead, histogram } = profile.value
  const entropy = `${entropyOf(histogram).toFixed(3)} bits a byte`
  return isSampled(profile.value)
    ? `Sampled: ${formatSize(bytesRead)} of ${formatSize(range.length)}, about ${entropy}`
    : `${formatSize(range.length)}, ${entropy}`
})

function zoom(factor: number, around = 0.5): void {
  const { offset, length: before } = range.value
  const length = Math.max(shortestRange, Math.round(before * factor))
  zoomed.value =
    length < size.value ? { offset: Math.round(offset + around * (before - length)), length } : null
}

function zoomToBins(first: number, last: number): void {
  const { offset } = bytesOf(first)
  zoomed.value = { offset, length: Math.max(shortestRange, rangeEnd(bytesOf(last)) - offset) }
}

function zoomToSelection(): void {
  zoomed.value = { ...context.view.range }
}
</script>

<template>
  <p v-if="size === 0" class="empty-state">This document is empty. Add bytes to see their entropy.</p>
  <div v-else class="stack entropy-panel" :aria-busy="latest.loading">
    <div class="controls">
      <div class="row zooms">
        <IconButton
          :icon="ZoomIn"
          label="Zoom in"
          hint="wheel, or drag over the plot"
          :disabled="range.length <= shortestRange"
          @click="zoom(1 / 4)"
        />
        <IconButton :icon="ZoomOut" label="Zoom out" :disabled="isWhole" @click="zoom(4)" />
      </div>
      <button type="button" class="button small" :disabled="isWhole" @click="zoomed = null">
        Whole File
      </button>
      <button type="button" class="button small" :disabled="!context.view.selection" @click="zoomToSelection">
        Selection
      </button>
      <span class="summary" role="status">{{ summary }}</span>
      <button
        v-if="profile && isSampled(profile)"
        type="button"
        class="button small"
        :disabled="latest.loading"
        @click="readAll"
      >
        Read Every Byte
      </button>
      <span class="grow truncate muted pointed">{{ pointed }}</span>
    </div>
    <p v-if="latest.error" class="empty-state error-text" role="alert">{{ latest.error }}</p>
    <p v-else-if="!profile" class="empty-state">Measuring…</p>
    <div v-else class="charts">
      <div class="scale mono muted" aria-hidden="true"><span>8</span><span>4</span><span>0</span></div>
      <div class="stack plot">
        <BinChart
          class="grow"
          label="Entropy plot"
          :width="chartWidth(profile)"
          :describe="describe"
          @choose="context.view.goTo(bytesOf($event).offset)"
          @span="zoomToBins"
          @zoom="zoom"
          @point="pointed = $event"
        >
          <path class="rules" :d="[0.25, 0.5, 0.75].map((y) => `M0 ${y}H${chartWidth(profile!)}`).join('')" />
          <path class="entropy" :d="entropyPath" />
          <path class="cursor" :d="`M${cursorX} 0V1`" />
        </BinChart>
        <svg
          class="classes"
          :viewBox="`0 0 ${chartWidth(profile)} 1`"
          preserveAspectRatio="none"
          aria-hidden="true"
        >
          <path v-for="{ path, color } in classPaths" :key="color" :d="path" :fill="color" />
        </svg>
        <div class="row axis muted">
          <span class="mono">{{ place(profile.range.offset) }}</span>
          <span class="row legend">
            <span
              v-for="(name, index) in byteClasses"
              :key="name"
              :style="{ '--swatch': classColors[index] }"
              >{{ name }}</span
            >
          </span>
          <span class="mono">{{ place(rangeEnd(profile.range)) }}</span>
        </div>
      </div>
      <ByteHistogram :profile="profile" @point="pointed = $event" />
    </div>
  </div>
</template>

<style scoped>
.controls {
  flex-wrap: nowrap;
  gap: 6px;
  padding-block: 4px;
}
.zooms {
  gap: 0;
}
.summary {
  margin-left: 6px;
  white-space: nowrap;
}
.pointed {
  text-align: right;
}
.charts {
  display: flex;
  flex: 1;
  min-height: 0;
  padding: 0 10px;
}
.scale {
  display: flex;
  flex-direction: column;
  justify-content: space-between;
  padding: 0 5px 38px 0;
  line-height: 1;
}
.plot {
  flex: 2.4;
  margin-right: 14px;
}
.plot path {
  vector-effect: non-scaling-stroke;
}
.rules {
  stroke: var(--border);
}
.entropy {
  fill: color-mix(in srgb, var(--hue-3) 22%, transparent);
  stroke: var(--hue-3);
}
.cursor {
  stroke: var(--accent);
  stroke-dasharray: 3 2;
}
.classes {
  flex: none;
  width: 100%;
  height: 12px;
  margin-top: 2px;
  padding: 0 1px;
  opacity: 0.6;
}
.axis {
  justify-content: space-between;
  height: 24px;
  font-size: 12px;
}
.legend {
  gap: 10px;
}
.legend span::before {
  display: inline-block;
  width: 8px;
  height: 8px;
  margin-right: 4px;
  border-radius: 2px;
  background: var(--swatch);
  content: '';
}
</style>
