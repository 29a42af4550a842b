<script setup lang="ts">
import { computed } from 'vue'
import { plural } from '@shared/display'
import { useDocumentContext } from '../app/document-context'

const context = useDocumentContext()
const growth = computed(() => context.view.size - context.tab.savedSize)
</script>

<template>
  <span
    v-if="growth !== 0"
    class="status-item length-change"
    :title="`It had ${plural(context.tab.savedSize, 'byte')} when it was opened or last saved`"
  >
    {{ plural(Math.abs(growth), 'byte') }} {{ growth > 0 ? 'longer' : 'shorter' }}
  </span>
</template>

<style scoped>
.length-change {
  padding-left: 0;
  color: var(--edited);
  font-weight: 600;
}
</style>
