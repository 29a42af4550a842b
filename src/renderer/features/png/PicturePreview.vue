<script setup lang="ts">
import { ImageOff, Maximize2, Minimize2, Scan, ZoomIn, ZoomOut } from '@lucide/vue'
import { computed, reactive, ref, watch } from 'vue'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import PictureCanvas from './PictureCanvas.vue'
import PixelReadout from './PixelReadout.vue'
import PlayerBar from './PlayerBar.vue'
import { enlarged } from './state'
import { usePicture } from './use-picture'
import { usePlayer } from './use-player'
import { Viewport, type Point } from './viewport'

const context = useDocumentContext()
const source = usePicture()
const { info, frame, overview, error } = source
const player = usePlayer(source)
const viewport = reactive(new Viewport()) as Viewport
const probe = ref<Point | null>(null)

watch(
  overview,
  (layer) =>
    layer && Object.assign(viewport.picture, { width: layer.region.width, height: layer.region.height }),
)

const moving = computed(() => player.playing.value && frame.value !== null && (info.value?.frames ?? 0) > 1)
const zoom = computed(() => `${(viewport.scale * 100).toFixed(viewport.scale < 0.1 ? 1 : 0)}%`)
const caption = computed(() => {
  const size = `${viewport.picture.width} × ${viewport.picture.height}`
  const delay = overview.value?.frame?.delayMs
  if (delay !== undefined) return `${size} · ${Number(delay.toFixed(1))} ms`
  return info.value?.frames ? 'Default image, not in the animation' : size
})

function leaveLargeView(): void {
  if (!enlarged.value) return
  enlarged.value = false
  context.view.focus()
}
</script>

<template>
  <section class="stack picture" :class="{ enlarged }" aria-label="PNG picture" @keydown.esc="leaveLargeView">
    <div v-if="overview || enlarged" class="row tools" role="group" aria-label="Picture view options">
      <template v-if="overview">
        <IconButton
          :icon="Scan"
          label="Fit to view"
          hint="0"
          :aria-pressed="viewport.fitted"
          @click="viewport.fit()"
        />
        <IconButton :icon="ZoomOut" label="Zoom out" hint="-" @click="viewport.zoomStep(-1)" />
        <IconButton :icon="ZoomIn" label="Zoom in" hint="+" @click="viewport.zoomStep(1)" />
        <button
          type="button"
          class="icon-button zoom"
          title="Actual size (1)"
          :aria-label="`${zoom}: show at actual size`"
          @click="viewport.zoomTo(1)"
        >
          {{ zoom }}
        </button>
      </template>
      <span class="grow truncate muted place">{{ probe && `${probe.x}, ${probe.y}` }}</span>
      <IconButton
        v-if="enlarged"
        :icon="Minimize2"
        label="Leave the large view"
        hint="Esc"
        @click="leaveLargeView"
      />
      <IconButton v-else :icon="Maximize2" label="Large view" @click="enlarged = true" />
    </div>

    <template v-if="overview">
      <PictureCanvas v-model:probe="probe" :source :overview :viewport :moving />
      <PlayerBar v-if="info?.frames" :player :frame :count="info.frames" />
      <p class="row caption" :aria-live="moving ? 'off' : 'polite'">
        <PixelReadout v-if="probe && !moving" :point="probe" :layer="overview" />
        <template v-else-if="overview.shortfall">
          <SeverityIcon severity="warning" />
          <span class="truncate" :title="overview.shortfall">{{ overview.shortfall }}</span>
        </template>
        <span v-else class="truncate muted">{{ caption }}</span>
      </p>
    </template>
    <div v-else-if="error === 'Cancelled.'" class="empty-state">
      <p>Decoding was cancelled.</p>
      <button type="button" class="button small" @click="source.retry()">Show the Picture</button>
    </div>
    <div v-else-if="error" class="empty-state" role="status">
      <ImageOff aria-hidden="true" />
      <p>{{ error }}</p>
      <p>The tree and the grid still work.</p>
    </div>
    <p v-else class="empty-state">Decoding…</p>
  </section>
</template>

<style scoped>
.tools {
  flex: none;
  gap: 2px;
  padding: 0 6px;
}
.enlarged {
  background: var(--surface-pane);
}
.enlarged .tools {
  padding-block: 4px;
}
.zoom {
  width: auto;
  padding: 0 6px;
  font-size: 12px;
  font-variant-numeric: tabular-nums;
}
.place {
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
.caption {
  position: relative;
  gap: 5px;
  flex: none;
  height: 24px;
  padding: 0 10px;
  overflow: hidden;
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}
.empty-state {
  font-size: 12px;
}
</style>
