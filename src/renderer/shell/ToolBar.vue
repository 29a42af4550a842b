<script setup lang="ts">
import { groupCommands, isEnabled, runCommand } from '../app/commands'
import { slotComponents, type Command } from '../app/features'
import { inspectionStarted } from '../app/inspection'
import { shortcutLabel } from '../app/shortcuts'
import IconButton from '../ui/IconButton.vue'

const groups = groupCommands(({ toolbar }) => toolbar?.order)
const labelOf = ({ label }: Command): string => label.replace(/…$/, '')
</script>

<template>
  <div class="row tool-bar">
    <div v-for="(group, index) in groups" :key="index" class="row group">
      <template v-for="command in group" :key="command.id">
        <IconButton
          v-if="command.toolbar"
          :icon="command.toolbar.icon"
          :label="labelOf(command)"
          :hint="shortcutLabel(command)"
          :disabled="!isEnabled(command)"
          :aria-pressed="command.checked?.()"
          @mousedown.prevent
          @click="runCommand(command.id)"
        />
      </template>
    </div>
    <div v-if="inspectionStarted" class="row grow badge">
      <component :is="badge" v-for="(badge, index) in slotComponents('formatBadge')" :key="index" />
    </div>
  </div>
</template>

<style scoped>
.tool-bar {
  height: 36px;
  padding: 0 6px;
  border-bottom: 1px solid var(--border);
  background: var(--surface-pane);
}
.group {
  gap: 2px;
}
.group + .group {
  padding-left: 6px;
  border-left: 1px solid var(--border);
}
.badge {
  justify-content: flex-end;
}
</style>
