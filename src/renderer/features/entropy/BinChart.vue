<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { clamp } from '@shared/range'

/** A chart of bins that the pointer and the keyboard can move along. Its slot is drawn `width` wide and 1 high. */
const { width, describe } = defineProps<{ width: number; label: string; describe: (bin: number) => string }>()
const emit = defineEmits<{
  /** A click, or Enter. */
  choose: [bin: number]
  /** A drag over these bins, the last included. */
  span: [first: number, last: number]
  /** Below 1 zooms in. */
  zoom: [factor: number, around: number]
  /** The words for the bin under the pointer or the keyboard. */
  point: [text: string | null]
}>()

const last = computed(() => Math.ceil(width) - 1)
const wanted = ref(0)
const bin = computed(() => clamp(wanted.value, 0, last.value))
const isPointing = ref(false)
const drag = ref<{ bin: number; x: number } | null>(null)
const band = computed(() => [bin.value, drag.value?.bin ?? bin.value].sort((a, b) => a - b))
const text = computed(() => describe(bin.value))
watch([text, isPointing], () => emit('point', isPointing.value ? text.value : null))

function follow({ clientX, currentTarget }: MouseEvent): void {
  const { left, width: pixels } = (currentTarget as Element).getBoundingClientRect()
  wanted.value = Math.floor(((clientX - left) / pixels) * width)
  isPointing.value = true
}

function press(event: PointerEvent): void {
  if (event.button !== 0) return
  follow(event)
  ;(event.currentTarget as Element).setPointerCapture(event.pointerId)
  drag.value = { bin: bin.value, x: event.clientX }
}

function release({ clientX }: PointerEvent): void {
  if (!drag.value) return
  if (Math.abs(clientX - drag.value.x) < 4) emit('choose', bin.value)
  else emit('span', band.value[0], band.value[1])
  drag.value = null
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return
  const page = Math.ceil(width / 16)
  const steps: Record<string, number> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    PageUp: -page,
    PageDown: page,
    Home: -last.value,
    End: last.value,
  }
  const factors: Record<string, number> = { '+': 1 / 4, '=': 1 / 4, '-': 4 }
  if (event.key in steps) wanted.value = bin.value + steps[event.key]
  else if (event.key in factors) emit('zoom', factors[event.key], (bin.value + 0.5) / width)
  else if (event.key === 'Enter') emit('choose', bin.value)
  else return
  isPointing.value = true
  event.preventDefault()
}
</script>

<template>
  <div
    class="bin-chart"
    role="slider"
    tabindex="0"
    :aria-label="label"
    aria-valuemin="0"
    :aria-valuemax="last"
    :aria-valuenow="bin"
    :aria-valuetext="text"
    @pointermove="follow"
    @pointerdown="press"
    @pointerup="release"
    @pointerleave="isPointing = false"
    @focus="isPointing = true"
    @blur="isPointing = false"
    @wheel.passive="emit('zoom', 2 ** ($event.deltaY / 120), (bin + 0.5) / width)"
    @keydown="onKey"
  >
    <svg :viewBox="`0 0 ${width} 1`" preserveAspectRatio="none" aria-hidden="true">
      <slot />
      <rect v-if="isPointing" class="band" :x="band[0]" :width="band[1] - band[0] + 1" height="1" />
    </svg>
  </div>
</template>

<style scoped>
.bin-chart {
  position: relative;
  border: 1px solid var(--border);
  background: var(--surface);
  cursor: crosshair;
}
svg {
  position: absolute;
  width: 100%;
  height: 100%;
}
.band {
  fill: var(--hover);
  stroke: var(--text-muted);
  vector-effect: non-scaling-stroke;
}
</style>
