<script setup lang="ts">
import { X } from '@lucide/vue'
import { formatSize, plural } from '@shared/display'
import { encodingLabel } from '@shared/encodings'
import { runCommand } from '../app/commands'
import { ViewProvider } from '../app/document-context'
import { slotComponents } from '../app/features'
import { tasks } from '../app/tasks'
import { useWorkspace } from '../app/workspace'
import LengthChange from './LengthChange.vue'

const workspace = useWorkspace()
</script>

<template>
  <footer v-if="workspace.view || tasks.length > 0" class="status-bar" data-pane @mousedown.prevent>
    <template v-if="workspace.view">
      <button type="button" class="status-item" title="Go to an offset" @click="runCommand('go.offset')">
        Offset {{ workspace.view.addresses.formatBothWays(workspace.view.cursor) }}
      </button>
      <button
        v-if="workspace.view.selection"
        type="button"
        class="status-item"
        title="Select a range"
        @click="runCommand('selection.range')"
      >
        {{ plural(workspace.view.selection.length, 'byte') }} selected
      </button>
    </template>
    <span class="grow" />
    <span v-for="task in tasks" :key="task.id" class="status-item task">
      <span class="truncate">{{ task.label }}</span>
      <progress :aria-label="task.label" :value="task.fraction ?? undefined" />
      <button
        type="button"
        class="row"
        :aria-label="`Cancel: ${task.label}`"
        title="Cancel"
        @click="task.cancel()"
      >
        <X aria-hidden="true" />
      </button>
    </span>
    <ViewProvider v-if="workspace.view" :view="workspace.view">
      <component :is="item" v-for="(item, index) in slotComponents('status')" :key="index" />
      <button
        type="button"
        class="status-item"
        title="Switch between overwrite and insert"
        @click="runCommand('edit.insertMode')"
      >
        {{ workspace.view.mode === 'insert' ? 'Insert' : 'Overwrite' }}
      </button>
      <button
        type="button"
        class="status-item"
        title="Choose the text column's encoding"
        @click="runCommand('view.encoding')"
      >
        {{ encodingLabel(workspace.view.textEncoding) }}
      </button>
      <span class="status-item" :title="plural(workspace.view.size, 'byte')">{{
        formatSize(workspace.view.size)
      }}</span>
      <LengthChange />
    </ViewProvider>
  </footer>
</template>

<style scoped>
.status-bar {
  display: flex;
  flex: none;
  height: 25px;
  padding: 0 4px;
  border-top: 1px solid var(--border);
  background: var(--surface-bar);
  color: var(--text-muted);
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  contain: strict;
}
.task {
  flex: 0 1 auto;
  min-width: 0;
}
progress {
  width: 80px;
  min-width: 30px;
  accent-color: var(--accent);
}
</style>
