<script setup lang="ts">
import { useDocumentContext } from '../../app/document-context'
import TableChooser from './TableChooser.vue'

const context = useDocumentContext()
</script>

<template>
  <TableChooser
    v-if="context.inspection.identity?.parser"
    :key="`${context.document.id} ${context.inspection.identity.parser}`"
    :parser="context.inspection.identity.parser"
  />
  <p v-else-if="context.inspection.identity" class="empty-state">
    No parser reads this file, so it has no records yet. Choose a format or a template for it, or see its
    numbers in the Array panel.
  </p>
  <p v-else class="empty-state">{{ context.inspection.error ?? 'Identifying…' }}</p>
</template>
