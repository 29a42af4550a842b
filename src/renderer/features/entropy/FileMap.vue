<script setup lang="ts">
import { Ellipsis, EqualApproximately } from '@lucide/vue'
import { useElementSize } from '@vueuse/core'
import { computed, ref, useTemplateRef } from 'vue'
import { isSampled } from '@shared/analysis/profile'
import { formatSize } from '@shared/display'
import { clamp } from '@shared/range'
import { openContextMenu } from '../../app/context-menu'
import { useDocumentContext } from '../../app/document-context'
import { chartWidth, classAreas, describeBin, entropyArea } from './chart-paths'
import { useMapMode } from './map-mode'
import MapMarks from './MapMarks.vue'
import { useProfile } from './use-profile'

const context = useDocumentContext()
const { view } = context
const mode = useMapMode()
const track = useTemplateRef('track')
const { height } = useElementSize(track)
const tooltip = ref('')

const size = computed(() => context.tab.size)
const range = computed(() =>
  mode.value === 'hidden' || size.value === 0 ? null : { offset: 0, length: size.value },
)
// The delay keeps the map still, and the workers free, while the user types.
const { latest, readAll } = useProfile(range, { binCount: 256, readLimit: 8 << 20, delayMs: 400 })
const sampled = computed(() => latest.value !== null && isSampled(latest.value))

const areas = computed(() => {
  if (!latest.value) return []
  return mode.value === 'class'
    ? classAreas(latest.value)
    : [{ path: entropyArea(latest.value), color: 'var(--hue-3)' }]
})
const label = computed(() => {
  const name = `File map of ${mode.value === 'class' ? 'byte classes' : 'entropy'}`
  if (latest.error) return `${name}: ${latest.error}`
  return sampled.value
    ? `${name}, sampled from ${formatSize(latest.value?.bytesRead ?? 0)} of ${formatSize(size.value)}`
    : name
})
const viewport = computed(() => {
  const tall = clamp((view.visibleLength / size.value) * height.value, 3, height.value)
  const top = Math.min((view.topOffset / size.value) * height.value, height.value - tall)
  return { height: `${tall}px`, transform: `translateY(${top}px)` }
})

function offsetAt({ clientY }: PointerEvent): number {
  const top = track.value?.getBoundingClientRect().top ?? 0
  return clamp(Math.floor(((clientY - top) / height.value) * size.value), 0, size.value - 1)
}

function onPointer(event: PointerEvent): void {
  const offset = offsetAt(event)
  if (event.type === 'pointerdown' && event.button === 0) {
    track.value?.setPointerCapture(event.pointerId)
    view.goTo(offset)
  } else if (track.value?.hasPointerCapture(event.pointerId)) {
    view.place(offset)
  }
  const profile = latest.value
  if (!profile || offset >= profile.range.length) return
  const words = describeBin(profile, Math.floor(offset / profile.binLength))
  tooltip.value = `${view.addresses.format(offset)}: ${words}${sampled.value ? ' (sampled)' : ''}`
}

function showMenu(event: MouseEvent): void {
  const { left, bottom } = (event.currentTarget as Element).getBoundingClientRect()
  openContextMenu(event.type === 'click' ? { x: left, y: bottom } : event, [
    [
      mode.value === 'class'
        ? { label: 'Show Entropy', run: () => (mode.value = 'entropy') }
        : { label: 'Show Byte Classes', run: () => (mode.value = 'class') },
      { label: 'Hide Map', run: () => (mode.value = 'hidden') },
    ],
    sampled.value ? [{ label: `Sampled: Read All ${formatSize(size.value)}`, run: readAll }] : [],
  ])
}
</script>

<template>
  <div v-if="mode !== 'hidden'" class="file-map" :aria-busy="latest.loading" @contextmenu.prevent="showMenu">
    <button
      type="button"
      class="icon-button"
      aria-haspopup="menu"
      :aria-label="label"
      :title="label"
      @click="showMenu"
    >
      <EqualApproximately v-if="sampled" aria-hidden="true" />
      <Ellipsis v-else aria-hidden="true" />
    </button>
    <div
      v-if="size > 0"
      ref="track"
      class="track"
      :title="tooltip"
      @mousedown.prevent
      @pointerdown="onPointer"
      @pointermove="onPointer"
    >
      <svg
        v-if="latest.value"
        class="profile"
        :viewBox="`0 0 1 ${chartWidth(latest.value)}`"
        preserveAspectRatio="none"
        aria-hidden="true"
      >
        <!-- The charts run left to right. This turns them to run down, with their base on the left. -->
        <g transform="matrix(0 1 -1 0 1 0)">
          <path v-for="{ path, color } in areas" :key="color" :d="path" :fill="color" />
        </g>
      </svg>
      <MapMarks :size="size" :height="height" />
      <div v-if="view.visibleLength < size" class="viewport" :style="viewport" />
    </div>
  </div>
</template>

<style scoped>
.file-map {
  display: flex;
  flex: none;
  flex-direction: column;
  width: 24px;
  border-left: 1px solid var(--border);
  contain: strict;
  --control-height: 24px;
}
.track {
  position: relative;
  flex: 1;
}
.profile {
  position: absolute;
  left: 4px;
  width: 11px;
  height: 100%;
  opacity: 0.55;
}
.viewport {
  position: absolute;
  width: 100%;
  border-block: 1px solid var(--text-faint);
  background: var(--hover);
  will-change: transform;
}
</style>
