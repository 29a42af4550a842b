<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue'
import { useLayout } from '../app/layout'

/** A small prompt that is part of the first bundle and takes the focus at once, so no key meant for it edits bytes. */
defineProps<{ title: string; submitLabel: string; note: string; error?: string }>()
const emit = defineEmits<{ submit: [] }>()
const layout = useLayout()
const prompt = useTemplateRef('prompt')

onMounted(() => prompt.value?.querySelector('input')?.select())
onMounted(() => prompt.value?.querySelector('input')?.focus())

function closeIfLeft({ relatedTarget }: FocusEvent): void {
  if (document.hasFocus() && !prompt.value?.contains(relatedTarget as Node | null)) layout.closeDialog()
}
</script>

<template>
  <div
    ref="prompt"
    class="popup prompt"
    role="dialog"
    tabindex="-1"
    :aria-label="title"
    @keydown.esc="layout.closeDialog()"
    @focusout="closeIfLeft"
  >
    <form class="row fields" @submit.prevent="emit('submit')">
      <slot />
      <button type="submit" class="button primary">{{ submitLabel }}</button>
    </form>
    <p :class="error ? 'error-text' : 'muted'" role="status">{{ error ?? note }}</p>
  </div>
</template>

<style scoped>
.prompt {
  position: fixed;
  top: 84px;
  left: 50%;
  width: 480px;
  padding: 10px 12px;
  outline: none;
  translate: -50%;
}
.fields {
  gap: 10px;
  margin-bottom: 6px;
  white-space: nowrap;
}
p {
  font-size: 12px;
}
</style>
