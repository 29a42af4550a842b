<script setup lang="ts">
import { readPixel } from '@shared/bridge/png'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLatest } from '../../app/use-latest'
import type { Layer } from './use-picture'
import type { Point } from './viewport'

const { point, layer } = defineProps<{ point: Point; layer: Layer }>()
const { id } = useDocumentContext().document

// The place is announced with its own value, so that the two never disagree while the next one loads.
const pixel = useLatest(
  () => `${layer.key} ${point.x} ${point.y}`,
  async (signal) => ({
    ...point,
    found: await call(readPixel, { id, frame: layer.index, ...point }, { signal }),
  }),
)
</script>

<template>
  <template v-if="pixel.value?.found">
    <span class="visually-hidden">{{ pixel.value.x }}, {{ pixel.value.y }}</span>
    <span class="swatch" :style="{ backgroundColor: pixel.value.found.color }" />
    <span v-for="{ name, value } in pixel.value.found.samples" :key="name">
      <span class="muted">{{ ` ${name}` }}</span> {{ value }}
    </span>
  </template>
</template>

<style scoped>
.swatch {
  flex: none;
  width: 11px;
  height: 11px;
  border: 1px solid var(--border-strong);
  border-radius: 3px;
}
</style>
