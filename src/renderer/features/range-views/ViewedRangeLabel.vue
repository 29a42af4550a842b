<script setup lang="ts">
import { X } from '@lucide/vue'
import { formatOffset, formatSize } from '@shared/display'
import { useWorkspace } from '../../app/workspace'
import IconButton from '../../ui/IconButton.vue'
import type { ViewedRange } from './view-state'

defineProps<{ viewed: ViewedRange }>()
const workspace = useWorkspace()
</script>

<template>
  <span class="row grow muted viewed-range" title="Select bytes in the grid to view only those">
    <template v-if="viewed.state.value.range">
      <span class="truncate">
        {{ formatSize(viewed.range.value.length) }} from
        <span class="mono">{{
          formatOffset(viewed.range.value.offset + (workspace.view?.offsetBase ?? 0))
        }}</span>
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
