<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { computed, ref, useTemplateRef } from 'vue'
import { clamp } from '@shared/range'

/** Scrolls by rows and not by pixels, since no element can be as tall as a large file. */
const { total, visible } = defineProps<{ total: number; visible: number }>()
const top = defineModel<number>({ required: true })

const shortestThumb = 28
const track = useTemplateRef('track')
const { height } = useElementSize(track)
const grabbedAt = ref<number | null>(null)

const lastTop = computed(() => Math.max(0, total - visible))
const thumbHeight = computed(() =>
  Math.min(height.value, Math.max(shortestThumb, (height.value * visible) / total)),
)
const travel = computed(() => height.value - thumbHeight.value)
const thumbTop = computed(() =>
  lastTop.value > 0 ? travel.value * Math.min(1, top.value / lastTop.value) : 0,
)

const pointerY = (event: PointerEvent): number =>
  event.clientY - (track.value?.getBoundingClientRect().top ?? 0)

function grab(event: PointerEvent): void {
  if (event.button !== 0 || lastTop.value === 0) return
  track.value?.setPointerCapture(event.pointerId)
  const inThumb = pointerY(event) - thumbTop.value
  const missed = inThumb < 0 || inThumb > thumbHeight.value
  grabbedAt.value = missed ? thumbHeight.value / 2 : inThumb
  if (missed) drag(event)
}

function drag(event: PointerEvent): void {
  if (grabbedAt.value === null || travel.value <= 0) return
  top.value = Math.round(lastTop.value * clamp((pointerY(event) - grabbedAt.value) / travel.value, 0, 1))
}
</script>

<template>
  <div
    ref="track"
    class="row-scrollbar"
    aria-hidden="true"
    @mousedown.prevent
    @pointerdown="grab"
    @pointermove="drag"
    @lostpointercapture="grabbedAt = null"
  >
    <div
      v-if="lastTop > 0"
      class="thumb"
      :class="{ grabbed: grabbedAt !== null }"
      :style="{ height: `${thumbHeight}px`, transform: `translateY(${thumbTop}px)` }"
    />
  </div>
</template>

<style scoped>
.row-scrollbar {
  position: relative;
  flex: none;
  width: 12px;
  contain: strict;
}
.thumb {
  position: absolute;
  inset-inline: 3px;
  border-radius: 3px;
  background: var(--border-strong);
  will-change: transform;
}
.row-scrollbar:hover .thumb,
.grabbed {
  background: var(--text-faint);
}
</style>
