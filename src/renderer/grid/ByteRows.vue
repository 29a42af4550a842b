<script setup lang="ts">
import { computed, useTemplateRef, watchPostEffect } from 'vue'
import type { Addresses } from '@shared/addresses'
import type { TabInfo } from '@shared/bridge/workspace'
import type { GridLayout } from './grid-layout'
import { highlightPaths, type Highlight } from './highlights'
import { preferences } from './preferences'
import { RowPainter, type RowSpec } from './row-painter'
import { usePages } from './use-pages'

/** Draws rows of one document, and nothing more. Give it a `key` of the tab's id. */
const {
  tab,
  layout,
  firstRow,
  rowCount,
  encoding = 'ascii',
  addresses,
  highlights = [],
} = defineProps<{
  tab: TabInfo
  layout: GridLayout
  firstRow: number
  rowCount: number
  encoding?: string
  addresses: Addresses
  highlights?: Highlight[]
}>()

const shown = computed(() => ({
  offset: firstRow * layout.bytesPerRow,
  length: rowCount * layout.bytesPerRow,
}))
const pages = usePages(
  () => tab,
  () => shown.value,
  () => encoding,
)
const paths = computed(() => highlightPaths(highlights, shown.value, layout))
const style = computed(() => ({ layout, addresses, byClass: preferences.colouring === 'class' }))

const container = useTemplateRef('rows')
const painter = computed(() => container.value && new RowPainter(container.value))
watchPostEffect(() => {
  const specs: RowSpec[] = []
  for (
    let row = 0, { offset } = shown.value;
    row < rowCount && offset <= tab.size;
    row++, offset += layout.bytesPerRow
  ) {
    specs.push({
      offset,
      length: Math.min(layout.bytesPerRow, tab.size - offset),
      page: pages.pageAt(offset),
    })
  }
  painter.value?.paint(specs, style.value)
})

const geometry = computed(() => ({
  width: `${layout.width}px`,
  fontSize: `${preferences.fontSize}px`,
  '--row-height': `${layout.rowHeight}px`,
  '--character-width': `${layout.characterWidth}px`,
  '--gutter-left': `${layout.gutterLeft}px`,
  '--hex-left': `${layout.left('hex', 0)}px`,
  '--text-left': `${layout.left('text', 0)}px`,
}))

defineExpose({ pages })
</script>

<template>
  <div class="byte-rows" aria-hidden="true" :style="geometry">
    <svg :width="layout.width" :height="rowCount * layout.rowHeight">
      <path
        v-for="(path, index) in paths"
        :key="index"
        :d="path.outline"
        :style="{ fill: path.fill, stroke: path.stroke }"
      />
    </svg>
    <div ref="rows" />
  </div>
</template>

<style>
.byte-rows {
  position: relative;
  font-family: var(--font-mono);
  font-kerning: none;
  font-variant-ligatures: none;
  line-height: var(--row-height);
  white-space: pre;
}
.byte-rows > svg {
  position: absolute;
}
.byte-row {
  display: grid;
  grid-template-columns:
    calc(var(--hex-left) - var(--gutter-left)) calc(var(--text-left) - var(--hex-left))
    1fr;
  height: var(--row-height);
  padding-left: var(--gutter-left);
  contain: strict;
}
.byte-row > .gutter,
.byte-row .zero {
  color: var(--text-faint);
}
.byte-row > .text {
  color: var(--text-muted);
}
.byte-row .unread {
  color: var(--border-strong);
}
.byte-row .edited {
  color: var(--edited);
  font-weight: 700;
}
.byte-row .printable {
  color: var(--hue-1);
}
.byte-row .control {
  color: var(--hue-2);
}
.byte-row .layer {
  display: block;
  height: 0;
}
.byte-row .boxed {
  display: inline-block;
  width: calc(var(--cells) * var(--character-width));
  height: var(--row-height);
  unicode-bidi: isolate;
  vertical-align: top;
}
</style>
