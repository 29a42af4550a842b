<script setup lang="ts">
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue'
import {
  previewImport,
  runImport,
  stageImport,
  type ImportSource,
  type Staged,
} from '@shared/bridge/importing'
import { formatSize } from '@shared/display'
import { errorMessage, isCancelled } from '@shared/errors'
import { ambiguityNote } from '@shared/forms'
import { call } from '../../app/bridge'
import { editRefusal } from '../../app/editing'
import { tellOutcome } from '../../app/messages'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import ChoiceRow from '../../ui/ChoiceRow.vue'
import { useDialogTask } from '../../ui/dialogs'
import EncodingSelect from '../../ui/EncodingSelect.vue'
import NoteList from '../../ui/NoteList.vue'
import ImportText from './ImportText.vue'
import { followPlaced, placementIn, sizeText } from './outcomes'
import OutputPreview from './OutputPreview.vue'

const { pasted, readAs = '' } = defineProps<{ pasted?: Staged; readAs?: string }>()

const workspace = useWorkspace()
const active = workspace.tab && workspace.active()
const canEdit = active && !editRefusal(active.view)
const task = useDialogTask()
const input = useTemplateRef('input')

const text = ref(pasted?.text ?? '')
const held = shallowRef<{ name: string; size: number; source: ImportSource } | null>(
  pasted?.text === null ? { ...pasted, source: { kind: 'staged' } } : null,
)
const form = ref(readAs)
const encoding = ref((active?.view.textEncoding ?? 'ascii').replace(/^ascii$/, 'utf-8'))
const byteOrder = ref<'auto' | 'little' | 'big'>('auto')
const byteOrders = [
  { value: 'auto' as const, label: 'As the dump tells' },
  { value: 'little' as const, label: 'Little-endian' },
  { value: 'big' as const, label: 'Big-endian' },
]
const into = ref<'new' | 'here'>(pasted && canEdit ? 'here' : 'new')
const destinations = [
  { value: 'new' as const, label: 'A new document' },
  {
    value: 'here' as const,
    label: active?.view.selection ? 'This document, over the selection' : 'This document, at the cursor',
    disabled: !canEdit,
  },
]

const request = computed(() => ({
  source: held.value?.source ?? { kind: 'text' as const, text: text.value },
  form: form.value || undefined,
  encoding: encoding.value,
  byteOrder: byteOrder.value === 'auto' ? undefined : byteOrder.value,
}))
const isEmpty = computed(() => !held.value && text.value === '')
const revision = ref(0)
watch(request, () => {
  revision.value++
  task.error = null
})
const preview = useLatest(
  () => revision.value,
  (signal) => call(previewImport, request.value, { signal }),
  { delayMs: 80 },
)
const shown = computed(() => (isEmpty.value ? null : preview.value))
const fault = computed(() => shown.value?.fault?.message ?? preview.error)
const notes = computed(() => [
  ...(shown.value?.reading ? ambiguityNote(shown.value.reading) : []),
  ...(shown.value?.result?.notes ?? []),
])
const asTitle = (label: string): string =>
  label.replace(/^(an? )?(.)/, (_all, _article, first: string) => first.toUpperCase())

async function stage(from: 'file' | 'clipboard'): Promise<void> {
  try {
    held.value = { ...(await call(stageImport, { from })), source: { kind: 'staged' } }
  } catch (error) {
    if (!isCancelled(error)) task.error = errorMessage(error)
  }
}

function useDocument(): void {
  if (!active) return
  const { tab, view, range } = active
  const name = view.selection ? `The selection of ${tab.name}` : tab.name
  held.value = { name, size: range.length, source: { kind: 'document', id: tab.id, range } }
}

async function submit(): Promise<void> {
  const placement = active && into.value === 'here' ? placementIn(active) : null
  const done = await task.run('Importing', runImport, { ...request.value, into: placement })
  if (!done) return
  const { placed, size, reading, notes: found } = done.result
  const shifted = active && placed ? followPlaced(active, placed) : []
  tellOutcome(`Imported ${formatSize(size)}, read as ${reading.label}.`, [...shifted, ...found])
}
</script>

<template>
  <AppDialog
    :title="pasted ? 'Paste As' : 'Import'"
    :width="620"
    :submit-label="pasted ? 'Paste' : 'Import'"
    :can-submit="!isEmpty && !task.busy && (!fault || preview.loading)"
    @submit="submit"
  >
    <div class="stack content">
      <ImportText
        ref="input"
        v-model="text"
        :held="held"
        :invalid="Boolean(shown?.fault?.place)"
        @release="held = null"
        @large-paste="stage('clipboard')"
        @submit="submit"
      />
      <div class="form">
        <span>Or take</span>
        <div class="row">
          <button type="button" class="button" @click="stage('file')">A File…</button>
          <button v-if="active && active.tab.size > 0" type="button" class="button" @click="useDocument">
            {{ active.view.selection ? 'The Selection' : 'This Document' }}
          </button>
        </div>
        <label for="import-form">Read as</label>
        <div class="row">
          <select id="import-form" v-model="form" class="grow">
            <option value="">
              {{ !form && shown?.reading ? `Detected: ${shown.reading.label}` : 'Detect automatically' }}
            </option>
            <option v-for="{ id, label } in preview.value?.forms" :key="id" :value="id">
              {{ asTitle(label) }}
            </option>
          </select>
          <EncodingSelect v-if="form === 'text'" v-model="encoding" aria-label="Encoding of the bytes" />
        </div>
        <ChoiceRow
          v-if="shown?.reading?.form === 'hexdump'"
          v-model="byteOrder"
          label="Byte order"
          :choices="byteOrders"
        />
        <ChoiceRow v-model="into" label="Into" :choices="destinations" />
      </div>
      <OutputPreview
        binary
        :preview="shown?.result ?? null"
        :busy="preview.loading"
        :placeholder="fault ? 'Correct the text, or choose how to read it.' : 'The decoded bytes show here.'"
      />
      <NoteList :error="fault ?? task.error" :notes="notes">
        <button
          v-if="shown?.fault?.place && !held"
          type="button"
          class="button small"
          @click="input?.reveal(shown.fault.place)"
        >
          Show
        </button>
      </NoteList>
    </div>
    <template #footer>
      <span class="muted" role="status">{{ shown?.result ? `Result: ${sizeText(shown.result)}` : '' }}</span>
    </template>
  </AppDialog>
</template>

<style scoped>
.content {
  flex: none;
  gap: 10px;
  height: min(440px, 82vh - 112px);
}
.form {
  gap: 6px 12px;
}
</style>
