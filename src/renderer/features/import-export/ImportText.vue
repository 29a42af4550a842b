<script setup lang="ts">
import { FileText, X } from '@lucide/vue'
import { nextTick, useTemplateRef } from 'vue'
import { transferLimit } from '@shared/bridge/contract'
import { editableTextLimit } from '@shared/bridge/importing'
import { formatSize, printable } from '@shared/display'
import type { TextPlace } from '@shared/forms'
import IconButton from '../../ui/IconButton.vue'

/** The text to decode: in a field, or named on a card if it is a file or too long to edit. */
defineProps<{ held: { name: string; size: number } | null; invalid: boolean }>()
const emit = defineEmits<{ release: []; largePaste: []; submit: [] }>()
const text = defineModel<string>({ required: true })
const field = useTemplateRef('field')

function onPaste(event: ClipboardEvent): void {
  const length = event.clipboardData?.getData('text/plain').length ?? 0
  if (length <= editableTextLimit && text.value.length + length <= transferLimit) return
  event.preventDefault()
  emit('largePaste')
}

async function release(): Promise<void> {
  emit('release')
  await nextTick()
  field.value?.focus()
}

/** Selects the character at a place. */
function reveal({ line, column }: TextPlace): void {
  const lines = field.value?.value.split('\n') ?? []
  const characters = [...(lines[line - 1] ?? '')]
  const start = [...lines.slice(0, line - 1), characters.slice(0, column - 1).join('')].join('\n').length
  // A field scrolls to its caret when it takes the focus, but not to a selection.
  field.value?.blur()
  field.value?.setSelectionRange(start, start)
  field.value?.focus()
  field.value?.setSelectionRange(start, start + (characters[column - 1]?.length ?? 0))
}

defineExpose({ reveal })
</script>

<template>
  <div v-if="held" class="row held">
    <FileText aria-hidden="true" />
    <span class="truncate">{{ printable(held.name) }}</span>
    <span class="muted grow size">{{ formatSize(held.size) }}</span>
    <IconButton :icon="X" label="Type or paste text instead" @click="release" />
  </div>
  <textarea
    v-else
    ref="field"
    v-model="text"
    class="mono"
    aria-label="Text to decode"
    placeholder="Paste hex, base64, a data URL, a hex dump, a source array, a bytea, Intel HEX…"
    :aria-invalid="invalid"
    @paste="onPaste"
    @keydown.ctrl.enter.prevent="emit('submit')"
    @keydown.meta.enter.prevent="emit('submit')"
  />
</template>

<style scoped>
textarea.mono {
  flex: 1 1 0;
  min-height: 52px;
  padding: 6px 8px;
  word-break: break-all;
  resize: none;
}
.held {
  flex: none;
  gap: 8px;
  padding: 6px 6px 6px 10px;
  border: 1px solid var(--border);
  border-radius: var(--radius);
}
.size {
  min-width: max-content;
}
</style>
