<script setup lang="ts">
import { computed, ref } from 'vue'
import { applyOperation, previewOperation, type RangeOperation } from '@shared/bridge/operations'
import { hexBytes } from '@shared/display'
import { errorMessage } from '@shared/errors'
import { call } from '../../app/bridge'
import { confirmLengthChange, expectEditable } from '../../app/editing'
import { useLayout } from '../../app/layout'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import type { Plan } from './plan'

/** The frame of every range operation. `plan` reads the form, and throws what is wrong with it. */
const { plan } = defineProps<{ title: string; submitLabel: string; plan: () => Plan }>()

const layout = useLayout()
const { tab, view } = useWorkspace().active()
const applying = ref(false)

const planned = computed((): { operation?: RangeOperation; summary: string } => {
  try {
    return plan()
  } catch (error) {
    return { summary: errorMessage(error) }
  }
})

const preview = useLatest(
  () => JSON.stringify(planned.value.operation),
  async () => {
    const { operation } = planned.value
    return operation && call(previewOperation, { id: tab.id, operation })
  },
)

async function apply(): Promise<void> {
  const { operation } = planned.value
  if (!operation || applying.value) return
  applying.value = true
  try {
    expectEditable(view)
    if (operation.kind === 'insert' && operation.offset < tab.size)
      await confirmLengthChange(view, 'inserting', operation.count)
    const made = await call(applyOperation, { id: tab.id, operation })
    if (operation.kind === 'insert' || operation.kind === 'resize') view.select(made)
    void layout.closeDialog()
  } finally {
    applying.value = false
  }
}
</script>

<template>
  <AppDialog
    :title="title"
    :width="470"
    :submit-label="submitLabel"
    :can-submit="Boolean(planned.operation) && !preview.error"
    @submit="apply"
  >
    <div class="form"><slot /></div>
    <p :class="planned.operation && !preview.error ? 'muted' : 'error-text'" role="status">
      {{ preview.error ?? planned.summary }}
    </p>
    <dl class="form preview">
      <template v-for="(name, side) in { before: 'Before', after: 'After' }" :key="side">
        <dt class="muted">{{ name }}</dt>
        <dd class="mono truncate" :class="side">
          {{ (preview.value && hexBytes(preview.value[side])) || '–' }}
        </dd>
      </template>
    </dl>
  </AppDialog>
</template>

<style scoped>
.preview {
  gap: 2px 12px;
  padding: 6px 10px;
  border-radius: var(--radius);
  background: var(--surface-pane);
}
.after {
  color: var(--edited);
}
</style>
