<script setup lang="ts">
import { computed, ref } from 'vue'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { useEvaluated } from '../../ui/dialogs'
import PromptBar from '../../ui/PromptBar.vue'

const { view } = useWorkspace().active()
const text = ref('')
const target = useEvaluated(() => (text.value.trim() ? view.addresses.parse(text.value, view) : undefined))

const note = computed(() => {
  if (target.value.value === undefined) return 'Such as 0x100, 256, +0x10, -16, 50%, end-4 or 84+50*12'
  return view.addresses.formatBothWays(target.value.value)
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
