<script setup lang="ts">
import { computed, ref } from 'vue'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { evaluateNumber } from '@shared/expression'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { useEvaluated } from '../../ui/dialogs'
import PromptBar from '../../ui/PromptBar.vue'

const { view } = useWorkspace().active()
const start = ref(view.addresses.format(view.start))
const length = ref(view.selection ? String(view.selection.length) : '')
const end = ref('')

const range = useEvaluated(() => {
  if (!length.value.trim() && !end.value.trim()) return undefined
  const offset = view.addresses.parse(start.value.trim() || 'cursor', view)
  const count = end.value.trim()
    ? view.addresses.parse(end.value, { size: view.size, cursor: offset }) - offset
    : evaluateNumber(length.value, view)
  if (count <= 0) throw new UserError('That range holds no bytes.')
  if (offset + count > view.size)
    throw new UserError(`Only ${plural(view.size - offset, 'byte')} follow that start.`)
  return { offset, length: count }
})

const note = computed(() => {
  const found = range.value.value
  if (!found) return 'Give a length, or an end (which is left out), such as 16, 4KiB, 50% or end.'
  return `${plural(found.length, 'byte')}, from ${view.addresses.formatBounds(found).join(' up to ')}`
})

function select(): void {
  if (!range.value.value) return
  view.select(range.value.value)
  useLayout().closeDialog()
}
</script>

<template>
  <PromptBar
    title="Select Range"
    submit-label="Select"
    style="width: 600px"
    :note="note"
    :error="range.error"
    @submit="select"
  >
    <label class="row grow">Start <input v-model="start" class="mono grow" /></label>
    <label class="row grow">Length <input v-model="length" class="mono grow" @input="end = ''" /></label>
    <label class="row grow">or end <input v-model="end" class="mono grow" @input="length = ''" /></label>
  </PromptBar>
</template>
