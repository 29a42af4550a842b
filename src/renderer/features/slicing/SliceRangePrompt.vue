<script setup lang="ts">
import { computed, reactive } from 'vue'
import { openSlice } from '@shared/bridge/workspace'
import { plural } from '@shared/display'
import { call } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { useEvaluated } from '../../ui/dialogs'
import PromptBar from '../../ui/PromptBar.vue'
import { typedRange } from './typed-range'

const { tab, view } = useWorkspace().active()
const texts = reactive({
  start: view.addresses.format(view.start),
  length: view.selection ? String(view.selection.length) : '',
  end: '',
})
const range = useEvaluated(() => typedRange(texts, view, view.addresses))

const note = computed(() => {
  const found = range.value.value
  const what = found
    ? `${plural(found.length, 'byte')}, from ${view.addresses.formatBounds(found).join(' up to ')}. `
    : ''
  return `${what}A negative number counts from the end.`
})

async function slice(): Promise<void> {
  if (!range.value.value) return
  await call(openSlice, { id: tab.id, range: range.value.value })
  await useLayout().closeDialog()
}
</script>

<template>
  <PromptBar
    title="Slice by Range"
    submit-label="Slice"
    style="width: 600px"
    :note="note"
    :error="range.error"
    @submit="slice"
  >
    <label class="row grow">Start <input v-model="texts.start" class="mono grow" placeholder="0" /></label>
    <label class="row grow"
      >Length <input v-model="texts.length" class="mono grow" @input="texts.end = ''"
    /></label>
    <label class="row grow"
      >or end <input v-model="texts.end" class="mono grow" @input="texts.length = ''"
    /></label>
  </PromptBar>
</template>
