<script setup lang="ts">
import { useDevicePixelRatio, useResizeObserver } from '@vueuse/core'
import { computed, onMounted, useTemplateRef, watchPostEffect, type StyleValue } from 'vue'
import type { Region } from '@shared/png'
import { useLatest } from '../../app/use-latest'
import { enlarged } from './state'
import { useNavigation } from './use-navigation'
import type { Layer, PictureSource } from './use-picture'
import type { Point, Viewport } from './viewport'

const { source, overview, viewport, moving } = defineProps<{
  source: PictureSource
  overview: Layer
  viewport: Viewport
  /** The frames change too fast for detail to be worth fetching. */
  moving: boolean
}>()
const probe = defineModel<Point | null>('probe', { required: true })

const surface = useTemplateRef('surface')
const canvas = useTemplateRef('canvas')
const { pixelRatio } = useDevicePixelRatio()
useResizeObserver(surface, ([{ contentRect }]) => viewport.resize(contentRect))
useNavigation(surface, viewport, probe)
onMounted(() => enlarged.value && surface.value?.focus())

/** Where the overview is coarser than the screen, the part in view is fetched again at the screen's own detail. */
const detail = useLatest(
  () => {
    const coarse = overview.step > 1 && overview.step * viewport.scale * pixelRatio.value > 1.01
    return coarse && !moving ? `${overview.key} ${Object.values(viewport.visible)} ${viewport.scale}` : null
  },
  (signal) => {
    const { visible, scale } = viewport
    const step = Math.max(1, Math.floor(1 / (scale * pixelRatio.value)))
    const pixels = Math.min(2 ** 23, Math.ceil((visible.width * visible.height) / step ** 2))
    return source.render(overview.index, visible, pixels, signal)
  },
  { delayMs: 80 },
)

function draw(context: CanvasRenderingContext2D, { bitmap, region, step }: Layer): void {
  const { x, y, width, height } = viewport.toView(region)
  context.imageSmoothingEnabled = step > 1 || viewport.scale * pixelRatio.value < 1
  context.imageSmoothingQuality = 'high'
  // A picture far longer than it is wide still shows as a line.
  const place = [x, y, Math.max(1, width), Math.max(1, height)] as const
  context.clearRect(...place)
  context.drawImage(bitmap, 0, 0, region.width / step, region.height / step, ...place)
}

watchPostEffect(() => {
  const context = canvas.value?.getContext('2d')
  if (!context) return
  context.canvas.width = Math.round(viewport.view.width * pixelRatio.value)
  context.canvas.height = Math.round(viewport.view.height * pixelRatio.value)
  context.scale(pixelRatio.value, pixelRatio.value)
  draw(context, overview)
  if (detail.value?.key === overview.key) draw(context, detail.value)
})

function box(region: Region): StyleValue {
  const { x, y, width, height } = viewport.toView(region)
  return { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` }
}

const busy = computed(() => !source.current.value || detail.loading)
</script>

<template>
  <div
    ref="surface"
    class="surface"
    :class="{ zoomed: !viewport.fitted }"
    role="application"
    aria-roledescription="picture"
    :aria-label="`Picture, ${viewport.picture.width} × ${viewport.picture.height}. Arrow keys read pixels, and plus and minus zoom.`"
    :aria-busy="busy"
    tabindex="0"
  >
    <div class="checkerboard" :style="box(viewport.visible)" />
    <canvas ref="canvas" aria-hidden="true" />
    <div v-if="probe" class="probe" :style="box({ ...probe, width: 1, height: 1 })" />
  </div>
</template>

<style scoped>
.surface {
  position: relative;
  flex: 1;
  min-height: 0;
  overflow: clip;
  outline: none;
  cursor: crosshair;
  touch-action: none;
}
.zoomed:active {
  cursor: grabbing;
}
.surface > *,
.surface:focus-visible::after {
  position: absolute;
  pointer-events: none;
}
.surface:focus-visible::after {
  inset: 0;
  border: 2px solid var(--accent);
  content: '';
}
canvas {
  width: 100%;
  height: 100%;
}
.checkerboard {
  background: repeating-conic-gradient(var(--border) 0 25%, var(--surface) 0 50%) 0 0 / 16px 16px;
}
/* Black inside white shows on any picture. */
.probe {
  box-shadow:
    0 0 0 1px black,
    0 0 0 2px white;
}
</style>
