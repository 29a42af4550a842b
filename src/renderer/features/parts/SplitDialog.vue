<script setup lang="ts">
import { computed, reactive, ref } from 'vue'
import { splitDocument } from '@shared/bridge/parts'
import { formatSize, plural, printable } from '@shared/display'
import { evaluateNumber } from '@shared/expression'
import { rangeName } from '@shared/file-names'
import { partName, partRanges } from '@shared/parts'
import { tellOutcome } from '../../app/messages'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import ChoiceRow from '../../ui/ChoiceRow.vue'
import { useDialogTask, useEvaluated } from '../../ui/dialogs'
import NoteList from '../../ui/NoteList.vue'
import ScopeSelect from '../../ui/ScopeSelect.vue'
import { useScope } from '../../ui/use-scope'

const active = useWorkspace().active()
const scope = useScope(active)
const task = useDialogTask()
const by = ref<'size' | 'count'>('size')
const ways = [
  { value: 'size' as const, label: 'Size' },
  { value: 'count' as const, label: 'Count' },
]
const amounts = reactive({ size: '', count: '2' })

const plan = useEvaluated(() => {
  if (!amounts[by.value].trim()) return undefined
  const amount = evaluateNumber(amounts[by.value])
  const cut = by.value === 'size' ? { size: amount } : { count: amount }
  return { cut, ranges: partRanges(scope.range.length, cut) }
})

const summary = computed(() => {
  const ranges = plan.value.value?.ranges
  if (!ranges) return null
  const { length: count } = ranges
  const [first, last] = [ranges[0], ranges[count - 1]].map(({ length }) => formatSize(length))
  const names = new Set(
    [1, count].map((number) => partName(rangeName(active.tab, scope.range), number, count)),
  )
  return {
    sizes: `${plural(count, 'part')} of ${first}${last === first ? '' : `, the last of ${last}`}`,
    names: printable([...names].join(' … ')),
  }
})

async function split(): Promise<void> {
  const cut = plan.value.value?.cut
  const done =
    cut && (await task.run('Splitting', splitDocument, { id: active.tab.id, range: scope.range, cut }))
  if (done)
    tellOutcome(
      `Wrote ${plural(done.result.count, 'part')} to the folder ${done.result.folder}.`,
      done.result.notes,
    )
}
</script>

<template>
  <AppDialog
    title="Split into Parts"
    :width="460"
    submit-label="Choose Folder…"
    :can-submit="Boolean(summary) && !task.busy"
    @submit="split"
  >
    <div class="form">
      <ScopeSelect v-model="scope.index" :choices="scope.choices" />
      <ChoiceRow v-model="by" label="Split by" :choices="ways" />
      <label for="split-amount">{{ by === 'size' ? 'Size of a part' : 'Number of parts' }}</label>
      <input
        id="split-amount"
        v-model="amounts[by]"
        data-autofocus
        class="mono"
        :placeholder="by === 'size' ? '40KB, 1MiB, 0x1000' : ''"
        :aria-invalid="Boolean(plan.error)"
      />
    </div>
    <div class="summary" role="status">
      <template v-if="summary">
        <p>{{ summary.sizes }}</p>
        <p class="mono muted truncate">{{ summary.names }}</p>
      </template>
      <p v-else-if="!plan.error" class="muted">The parts are numbered files in a folder that you choose.</p>
      <NoteList :error="plan.error ?? task.error" />
    </div>
  </AppDialog>
</template>

<style scoped>
.form {
  grid-template-columns: 104px minmax(0, 1fr);
}
.summary {
  min-height: 38px;
}
</style>
