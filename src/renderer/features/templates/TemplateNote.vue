<script setup lang="ts">
import { Pencil, X } from '@lucide/vue'
import { computed } from 'vue'
import { applyTemplate } from '@shared/bridge/templates'
import { printable } from '@shared/display'
import { call } from '../../app/bridge'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import { templateOf } from './state'

const context = useDocumentContext()
const template = computed(() => templateOf(context.document))
const applied = computed(() => (context.tab.forcedParser ? null : template.value.applied))
const offers = computed(() =>
  context.inspection.identity?.parser ? [] : (template.value.offers.value ?? []),
)

const detail = computed(() => {
  const { isAutomatic, isUnsaved, offset = 0 } = applied.value ?? {}
  const place = offset > 0 && `at ${context.view.addresses.format(offset)}`
  return [place, isAutomatic && 'by its signature', isUnsaved && 'not saved'].filter(Boolean).join(', ')
})

const apply = (id: string): Promise<void> =>
  call(applyTemplate, { id: context.document.id, choice: { id }, range: { offset: 0, length: 0 } })
</script>

<template>
  <div v-if="applied" class="row template-note">
    <SeverityIcon v-if="applied.faults.length > 0" severity="error" />
    <span class="grow truncate" :title="applied.faults[0]?.message">
      {{ printable(applied.name) }} <span class="muted">{{ detail }}</span>
    </span>
    <IconButton :icon="Pencil" label="Edit the template" @click="runCommand('templates.edit')" />
    <IconButton :icon="X" label="Remove the template" @click="runCommand('templates.remove')" />
  </div>
  <template v-else>
    <div v-for="{ id, title } in offers.slice(0, 3)" :key="id" class="row template-note">
      <span class="grow truncate">{{ printable(title) }} <span class="muted">may fit</span></span>
      <button type="button" class="button small" :aria-label="`Apply ${title}`" @click="apply(id)">
        Apply
      </button>
    </div>
  </template>
</template>

<style scoped>
.template-note {
  flex: none;
  gap: 4px;
  height: 28px;
  margin: 0 6px 4px;
  padding: 0 2px 0 8px;
  border-radius: var(--radius);
  background: color-mix(in srgb, var(--accent) 8%, transparent);
  font-size: 12px;
}
</style>
