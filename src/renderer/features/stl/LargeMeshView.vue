<script setup lang="ts">
import { watch } from 'vue'
import { useWorkspace } from '../../app/workspace'
import HexGrid from '../../grid/HexGrid.vue'
import MeshCanvas from './MeshCanvas.vue'
import MeshDetails from './MeshDetails.vue'
import MeshToolbar from './MeshToolbar.vue'
import { enlarged } from './state'

const workspace = useWorkspace()

// This grid is shorter than the usual one, so the cursor may lie below it.
watch(
  () => workspace.view?.visibleLength,
  () => workspace.view?.place(workspace.view.cursor, workspace.view.selection),
  { flush: 'post' },
)

function leave(event: KeyboardEvent): void {
  if (!event.defaultPrevented) enlarged.value = false
}
</script>

<template>
  <div class="large-mesh-view" @keydown.esc="leave">
    <div class="stack scene">
      <MeshToolbar class="toolbar" />
      <MeshCanvas />
    </div>
    <div class="stack bytes">
      <HexGrid v-if="workspace.tab" :key="workspace.tab.id" :tab="workspace.tab" />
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
