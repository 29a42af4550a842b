<script setup lang="ts">
import { X } from '@lucide/vue'
import { formatSize } from '@shared/display'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import type { ViewedRange } from './view-state'

defineProps<{ viewed: ViewedRange }>()
const context = useDocumentContext()
</script>

<template>
  <span class="row grow muted viewed-range" title="Select bytes in the grid to view only those">
    <template v-if="viewed.state.value.range">
      <span class="truncate">
        {{ formatSize(viewed.range.value.length) }} from
        <span class="mono">{{ context.view.addresses.format(viewed.range.value.offset) }}</span>
      </span>
      <IconButton :icon="X" label="View the whole file" @click="viewed.showWhole()" />
    </template>
    <span v-else class="truncate">Whole file</span>
  </span>
</template>

<style scoped>
.viewed-range {
  justify-content: flex-end;
  gap: 2px;
}
</style>
