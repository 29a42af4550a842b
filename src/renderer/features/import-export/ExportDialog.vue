<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue'
import { copyText } from '@shared/bridge/clipboard'
import { exportFile, type ExportArguments } from '@shared/bridge/exporting'
import { sendToUrl } from '@shared/bridge/urls'
import { formatSize, plural } from '@shared/display'
import { evaluateNumber } from '@shared/expression'
import { clipboardLimit, type FormInfo } from '@shared/forms'
import { partRanges } from '@shared/parts'
import { tellOutcome } from '../../app/messages'
import { useSetting } from '../../app/settings'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import ChoiceRow from '../../ui/ChoiceRow.vue'
import { useDialogTask, useEvaluated } from '../../ui/dialogs'
import NoteList from '../../ui/NoteList.vue'
import ScopeSelect from '../../ui/ScopeSelect.vue'
import { useScope } from '../../ui/use-scope'
import { tellCopied } from './copying'
import FormList from './FormList.vue'
import FormOptions from './FormOptions.vue'
import { sizeText } from './outcomes'
import OutputPreview from './OutputPreview.vue'
import { useExportChoice } from './use-export-choice'

export type Destination = 'file' | 'clipboard' | 'url'

const { initial } = defineProps<{ initial: { destination: Destination; forms: FormInfo[] } }>()

const titles: Record<Destination, string> = { file: 'Export', clipboard: 'Copy As', url: 'Send to URL' }

const active = useWorkspace().active()
const scope = useScope(active)
const task = useDialogTask()
const lastForm =
  initial.destination === 'clipboard'
    ? useSetting<string>('copy.form', 'base64')
    : useSetting<string>('export.form', 'raw')
const choice = useExportChoice(active, scope, initial.forms, ref(lastForm.value))
const wanted = ref(initial.destination)
const target = reactive({ method: 'POST' as 'POST' | 'PUT', url: '', partSize: '' })

const isTooLong = computed(() => (choice.preview.value?.size ?? 0) > clipboardLimit)
const destinations = computed(() => [
  { value: 'file' as const, label: 'File' },
  { value: 'clipboard' as const, label: 'Clipboard', disabled: choice.form.binary || isTooLong.value },
  { value: 'url' as const, label: 'URL' },
])
const destination = computed({
  get: () =>
    destinations.value.find(({ value }) => value === wanted.value)?.disabled ? 'file' : wanted.value,
  set: (value) => (wanted.value = value),
})
// Only raw bytes go to a URL, so each of the two choices undoes the other.
watch(wanted, () => wanted.value === 'url' && (choice.formId = 'raw'), { immediate: true })
watch(
  () => choice.formId,
  (id) => wanted.value === 'url' && id !== 'raw' && (wanted.value = 'file'),
)
watch([() => choice.request, wanted, target], () => (task.error = null))

const parts = useEvaluated(() => {
  if (destination.value !== 'url' || !target.partSize.trim()) return undefined
  const size = evaluateNumber(target.partSize)
  return { size, count: partRanges(scope.range.length, { size }).length }
})
const fault = computed(() => choice.request.error ?? choice.preview.error ?? parts.value.error)
const notes = computed(() => [
  ...(choice.preview.value?.notes ?? []),
  ...(choice.form.group === 'Report' && scope.range.length < active.tab.size
    ? ['A selection is parsed as a file of its own. For the fields in the tree, choose the whole document.']
    : []),
  ...(wanted.value === 'clipboard' && isTooLong.value && !choice.form.binary
    ? [`The clipboard takes up to ${formatSize(clipboardLimit)} of text, so this goes to a file instead.`]
    : []),
  ...(parts.value.value
    ? [`${plural(parts.value.value.count, 'request')}. In the address, {part} stands for the part's number.`]
    : []),
])

const actions: Record<Destination, { label: string; run(request: ExportArguments): Promise<void> }> = {
  file: {
    label: 'Export…',
    async run(request) {
      const done = await task.run('Exporting', exportFile, request)
      if (done) tellOutcome(`Exported ${done.result.name}.`, done.result.notes)
    },
  },
  clipboard: {
    label: 'Copy',
    async run(request) {
      const done = await task.run('Copying', copyText, request)
      if (done) tellCopied(done.result, request)
    },
  },
  url: {
    label: 'Send',
    async run({ id, range }) {
      const { method, url } = target
      const done = await task.run('Sending', sendToUrl, {
        id,
        range,
        method,
        url,
        partSize: parts.value.value?.size,
      })
      if (!done) return
      const { status, excerpt, requests } = done.result
      const sent = `Sent ${formatSize(range.length)}${requests > 1 ? ` in ${requests} parts` : ''}.`
      const copyReply = { label: 'Copy Reply', run: () => navigator.clipboard.writeText(excerpt) }
      tellOutcome(
        `${sent} The server answered ${status}.`,
        excerpt ? [`"${excerpt}"`] : [],
        excerpt ? copyReply : undefined,
      )
    },
  },
}

function submit(): Promise<void> | void {
  const request = choice.request.value
  if (!request || fault.value) return
  lastForm.value = request.form
  return actions[destination.value].run(request)
}
</script>

<template>
  <AppDialog
    :title="titles[initial.destination]"
    :width="790"
    :submit-label="actions[destination].label"
    :can-submit="!fault && !task.busy && (destination !== 'url' || target.url.trim() !== '')"
    @submit="submit"
  >
    <div class="columns">
      <FormList v-model="choice.formId" :forms="choice.forms" />
      <div class="stack details">
        <div class="form">
          <ScopeSelect v-model="scope.index" :choices="scope.choices" />
          <ChoiceRow v-model="destination" label="To" :choices="destinations" />
          <template v-if="destination === 'url'">
            <label for="export-url">Address</label>
            <div class="row">
              <select v-model="target.method" aria-label="Method">
                <option>POST</option>
                <option>PUT</option>
              </select>
              <input
                id="export-url"
                v-model="target.url"
                data-autofocus
                class="grow mono"
                placeholder="https://"
                maxlength="8192"
              />
              <label class="row"
                >Parts of <input v-model="target.partSize" class="mono part-size" placeholder="Whole"
              /></label>
            </div>
          </template>
        </div>
        <FormOptions v-if="choice.form.options" :entries="choice.entries" @set="choice.setOption" />
        <OutputPreview
          :preview="choice.preview.value"
          :binary="choice.form.binary"
          :busy="choice.preview.loading"
          :placeholder="
            choice.preview.loading ? 'Making the preview…' : 'No preview until this is put right.'
          "
        />
        <NoteList :error="fault ?? task.error" :notes="notes" />
      </div>
    </div>
    <template #footer>
      <span class="muted" role="status">
        <template v-if="task.busy && destination === 'url'">Waiting for the server…</template>
        <template v-else-if="choice.preview.value">Result: {{ sizeText(choice.preview.value) }}</template>
      </span>
    </template>
  </AppDialog>
</template>

<style scoped>
.columns {
  display: flex;
  gap: 14px;
  height: min(470px, 82vh - 112px);
}
.details {
  gap: 10px;
}
.form {
  gap: 4px 12px;
}
.part-size {
  width: 76px;
}
</style>
