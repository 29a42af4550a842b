<script setup lang="ts">
import { X } from '@lucide/vue'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import { panelsOf } from '../app/features'
import { useLayout } from '../app/layout'
import IconButton from '../ui/IconButton.vue'
import { stepThroughTabs } from './focus'

const layout = useLayout()
const panels = panelsOf('bottomPanels')
const panel = computed(() => panels.find(({ id }) => id === layout.bottomPanel))
const content = useTemplateRef('content')

// The focus leaves the grid before the panel has loaded, or keys meant for the panel would edit bytes.
const takeFocus = (): void => void (content.value?.contains(document.activeElement) || content.value?.focus())
onMounted(takeFocus)
watch(() => layout.panelRequestCount, takeFocus, { flush: 'sync' })

function closeOnEscape(event: KeyboardEvent): void {
  if (!event.defaultPrevented) layout.closePanel()
}
</script>

<template>
  <div class="stack" @keydown.esc="closeOnEscape">
    <div class="row strip">
      <div class="row grow tabs" role="tablist" aria-label="Tools" @keydown="stepThroughTabs">
        <button
          v-for="{ id, title } in panels"
          :key="id"
          type="button"
          role="tab"
          :tabindex="id === layout.bottomPanel ? 0 : -1"
          :aria-selected="id === layout.bottomPanel"
          @click="layout.bottomPanel = id"
        >
          {{ title }}
        </button>
      </div>
      <IconButton :icon="X" label="Close panel" hint="Esc" @click="layout.closePanel()" />
    </div>
    <div ref="content" class="stack content" role="tabpanel" tabindex="-1" :aria-label="panel?.title">
      <component :is="panel.component" v-if="panel" :key="panel.id" />
    </div>
  </div>
</template>

<style scoped>
.strip {
  flex: none;
  padding: 0 6px 0 2px;
  border-bottom: 1px solid var(--border);
}
.tabs {
  gap: 0;
}
[role='tab'] {
  height: 30px;
  padding: 0 10px;
  color: var(--text-muted);
  font-size: 12px;
  white-space: nowrap;
}
[role='tab']:hover {
  color: var(--text);
}
[role='tab'][aria-selected='true'] {
  box-shadow: inset 0 -2px var(--accent);
  color: var(--text);
}
.content {
  overflow: hidden;
  outline: none;
}
</style>
