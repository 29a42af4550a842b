import { computed, reactive, ref, watch, type Ref } from 'vue'
import { listForms, previewExport, type ExportArguments } from '@shared/bridge/exporting'
import type { FormInfo, Preview } from '@shared/forms'
import { call } from '../../app/bridge'
import { useLatest, type Latest } from '../../app/use-latest'
import type { ActiveDocument } from '../../app/workspace'
import { useEvaluated } from '../../ui/dialogs'
import type { Scope } from '../../ui/use-scope'
import { entriesOf, optionsOf, type OptionEntries, type OptionName } from './option-fields'

export interface ExportChoice {
  formId: string
  readonly forms: FormInfo[]
  readonly form: FormInfo
  readonly entries: OptionEntries
  /** What to ask of the main process, or why the options will not do. */
  readonly request: { value?: ExportArguments; error?: string }
  readonly preview: Latest<Preview>
  setOption(name: OptionName, entry: string | boolean): void
}

/** By form, what the user has set since the window opened. */
const changedEntries = reactive<Record<string, OptionEntries>>({})

export function useExportChoice(
  { tab, view }: ActiveDocument,
  scope: Scope,
  initialForms: FormInfo[],
  formId: Ref<string>,
): ExportChoice {
  const listed = useLatest(
    () => (scope.index > 0 ? scope.index : null),
    (signal) => call(listForms, { id: tab.id, range: scope.range }, { signal }),
  )
  const forms = computed(() => listed.value ?? initialForms)
  const form = computed(() => forms.value.find(({ id }) => id === formId.value) ?? forms.value[0])
  watch(form, ({ id }) => (formId.value = id), { immediate: true })
  // It belongs to the document, so it is not carried to the next one.
  const encoding = ref(view.encoding ?? tab.charset ?? '')
  const entries = computed(() => {
    const defaults = entriesOf(form.value.options)
    return {
      ...defaults,
      ...changedEntries[form.value.id],
      ...('encoding' in defaults && { encoding: encoding.value }),
    }
  })
  const request = useEvaluated(() => ({
    id: tab.id,
    range: scope.range,
    form: form.value.id,
    options: optionsOf(entries.value),
  }))
  const preview = useLatest(
    () => request.value.value && JSON.stringify(request.value.value),
    (signal) => call(previewExport, request.value.value as ExportArguments, { signal }),
    { resetOn: () => form.value.id, delayMs: 60 },
  )

  function setOption(name: OptionName, entry: string | boolean): void {
    if (name === 'encoding') encoding.value = String(entry)
    else changedEntries[form.value.id] = { ...changedEntries[form.value.id], [name]: entry }
  }
  return reactive({ formId, forms, form, entries, request, preview, setOption })
}
