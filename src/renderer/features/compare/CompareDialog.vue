<script setup lang="ts">
import { ref } from 'vue'
import { chooseCompareFile, type Counterpart } from '@shared/bridge/compare'
import { formatSize, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import { useComparison } from './comparison'

const workspace = useWorkspace()
const { tab, view } = workspace.active()

const choices: { label: string; detail?: string; counterpart: Counterpart }[] = [
  ...workspace.tabs
    .filter(({ id }) => id !== tab.id)
    .map(({ id, name, size }) => ({
      label: printable(name),
      detail: formatSize(size),
      counterpart: { kind: 'tab' as const, id },
    })),
  ...(tab.dirty && tab.path ? [{ label: 'Its saved state', counterpart: { kind: 'saved' as const } }] : []),
  { label: 'Another file…', counterpart: { kind: 'file' } },
]
const chosen = ref(0)
const inSelection = ref(false)

function scopeOf(id: number): ByteRange | undefined {
  const selection = workspace.documentOf(id)?.view.selection
  return inSelection.value && selection ? { ...selection } : undefined
}

async function submit(): Promise<void> {
  const { counterpart } = choices[chosen.value]
  if (counterpart.kind === 'file') await call(chooseCompareFile, {})
  const scoped = counterpart.kind === 'tab' ? { ...counterpart, scope: scopeOf(counterpart.id) } : counterpart
  useComparison().start(scoped, scopeOf(tab.id))
  await useLayout().closeDialog()
}
</script>

<template>
  <AppDialog :title="`Compare ${printable(tab.name)} With`" submit-label="Compare" @submit="submit">
    <div class="choices" role="radiogroup" aria-label="Compare with">
      <label v-for="({ label, detail }, index) in choices" :key="index" class="row">
        <input v-model="chosen" type="radio" name="counterpart" :value="index" />
        <span class="grow truncate">{{ label }}</span>
        <span class="muted">{{ detail }}</span>
      </label>
    </div>
    <template v-if="view.selection" #footer>
      <label class="row" title="Of this tab, and of the other if it has a selection">
        <input v-model="inSelection" type="checkbox" />
        Only the selected bytes
      </label>
    </template>
  </AppDialog>
</template>

<style scoped>
.choices label {
  gap: 8px;
  height: var(--control-height);
}
</style>
