<script setup lang="ts">
import { computed, type CSSProperties } from 'vue'
import type { DocumentView } from '../app/document'
import type { Column, GridLayout } from './grid-layout'

const { view, layout, top, midByte } = defineProps<{
  view: DocumentView
  layout: GridLayout
  top: number
  midByte: boolean
}>()

const columns: Column[] = ['hex', 'text']
const isCaret = computed(() => view.selection !== null || (view.mode === 'insert' && !midByte))

function place(column: Column): CSSProperties {
  const index = view.cursor % layout.bytesPerRow
  const pad = column === 'hex' ? 2 : 1
  const left =
    layout.left(column, index) + (midByte && column === 'hex' ? layout.characterWidth + 1 : 0) - pad
  return {
    transform: `translate(${Math.round(left)}px, ${top}px)`,
    width: `${isCaret.value ? 2 : Math.round(layout.right(column, index) + pad - left)}px`,
    height: `${layout.rowHeight}px`,
  }
}
</script>

<template>
  <div
    v-for="column in columns"
    :key="column"
    class="cursor"
    :class="{ active: column === view.column, caret: isCaret }"
    :style="place(column)"
  />
</template>

<style scoped>
.cursor {
  position: absolute;
  top: 0;
  left: 0;
  border: 1px solid var(--text-faint);
  border-radius: 3px;
  pointer-events: none;
}
.cursor:not(.active) {
  border-style: dotted;
}
.caret:not(.active) {
  border-style: solid;
  opacity: 0.4;
}
.hex-grid:focus-within .cursor.active {
  border-color: var(--accent);
  background: color-mix(in srgb, var(--accent) 18%, transparent);
}
.hex-grid:focus-within .cursor.active:not(.caret) {
  border-bottom-width: 2px;
}
</style>
