<script setup lang="ts">
import { computed } from 'vue'
import { useDocumentContext } from '../../app/document-context'
import MeshCanvas from './MeshCanvas.vue'
import MeshToolbar from './MeshToolbar.vue'
import { figure, hasVolume, meshSummary, sizeText } from './state'

const { document } = useDocumentContext()
const caption = computed(() => {
  const summary = meshSummary(document)
  if (!summary?.size) return ''
  return `${sizeText(summary.size, 4)}${hasVolume(summary) ? ` · volume ${figure(summary.volume, 4)}` : ''}`
})
</script>

<template>
  <div class="stack">
    <MeshToolbar />
    <MeshCanvas />
    <p class="caption truncate muted selectable" :title="caption">{{ caption }}</p>
  </div>
</template>

<style scoped>
.caption {
  flex: none;
  height: 24px;
  padding: 2px 10px;
  font-size: 12px;
}
</style>
