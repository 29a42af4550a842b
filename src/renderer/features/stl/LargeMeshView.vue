<script setup lang="ts">
import { watch } from 'vue'
import { useDocumentContext } from '../../app/document-context'
import HexGrid from '../../grid/HexGrid.vue'
import MeshCanvas from './MeshCanvas.vue'
import MeshDetails from './MeshDetails.vue'
import MeshToolbar from './MeshToolbar.vue'
import { enlargedOf } from './state'

const context = useDocumentContext()

// This grid is shorter than the usual one, so the cursor may lie below it.
watch(
  () => context.view.visibleLength,
  () => context.view.place(context.view.cursor, context.view.selection),
  { flush: 'post' },
)

function leave(event: KeyboardEvent): void {
  if (!event.defaultPrevented) enlargedOf(context.document).value = false
}
</script>

<template>
  <div class="large-mesh-view" @keydown.esc="leave">
    <div class="stack scene">
      <MeshToolbar class="toolbar" />
      <MeshCanvas />
    </div>
    <div class="stack bytes">
      <HexGrid :view="context.view" />
    </div>
    <div class="stack side"><MeshDetails /></div>
  </div>
</template>

<style scoped>
.large-mesh-view {
  display: grid;
  flex: 1;
  grid-template: minmax(0, 1fr) clamp(130px, 26%, 240px) / minmax(0, 1fr) 272px;
  min-height: 0;
}
.scene {
  background: var(--surface-pane);
}
.toolbar {
  height: 34px;
}
.bytes {
  border-top: 1px solid var(--border);
}
.side {
  grid-area: 1 / 2 / 3;
  border-left: 1px solid var(--border);
  background: var(--surface-pane);
}
</style>
