<script setup lang="ts">
import { ChevronDown } from '@lucide/vue'
import { computed } from 'vue'
import { printable } from '@shared/display'
import { encodingLabel } from '@shared/encodings'
import type { Identification } from '@shared/structure'
import { templateParserName } from '@shared/templates'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import SeverityIcon from '../../ui/SeverityIcon.vue'

const context = useDocumentContext()
const identity = computed<Identification | null>(() => context.inspection.identity)
const detail = computed(() => {
  const forced = context.tab.forcedParser
  const encoding = identity.value?.encoding
  const headline = context.inspection.report?.headline || (encoding ? encodingLabel(encoding) : '')
  if (identity.value?.parser === templateParserName) return headline && `parsed as ${printable(headline)}`
  return [forced && `parsed as ${forced.toUpperCase()}`, headline].filter(Boolean).join(', ')
})
</script>

<template>
  <button
    v-if="identity"
    type="button"
    class="icon-button format-badge"
    aria-haspopup="dialog"
    :title="identity.mismatch ?? 'Show the evidence, or choose a parser'"
    @mousedown.prevent
    @click="runCommand('identity.show')"
  >
    <SeverityIcon v-if="identity.mismatch" severity="warning" />
    <span class="truncate">
      <span class="name">{{ identity.name }}</span>{{ detail && `, ${detail}` }}
    </span>
    <ChevronDown aria-hidden="true" />
  </button>
</template>

<style scoped>
.format-badge {
  flex: 0 1 auto;
  width: auto;
  min-width: 0;
  padding: 0 6px 0 9px;
}
.name {
  color: var(--text);
  font-weight: 600;
}
</style>
