<script setup lang="ts">
import { refDebounced } from '@vueuse/core'
import { computed } from 'vue'
import { hexDigits, plural } from '@shared/display'
import type { DocumentView } from '../app/document'
import { marksIn } from '../app/features'
import { fieldsAtCursor } from '../app/inspection'

/** What a screen reader hears of the grid: the one byte at the cursor, once the cursor rests. */
const { view, byte } = defineProps<{ view: DocumentView; byte: number | undefined }>()

function value(): string {
  if (view.cursor === view.size) return 'End of file'
  if (byte === undefined) return ''
  const character = byte > 0x20 && byte < 0x7f ? ` "${String.fromCharCode(byte)}"` : ''
  return hexDigits(byte, 2) + character
}

const announcement = computed(() =>
  [
    value(),
    `offset ${view.addresses.format(view.cursor)}`,
    fieldsAtCursor(view)
      ?.map(({ name }) => name)
      .join(' '),
    ...marksIn(view, { offset: view.cursor, length: 1 }).map(({ kind, label }) => `${kind}: ${label}`),
    view.selection && `${plural(view.selection.length, 'byte')} selected`,
    view.column === 'text' && 'text column',
    view.mode === 'insert' && 'insert mode',
  ]
    .filter(Boolean)
    .join(', '),
)
const spoken = refDebounced(announcement, 120)
</script>

<template>
  <div class="visually-hidden announcer" role="status" aria-atomic="true">{{ spoken }}</div>
</template>
