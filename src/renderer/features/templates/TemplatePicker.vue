<script setup lang="ts">
import { computed } from 'vue'
import { applyTemplate, readLibrary, type TemplateChoice } from '@shared/bridge/templates'
import { printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { runCommand } from '../../app/commands'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import QuickPick, { type PickChoice } from '../../ui/QuickPick.vue'
import { templateOf } from './state'

/** A range of no length runs to the end. */
const { range } = defineProps<{ range: ByteRange }>()

const { view } = useWorkspace().active()
const template = templateOf(view.document)
const library = useLatest(
  () => 'once',
  (signal) => call(readLibrary, {}, { signal }),
)
const place = range.offset + range.length > 0 ? ` at ${view.addresses.format(range.offset)}` : ''

async function apply(choice: TemplateChoice): Promise<void> {
  await call(applyTemplate, { id: view.document.id, choice, range })
  if (choice === 'new' || template.applied?.faults.length) await runCommand('templates.edit')
}

const choices = computed((): PickChoice[] => {
  const { entries = [], drafts = [] } = library.value ?? {}
  const fits = (id: string): boolean => template.offers.value?.some((offer) => offer.id === id) ?? false
  const shelved = entries.map(({ id, title, extensions }) => ({
    id,
    label: printable(title === id ? id : `${title} (${id})`),
    detail: fits(id) ? 'may fit' : extensions[0] && `.${printable(extensions[0])}`,
    run: () => apply({ id }),
  }))
  return [
    ...shelved.filter(({ id }) => fits(id)),
    { label: 'Open a .ksy File…', run: () => apply('file') },
    { label: 'Write a New Template', run: () => apply('new') },
    ...drafts.map((name, draft) => ({
      label: `Unsaved template of ${printable(name)}`,
      run: () => apply({ draft }),
    })),
    ...shelved.filter(({ id }) => !fits(id)),
    {
      label: 'Library Folders…',
      detail: library.error ?? undefined,
      run: () => runCommand('templates.folders'),
    },
  ]
})
</script>

<template>
  <QuickPick
    :title="`Apply a Template${place}`"
    placeholder="Search the library"
    :choices="choices"
    :pending="library.loading ? 'Reading the library…' : undefined"
  />
</template>
