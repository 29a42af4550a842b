<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue'
import { printable } from '@shared/display'
import type { FieldView } from '@shared/structure'

const { field } = defineProps<{ field: FieldView; error?: string }>()
const emit = defineEmits<{ commit: [text: string]; cancel: [] }>()

const original = field.editText ?? ''
const text = ref(original)
const input = useTemplateRef('input')
onMounted(() => input.value?.focus())
onMounted(() => input.value?.select())

function commit(event: Event): void {
  if (event instanceof KeyboardEvent && event.isComposing) return
  event.preventDefault()
  emit('commit', text.value)
}
</script>

<template>
  <form class="editor" @submit="commit" @keydown.esc.stop="emit('cancel')">
    <label class="truncate" for="field-value">{{ printable(field.name) }}</label>
    <!-- A text area, since an input would drop the line breaks of a value that has some. -->
    <textarea
      id="field-value"
      ref="input"
      v-model="text"
      class="mono"
      :aria-invalid="Boolean(error)"
      aria-describedby="field-error"
      @keydown.enter.exact="commit"
    />
    <p id="field-error" class="error-text" role="alert">{{ error }}</p>
    <div class="row">
      <button type="submit" class="button small primary">Apply</button>
      <button type="button" class="button small" @click="emit('cancel')">Cancel</button>
    </div>
  </form>
</template>

<style scoped>
.editor {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 4px;
  padding: 6px 10px;
  border-top: 1px solid var(--border);
  font-size: 12px;
}
textarea {
  max-height: 120px;
  padding-block: 4px;
  resize: none;
  field-sizing: content;
}
p:empty {
  margin-top: -4px;
}
</style>
