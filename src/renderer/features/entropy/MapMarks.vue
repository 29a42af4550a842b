<script setup lang="ts">
import { computed } from 'vue'
import { outlineEdits } from '@shared/bridge/entropy'
import { rangeEnd, type ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { landmarksOf } from '../../app/features'
import { useLatest } from '../../app/use-latest'

/** Ticks over the map, in pixels. Each kind has a place of its own across the width, so colour is not the only sign. */
const { size, height } = defineProps<{ size: number; height: number }>()

const context = useDocumentContext()
const landmarks = computed(() => landmarksOf(context.view))
const edits = useLatest(
  () => (context.tab.dirty ? context.document.stamp : null),
  (signal) => call(outlineEdits, { id: context.document.id }, { signal }),
  { resetOn: () => context.document.id, delayMs: 400 },
)

function ticks(ranges: ByteRange[], left: number, width: number): string {
  const boxes = ranges.map((range) => {
    const top = Math.min(height - 2, Math.floor((range.offset / size) * height))
    const tall = Math.max(2, Math.round((rangeEnd(range) / size) * height) - top)
    return `M${left} ${top}h${width}v${tall}h${-width}Z`
  })
  return [...new Set(boxes)].join('')
}

const matchPath = computed(() =>
  ticks(
    landmarks.value.filter(({ kind }) => kind === 'match'),
    16,
    6,
  ),
)
const editPath = computed(() => ticks(edits.value ?? [], 0, 3))
const bookmarks = computed(() =>
  landmarks.value
    .filter(({ kind }) => kind === 'bookmark')
    .map(({ offset, color }) => ({ color, path: ticks([{ offset, length: 0 }], 0, 22) })),
)
</script>

<template>
  <svg class="map-marks" aria-hidden="true">
    <path class="edits" :d="editPath" />
    <path class="matches" :d="matchPath" />
    <path
      v-for="({ color, path }, index) in bookmarks"
      :key="index"
      class="bookmark"
      :d="path"
      :style="{ fill: color }"
    />
  </svg>
</template>

<style scoped>
.map-marks {
  position: absolute;
  width: 100%;
  height: 100%;
}
.edits {
  fill: var(--edited);
}
.matches {
  fill: var(--warning);
}
</style>
