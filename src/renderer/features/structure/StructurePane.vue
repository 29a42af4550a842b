<script setup lang="ts">
import { Ellipsis } from '@lucide/vue'
import { isEditable } from '../../app/commands'
import { openContextMenu } from '../../app/context-menu'
import { useInspection } from '../../app/inspection'
import { useWorkspace } from '../../app/workspace'
import IconButton from '../../ui/IconButton.vue'
import FieldTree from './FieldTree.vue'
import { performOnFile } from './file-actions'
import NoStructure from './NoStructure.vue'
import ProblemsPanel from './ProblemsPanel.vue'

const inspection = useInspection()
const workspace = useWorkspace()

function showFileActions(event: MouseEvent): void {
  const { left, bottom } = (event.currentTarget as Element).getBoundingClientRect()
  const choices = (inspection.report?.actions ?? []).map((action) => ({
    label: action.label,
    enabled: action.kind === 'open' || isEditable(),
    run: () => performOnFile(action),
  }))
  openContextMenu({ x: left, y: bottom }, [choices])
}
</script>

<template>
  <div class="stack structure">
    <div class="pane-header">
      <h2 class="grow">Structure</h2>
      <IconButton
        v-if="inspection.report?.actions?.length"
        :icon="Ellipsis"
        label="Actions for this file"
        aria-haspopup="menu"
        @click="showFileActions"
      />
    </div>
    <FieldTree
      v-if="workspace.tab && inspection.identity?.parser"
      :key="`${workspace.tab.id} ${inspection.identity.parser}`"
      :parser="inspection.identity.parser"
    />
    <NoStructure v-else-if="inspection.identity" :identity="inspection.identity" />
    <p v-else class="empty-state">{{ inspection.error ?? 'Identifying…' }}</p>
    <ProblemsPanel />
  </div>
</template>

<style scoped>
.structure {
  container-type: size;
}
</style>
