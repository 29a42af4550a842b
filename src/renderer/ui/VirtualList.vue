<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { useId, useTemplateRef, watch } from 'vue'
import { clamp } from '@shared/range'
import RowScrollbar from './RowScrollbar.vue'
import { useRowWindow } from './use-row-window'

/** A keyboard-driven list of any length. Only the rows in sight exist, and `window` says which those are. */
const {
  count,
  rowHeight = 22,
  role = 'listbox',
  rowAttributes,
} = defineProps<{
  count: number
  label: string
  rowHeight?: number
  role?: 'listbox' | 'tree'
  rowAttributes?: (index: number) => Record<string, unknown>
}>()
const emit = defineEmits<{
  /** The user moved to a row, by key or click. */
  choose: [index: number]
  /** Enter or a double click. */
  activate: [index: number]
  window: [start: number, end: number]
}>()
const current = defineModel<number>('current', { default: -1 })

const id = useId()
const viewport = useTemplateRef('viewport')
const { height } = useElementSize(viewport)
const { top, start, end, visible, reveal } = useRowWindow(
  () => count,
  () => height.value / rowHeight,
  current,
)

watch([start, end], () => emit('window', start.value, end.value), { immediate: true })
watch(current, reveal)

function choose(index: number): void {
  current.value = index
  reveal(index)
  emit('choose', index)
}

function onKey(event: KeyboardEvent): void {
  if (event.target !== viewport.value || event.altKey || count === 0) return
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: visible.value,
    PageUp: -visible.value,
    End: count,
    Home: -count,
  }
  if (event.key in steps && !(event.ctrlKey && event.key.startsWith('Page')))
    choose(clamp(current.value + steps[event.key], 0, count - 1))
  else if (event.key === 'Enter' && current.value >= 0) emit('activate', current.value)
  else return
  event.preventDefault()
}

defineExpose({ focus: (): void => viewport.value?.focus(), reveal })
</script>

<template>
  <div class="virtual-list" @wheel.passive="top += $event.deltaY / rowHeight">
    <div
      ref="viewport"
      class="viewport"
      tabindex="0"
      :role="count > 0 ? role : 'group'"
      :aria-label="label"
      :aria-activedescendant="current >= start && current < end ? `${id}-${current}` : undefined"
      @keydown="onKey"
    >
      <div
        v-for="index in Array.from({ length: end - start }, (_, row) => start + row)"
        :id="`${id}-${index}`"
        :key="index"
        class="list-row"
        :role="role === 'tree' ? 'treeitem' : 'option'"
        :aria-selected="index === current"
        :aria-posinset="index + 1"
        :aria-setsize="count"
        v-bind="rowAttributes?.(index)"
        :style="{ height: `${rowHeight}px`, top: `${Math.round((index - top) * rowHeight)}px` }"
        @click="choose(index)"
        @dblclick="emit('activate', index)"
      >
        <slot :index="index" />
      </div>
    </div>
    <RowScrollbar v-model="top" :total="count" :visible="visible" />
  </div>
</template>

<style scoped>
.virtual-list {
  display: flex;
  flex: 1;
  min-width: 0;
  min-height: 0;
}
.viewport {
  position: relative;
  flex: 1;
  overflow: clip;
}
.viewport[aria-activedescendant] {
  outline: none;
}
.list-row {
  position: absolute;
  inset-inline: 0;
  display: flex;
  align-items: center;
  gap: 10px;
  padding: 0 4px 0 10px;
  white-space: nowrap;
}
.list-row:hover {
  background: var(--hover);
}
.list-row[aria-selected='true'] {
  background: var(--selection);
}
.viewport:focus-visible .list-row[aria-selected='true'] {
  box-shadow: inset 0 0 0 1px var(--accent);
}
</style>
