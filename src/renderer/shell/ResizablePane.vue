<script setup lang="ts">
import { computed, ref } from 'vue'
import { clamp } from '@shared/range'
import { useSetting } from '../app/settings'

const { side, sizeKey, initial, least, most } = defineProps<{
  side: 'left' | 'right' | 'bottom'
  /** For a pane whose size is stored apart from its side's. */
  sizeKey?: string
  label: string
  initial: number
  least: number
  most: number
}>()

/** Zero until the user chooses a size. */
const stored = useSetting<number>(`layout.${sizeKey ?? side}Size`, 0)
const drag = ref<{ from: number; startSize: number; size: number } | null>(null)
const limit = (size: number): number => Math.round(clamp(size, least, Math.max(least, most)))
const size = computed(() => limit(drag.value?.size ?? (stored.value || initial)))

const direction = side === 'left' ? 1 : -1
const position = (event: PointerEvent): number =>
  direction * (side === 'bottom' ? event.clientY : event.clientX)

function grab(event: PointerEvent): void {
  ;(event.target as Element).setPointerCapture(event.pointerId)
  drag.value = { from: position(event), startSize: size.value, size: size.value }
}

function move(event: PointerEvent): void {
  if (drag.value) drag.value.size = drag.value.startSize + position(event) - drag.value.from
}

function release(): void {
  stored.value = size.value
  drag.value = null
}

function onKey({ key }: KeyboardEvent): void {
  const step = { ArrowRight: 16, ArrowDown: 16, ArrowLeft: -16, ArrowUp: -16 }[key]
  if (step) stored.value = limit(size.value + direction * step)
}
</script>

<template>
  <section class="pane" :class="side" :aria-label="label" :style="{ flexBasis: `${size}px` }" data-pane>
    <slot />
    <div
      class="handle"
      role="separator"
      tabindex="0"
      :aria-label="`Resize: ${label}`"
      :aria-orientation="side === 'bottom' ? 'horizontal' : 'vertical'"
      :aria-valuenow="size"
      :aria-valuemin="least"
      :aria-valuemax="limit(most)"
      @mousedown.prevent
      @pointerdown="grab"
      @pointermove="move"
      @lostpointercapture="release"
      @dblclick="stored = 0"
      @keydown="onKey"
    />
  </section>
</template>

<style scoped>
.pane {
  position: relative;
  display: flex;
  flex: none;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
  border: 0 solid var(--border);
  background: var(--surface-pane);
  contain: size style;
}
.left {
  border-right-width: 1px;
}
.right {
  border-left-width: 1px;
}
.bottom {
  border-top-width: 1px;
}
.handle {
  position: absolute;
  z-index: 5;
  outline: none;
  cursor: col-resize;
}
.handle:is(:hover, :focus-visible, :active) {
  background: var(--accent);
  transition: background 0.1s 0.15s;
}
.left > .handle {
  inset: 0 -4px 0 100%;
}
.right > .handle {
  inset: 0 auto 0 -1px;
  width: 4px;
}
.bottom > .handle {
  inset: -3px 0 auto;
  height: 4px;
  cursor: row-resize;
}
</style>
