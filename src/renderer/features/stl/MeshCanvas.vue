<script setup lang="ts">
import { useDevicePixelRatio, useElementSize } from '@vueuse/core'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import { formatCount, plural } from '@shared/display'
import { viewTriangleLimit } from '@shared/mesh'
import AxisGizmo from './AxisGizmo.vue'
import { look } from './look'
import { useMeshSession } from './session'

const { viewer, mesh, progress, contextLost, screenAxes, selectTriangle, loadAgain } = useMeshSession()
const host = useTemplateRef('host')
const { width, height } = useElementSize(host)
const { pixelRatio } = useDevicePixelRatio()
onMounted(() => viewer && host.value?.append(viewer.canvas))
watch([width, height, pixelRatio], (size) => viewer?.resize(...size))

const isEmpty = computed(() => mesh.value?.shown === 0)
const notice = computed(() => {
  if (!mesh.value) return mesh.loading ? `Loading… ${Math.floor(100 * progress.value)}%` : null
  const { triangles, shown } = mesh.value
  if (triangles <= viewTriangleLimit) return null
  return `Reduced mesh: ${formatCount(shown)} of ${plural(triangles, 'triangle')}`
})

/** A press that moves no farther is a click, not a turn. */
const clickSlack = 4
let pressed: PointerEvent | null = null
const press = (event: PointerEvent): void => void (pressed = event)

async function pick(x: number, y: number): Promise<void> {
  const index = viewer?.pick(x, y) ?? null
  if (index !== null) await selectTriangle(index)
}

async function release({ clientX, clientY, button }: PointerEvent): Promise<void> {
  const box = host.value?.getBoundingClientRect()
  if (!box || !pressed || button !== 0) return
  if (Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > clickSlack) return
  await pick((clientX - box.left) / box.width, (clientY - box.top) / box.height)
}

async function onKey(event: KeyboardEvent): Promise<void> {
  if (event.ctrlKey || event.metaKey || event.altKey) return
  if (!viewer?.press(event) && event.key !== 'Home' && event.key !== 'Enter') return
  event.preventDefault()
  if (event.key === 'Home') viewer?.fit()
  if (event.key === 'Enter') await pick(0.5, 0.5)
}
</script>

<template>
  <div class="stack mesh-canvas" :aria-busy="mesh.loading">
    <div
      v-if="viewer"
      ref="host"
      class="host"
      role="application"
      tabindex="0"
      aria-label="3D view. Arrows turn, Shift and arrows pan, plus and minus zoom, Home fits, and Enter selects the triangle in the middle."
      @pointerdown="press"
      @pointerup="release"
      @keydown="onKey"
    />
    <p v-if="!viewer" class="empty-state">
      The 3D view needs WebGL, which is turned off or not supported here. The structure, checks, edits and
      exports work without it.
    </p>
    <p v-else-if="contextLost" class="empty-state cover">
      The graphics driver dropped the 3D view. If it does not come back, switch to another tab and return.
    </p>
    <div v-else-if="mesh.error" class="empty-state cover">
      <p>The model was not loaded. {{ mesh.error }}</p>
      <button type="button" class="button small" @click="loadAgain">Load Again</button>
    </div>
    <p v-else-if="isEmpty" class="empty-state cover">There are no triangles to draw.</p>
    <template v-else>
      <AxisGizmo v-if="look.axes" :axes="screenAxes" />
      <p
        v-if="notice"
        class="notice"
        :title="
          mesh.value ? `The view holds at most ${formatCount(viewTriangleLimit)} triangles.` : undefined
        "
      >
        {{ notice }}
      </p>
    </template>
  </div>
</template>

<style scoped>
.mesh-canvas {
  position: relative;
}
.host,
.cover,
.host > :deep(canvas) {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
}
.host:focus-visible::after {
  position: absolute;
  inset: 0;
  border: 2px solid var(--accent);
  background:
    linear-gradient(var(--text), var(--text)) center / 11px 1px no-repeat,
    linear-gradient(var(--text), var(--text)) center / 1px 11px no-repeat;
  content: '';
  pointer-events: none;
}
.cover {
  background: var(--surface-pane);
}
.notice {
  position: absolute;
  right: 6px;
  bottom: 4px;
  max-width: calc(100% - 70px);
  padding: 1px 6px;
  border-radius: var(--radius);
  background: var(--surface-bar);
  color: var(--text-muted);
  font-size: 11px;
}
</style>
