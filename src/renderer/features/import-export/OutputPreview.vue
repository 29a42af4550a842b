<script setup lang="ts">
import { computed } from 'vue'
import { hexBytes, hexDigits, printable } from '@shared/display'
import type { Preview } from '@shared/forms'

/** The start of some output, as text or as rows of hex. `placeholder` stands in while there is none. */
const { preview, binary } = defineProps<{
  preview: Preview | null
  binary?: boolean
  placeholder: string
  busy: boolean
}>()

const rowSize = 16
const rowLimit = 64

function hexRows(bytes: Uint8Array): string {
  return Array.from({ length: Math.ceil(bytes.length / rowSize) }, (_, row) => {
    const part = bytes.subarray(row * rowSize, (row + 1) * rowSize)
    const text = String.fromCharCode(...part).replace(/[^ -~]/g, '.')
    return `${hexDigits(row * rowSize, 4)}  ${hexBytes(part).padEnd(3 * rowSize)} ${text}`
  }).join('\n')
}

const shown = computed(() => {
  if (!preview || preview.size === 0) return null
  const head = binary ? preview.head.subarray(0, rowSize * rowLimit) : preview.head
  const text = binary
    ? hexRows(head)
    : new TextDecoder().decode(head, { stream: true }).replace(/[^\t\r\n]+/g, printable)
  const isCut = head.length < preview.size
  return { text: isCut ? `${text}${binary ? '\n' : ''}…` : text, isOneLine: !text.trimEnd().includes('\n') }
})
</script>

<template>
  <div class="preview" role="region" aria-label="Preview" tabindex="0" :aria-busy="busy">
    <pre v-if="shown" class="mono selectable" :class="{ wrapped: shown.isOneLine && !binary }">{{
      shown.text
    }}</pre>
    <p v-else class="empty-state">{{ preview ? 'The result is empty.' : placeholder }}</p>
  </div>
</template>

<style scoped>
.preview {
  display: flex;
  flex: 1 1 0;
  min-height: 64px;
  overflow: auto;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface-pane);
}
pre {
  height: max-content;
  margin: 0;
  padding: 7px 9px;
  line-height: 1.5;
  tab-size: 4;
}
.wrapped {
  white-space: pre-wrap;
  word-break: break-all;
}
</style>
