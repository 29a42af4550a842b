<script setup lang="ts">
import { computed } from 'vue'
import type { Identity } from '@shared/structure'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'

const { identity } = defineProps<{ identity: Identity }>()

const context = useDocumentContext()
const steps = computed(() => ({
  ...(identity.encoding
    ? { 'panel.text': 'Read as Text' }
    : { 'panel.strings': 'List Strings', 'panel.entropy': 'Plot Entropy' }),
  'templates.name': 'Name This Field…',
  'templates.apply': 'Apply a Template…',
  'carving.scan': 'Find Embedded Files',
  'identity.show': 'Choose a Parser…',
}))
</script>

<template>
  <div class="no-structure">
    <p class="format">{{ identity.name }}</p>
    <template v-if="context.tab.size > 0">
      <p class="muted">
        There is no structure tree for this kind of data. Select some bytes and name them to start one.
      </p>
      <div class="row steps">
        <button
          v-for="(label, id) in steps"
          :key="id"
          type="button"
          class="button small"
          @click="runCommand(id)"
        >
          {{ label }}
        </button>
      </div>
    </template>
  </div>
</template>

<style scoped>
.no-structure {
  flex: 1;
  min-height: 0;
  padding: 2px 10px 10px;
  overflow: auto;
}
.format {
  font-weight: 600;
  overflow-wrap: anywhere;
}
.muted {
  margin: 2px 0 10px;
  font-size: 12px;
}
.steps {
  flex-wrap: wrap;
}
</style>
