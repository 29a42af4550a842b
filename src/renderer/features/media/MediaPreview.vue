<script setup lang="ts">
import { AudioLines, ImageOff, MonitorOff } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { isMediaType, mediaKind } from '@shared/media'
import { useDocumentContext } from '../../app/document-context'
import { useMediaUrl } from './use-media-url'

const context = useDocumentContext()
const type = computed(() => {
  const mime = context.inspection.identity?.mime ?? ''
  return isMediaType(mime) ? mime : null
})
const media = useMediaUrl(() => type.value)
const kind = computed(() => media.value && mediaKind(media.value.type))
const actualSize = ref(false)
const unplayable = ref(false)
watch(
  () => media.value,
  () => (unplayable.value = false),
)

const failure = computed(
  () =>
    media.error ??
    (unplayable.value
      ? `This ${kind.value} cannot be played: it is damaged, or its codec is not built in.`
      : null),
)
/** Icons and the like are enlarged by a whole factor, so that their pixels stay square. */
const zoom = computed(() => {
  const { width = 0, height = 0, type } = media.value ?? {}
  return actualSize.value || type === 'image/svg+xml'
    ? 1
    : Math.max(1, Math.floor(128 / Math.max(width, height, 1)))
})
</script>

<template>
  <section class="stack media-preview" aria-label="Media preview">
    <div v-if="failure" class="empty-state" role="status">
      <component :is="type?.startsWith('image') ? ImageOff : MonitorOff" aria-hidden="true" />
      <p>{{ failure }}</p>
      <p>The bytes can still be inspected and edited.</p>
    </div>
    <p v-else-if="!media.value" class="empty-state">Loading…</p>
    <!-- Only ever an <img>, where SVG runs no script and loads nothing. -->
    <template v-else-if="kind === 'image'">
      <div
        class="stage"
        :class="{ actualSize }"
        role="group"
        aria-label="Image"
        :tabindex="actualSize ? 0 : undefined"
      >
        <img
          :src="media.value.url"
          :alt="context.inspection.identity?.name"
          :class="{ pixelated: zoom > 1 }"
          :style="{
            '--width': (media.value.width || 150) * zoom,
            '--height': (media.value.height || 150) * zoom,
          }"
          draggable="false"
        />
      </div>
      <div class="row caption">
        <span class="grow truncate muted">{{ media.value.width }} × {{ media.value.height }}</span>
        <button
          type="button"
          class="button small"
          :aria-pressed="actualSize"
          @click="actualSize = !actualSize"
        >
          Actual Size
        </button>
      </div>
    </template>
    <div v-else-if="kind === 'audio'" class="empty-state">
      <AudioLines class="emblem" aria-hidden="true" />
      <p>{{ context.inspection.report?.headline || context.inspection.identity?.name }}</p>
      <audio
        :src="media.value.url"
        aria-label="Audio"
        controls
        controlslist="nodownload"
        preload="metadata"
        @error="unplayable = true"
      />
    </div>
    <video
      v-else
      :src="media.value.url"
      aria-label="Video"
      controls
      controlslist="nodownload noremoteplayback nofullscreen"
      disablepictureinpicture
      preload="metadata"
      @error="unplayable = true"
    />
  </section>
</template>

<style scoped>
.stage {
  display: flex;
  flex: 1;
  min-height: 0;
  margin: 0 10px;
  overflow: auto;
  container-type: size;
}
img {
  flex: none;
  width: min(var(--width) * 1px, 100cqw, 100cqh * var(--width) / var(--height));
  aspect-ratio: var(--width) / var(--height);
  margin: auto;
  background: repeating-conic-gradient(var(--border) 0 25%, var(--surface) 0 50%) 0 0 / 16px 16px;
}
.stage:not(.actualSize) {
  overflow: hidden;
}
.actualSize img {
  width: calc(var(--width) * 1px);
}
.pixelated {
  image-rendering: pixelated;
}
.caption {
  flex: none;
  padding: 6px 10px;
  font-size: 12px;
}
.empty-state {
  font-size: 12px;
}
svg.emblem {
  width: 32px;
  height: 32px;
  stroke-width: 1.4;
}
audio {
  flex: none;
  width: 100%;
  height: 36px;
}
video {
  flex: 1;
  width: 100%;
  min-height: 0;
}
</style>
