<script setup lang="ts">
import { Ellipsis } from '@lucide/vue'
import { openContextMenu } from '../../app/context-menu'
import { useDocumentContext } from '../../app/document-context'
import { slotComponents } from '../../app/features'
import IconButton from '../../ui/IconButton.vue'
import FieldTree from './FieldTree.vue'
import NoStructure from './NoStructure.vue'
import ProblemsPanel from './ProblemsPanel.vue'

const context = useDocumentContext()

function showFileActions(event: MouseEvent): void {
  const { left, bottom } = (event.currentTarget as Element).getBoundingClientRect()
  const { inspection } = context
  const choices = (inspection.report?.actions ?? []).map((action) => ({
    label: action.label,
    enabled: action.kind === 'open' || !context.tab.readOnly,
    run: () => inspection.performOnFile(action),
  }))
  openContextMenu({ x: left, y: bottom }, [choices])
}
</script>

<template>
  <div class="stack structure">
    <div class="pane-header">
      <h2 class="grow">Structure</h2>
      <IconButton
        v-if="context.inspection.report?.actions?.length"
        :icon="Ellipsis"
        label="Actions for this file"
        aria-haspopup="menu"
        @click="showFileActions"
      />
    </div>
    <component :is="note" v-for="(note, index) in slotComponents('aboveTree')" :key="index" />
    <FieldTree
      v-if="context.inspection.identity?.parser"
      :key="`${context.document.id} ${context.inspection.identity.parser}`"
      :parser="context.inspection.identity.parser"
    />
    <NoStructure v-else-if="context.inspection.identity" :identity="context.inspection.identity" />
    <p v-else class="empty-state">{{ context.inspection.error ?? 'Identifying…' }}</p>
    <ProblemsPanel />
  </div>
</template>

<style scoped>
.structure {
  container-type: size;
}
</style>
