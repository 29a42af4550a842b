<script setup lang="ts">
import { ArrowDownToLine, History, Lock, TriangleAlert } from '@lucide/vue'
import { computed } from 'vue'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import { noticeFor } from './file-notice'

const icons = { warning: TriangleAlert, recovered: History, locked: Lock, growing: ArrowDownToLine }

const context = useDocumentContext()
const notice = computed(() => noticeFor(context.tab))

async function act(id: string): Promise<void> {
  await runCommand(id)
  context.view.focus()
}
</script>

<template>
  <div v-if="notice" class="banner file-banner" :class="{ warning: notice.tone === 'warning' }" data-pane>
    <component :is="icons[notice.tone]" aria-hidden="true" />
    <p class="grow" :role="notice.tone === 'warning' ? 'alert' : 'status'">
      <strong>{{ notice.headline }}</strong> {{ notice.advice }}
    </p>
    <button
      v-for="(label, id) in notice.actions"
      :key="id"
      type="button"
      class="button small"
      @click="act(id)"
    >
      {{ label }}
    </button>
  </div>
</template>

<style scoped>
svg {
  color: var(--accent);
}
.warning svg {
  color: var(--warning);
}
p {
  overflow-wrap: anywhere;
}
strong {
  font-weight: 600;
}
</style>
