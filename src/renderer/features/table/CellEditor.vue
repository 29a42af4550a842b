<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue'

const { text: original } = defineProps<{ text: string; label: string; isRefused: boolean }>()
const emit = defineEmits<{ commit: [text: string]; cancel: [] }>()

const text = ref(original)
const input = useTemplateRef('input')
onMounted(() => {
  input.value?.focus({ preventScroll: true })
  input.value?.select()
})

function commit(event: KeyboardEvent): void {
  if (event.isComposing) return
  event.preventDefault()
  emit('commit', text.value)
}

/** A look at another window leaves what was typed. */
const leave = (): void => void (document.hasFocus() && emit('cancel'))
</script>

<template>
  <!-- A text area, since an input would drop the line breaks of a value that has some. -->
  <textarea
    ref="input"
    v-model="text"
    class="mono cell-editor"
    rows="1"
    wrap="off"
    spellcheck="false"
    :aria-label="label"
    :aria-invalid="isRefused"
    @keydown.enter.exact="commit"
    @keydown.esc.prevent="emit('cancel')"
    @blur="leave"
    @click.stop
    @dblclick.stop
    @contextmenu.stop
  />
</template>

<style scoped>
textarea.cell-editor {
  position: absolute;
  inset: 0 auto auto 0;
  z-index: 3;
  min-width: 100%;
  max-width: 60ch;
  min-height: 100%;
  max-height: 62px;
  padding: 0 7px;
  border-radius: 0;
  overflow: hidden;
  line-height: 18px;
  resize: none;
  field-sizing: content;
}
</style>
