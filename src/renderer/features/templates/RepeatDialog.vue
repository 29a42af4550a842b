<script setup lang="ts">
import { computed, ref, type WritableComputedRef } from 'vue'
import { repeatRecords, suggestRecords } from '@shared/bridge/templates'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { evaluateNumber } from '@shared/expression'
import { call } from '../../app/bridge'
import { showInfo } from '../../app/messages'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import { useDialogTask, useEvaluated } from '../../ui/dialogs'

const { tab, view } = useWorkspace().active()
const { selection, addresses } = view
const task = useDialogTask()
const suggested = useLatest(
  () => 'once',
  (signal) => call(suggestRecords, { id: tab.id, start: selection?.offset ?? null }, { signal }),
)

/** A field shows its suggestion until something is typed into it. */
function field(suggestion: () => string | number | undefined): WritableComputedRef<string> {
  const typed = ref<string | null>(null)
  return computed({
    get: () => typed.value ?? String(suggestion() ?? ''),
    set: (text) => (typed.value = text),
  })
}

const start = field(() => (suggested.value ? addresses.format(suggested.value.start) : undefined))
const length = field(() => selection?.length ?? suggested.value?.lengths[0])

const plan = useEvaluated(() => {
  if (!suggested.value || !start.value || !length.value) return undefined
  const record = {
    offset: addresses.parse(start.value, { size: tab.size, cursor: view.cursor }),
    length: evaluateNumber(length.value),
  }
  const room = suggested.value.end - record.offset
  if (record.length < 1 || record.length > room) throw new UserError('No record of that length fits there.')
  const rest = room % record.length
  const records = `${plural(Math.floor(room / record.length), 'record')} of ${plural(record.length, 'byte')}`
  return { record, summary: `${records}, and ${rest ? plural(rest, 'byte') : 'nothing'} left over.` }
})

const error = computed(() => task.error ?? suggested.error ?? plan.value.error)

async function submit(): Promise<void> {
  const record = plan.value.value?.record
  if (!record || !(await task.run('Repeating', repeatRecords, { id: tab.id, record }))) return
  view.place(record.offset)
  showInfo('A field that you name in any record now stands in all of them.')
}
</script>

<template>
  <AppDialog
    title="Repeat to the End"
    submit-label="Repeat"
    :can-submit="Boolean(plan.value)"
    @submit="submit"
  >
    <div class="form">
      <label for="records-start">First record at</label>
      <input id="records-start" v-model="start" class="mono" />
      <label for="records-length">Record length</label>
      <input id="records-length" v-model="length" class="mono" data-autofocus />
      <span>The data</span>
      <div v-if="suggested.value?.lengths.length" class="row">
        <span class="muted">repeats every</span>
        <button
          v-for="each in suggested.value.lengths"
          :key="each"
          type="button"
          class="button small"
          @click="length = String(each)"
        >
          {{ plural(each, 'byte') }}
        </button>
      </div>
      <span v-else class="muted">{{ suggested.loading ? 'is being read…' : 'suggests no length' }}</span>
    </div>
    <p role="status" :class="{ 'error-text': error }">
      {{ error ?? plan.value?.summary ?? 'Give the length of one record.' }}
    </p>
  </AppDialog>
</template>
