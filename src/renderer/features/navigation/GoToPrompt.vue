<script setup lang="ts">
import { computed, ref } from 'vue'
import { formatCount, formatOffset } from '@shared/display'
import { evaluateOffset } from '@shared/expression'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import PromptBar from './PromptBar.vue'
import { useEvaluated } from './use-evaluated'

const { view } = useWorkspace().active()
const text = ref('')
const target = useEvaluated(() =>
  text.value.trim() ? evaluateOffset(text.value, view, view.offsetBase) : undefined,
)

const note = computed(() => {
  if (target.value.value === undefined) return 'Such as 0x100, 256, +0x10, -16, 50%, end-4 or 84+50*12'
  const shown = view.offsetBase + target.value.value
  return `${formatOffset(shown)} (${formatCount(shown)})`
})

function go(): void {
  if (target.value.value === undefined) return
  view.goTo(target.value.value)
  useLayout().closeDialog()
}
</script>

<template>
  <PromptBar title="Go To" submit-label="Go" :note="note" :error="target.error" @submit="go">
    <label class="row grow"
      >Offset <input v-model="text" class="mono grow" :aria-invalid="Boolean(target.error)"
    /></label>
  </PromptBar>
</template>
