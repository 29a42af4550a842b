<script setup lang="ts">
import { ChevronDown, ChevronRight } from '@lucide/vue'
import { computed } from 'vue'
import { useDocumentContext } from '../app/document-context'
import { features, panelsOf } from '../app/features'
import { useSetting } from '../app/settings'
import IconButton from '../ui/IconButton.vue'

const context = useDocumentContext()
const folded = useSetting<boolean>('layout.previewFolded', false)
const preview = computed(() => {
  const { identity } = context.inspection
  return (
    identity &&
    features.flatMap(({ previews }) => previews ?? []).find(({ accepts }) => accepts(identity))?.component
  )
})
</script>

<template>
  <div v-if="preview" class="part" :class="{ preview: !folded }">
    <div class="pane-header">
      <h2 class="grow">Preview</h2>
      <IconButton
        :icon="folded ? ChevronRight : ChevronDown"
        :label="folded ? 'Unfold the preview' : 'Fold the preview away'"
        :aria-expanded="!folded"
        @click="folded = !folded"
      />
    </div>
    <div v-if="!folded" class="stack"><component :is="preview" :key="context.document.id" /></div>
  </div>
  <div v-for="panel in panelsOf('sidePanels')" :key="panel.id" class="part stack">
    <div class="pane-header">
      <h2>{{ panel.title }}</h2>
    </div>
    <div class="stack"><component :is="panel.component" /></div>
  </div>
</template>

<style scoped>
.part + .part {
  border-top: 1px solid var(--border);
}
.preview {
  display: flex;
  flex: 0 1 clamp(220px, 46%, 440px);
  flex-direction: column;
  min-height: 0;
  overflow: hidden;
}
</style>
