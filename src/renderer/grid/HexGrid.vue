<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue'
import { commandChoices, openContextMenu } from '../app/context-menu'
import type { DocumentView } from '../app/document'
import { provideView } from '../app/document-context'
import { slotComponents } from '../app/features'
import { inspectionStarted, startInspection } from '../app/inspection'
import { useLayout } from '../app/layout'
import { inTextField } from '../app/shortcuts'
import RowScrollbar from '../ui/RowScrollbar.vue'
import ByteRows from './ByteRows.vue'
import CursorAnnouncer from './CursorAnnouncer.vue'
import GridCursor from './GridCursor.vue'
import GridRuler from './GridRuler.vue'
import { preferences } from './preferences'
import { Typist } from './typist'
import { useGridLayout } from './use-grid-layout'
import { useHighlights } from './use-highlights'
import { useKeyboard } from './use-keyboard'
import type { Pages } from './use-pages'
import { usePointer } from './use-pointer'
import { useScroll } from './use-scroll'

/** The editor of one view. Another view needs another grid, so give it a `key`. */
const { view } = defineProps<{ view: DocumentView }>()

provideView(() => view)
onBeforeUnmount(view.addGrid())
const panes = useLayout()
const tab = computed(() => view.document.tab)

const scroller = useTemplateRef('scroller')
const area = useTemplateRef('area')
const input = useTemplateRef('input')
const rows = useTemplateRef<{ pages: Pages }>('rows')
const { width } = useElementSize(scroller)
const { height } = useElementSize(area)

const layout = useGridLayout(
  () => width.value,
  () => view.addresses.highest(view.size),
)
const scroll = useScroll(view, layout, height)
const { topRow, pixels, totalRows, visibleRows } = scroll
const rowCount = computed(() => visibleRows.value + 2)
const shown = computed(() => ({
  offset: topRow.value * layout.value.bytesPerRow,
  length: rowCount.value * layout.value.bytesPerRow,
}))

const typist = new Typist(view)
const keyboard = useKeyboard(view, typist, layout, scroll)
const pointer = usePointer(view, area, layout, scroll)
const { highlights, describe } = useHighlights(view, shown)
const tooltip = ref('')

const busy = computed(() => (rows.value?.pages.busy.value ?? true) || view.document.pendingEdits > 0)
const readError = computed(() => rows.value?.pages.error.value)
const cursorByte = computed(() => {
  const page = rows.value?.pages.pageAt(view.cursor)
  return page?.bytes[view.cursor - page.offset]
})

/** The hidden field sits on the cursor, since an input method opens its window there. */
const cursorPoint = computed(() => ({
  x: layout.value.left(view.column, view.cursor % layout.value.bytesPerRow),
  y:
    Math.max(
      -2,
      Math.min(rowCount.value, Math.floor(view.cursor / layout.value.bytesPerRow) - topRow.value),
    ) * layout.value.rowHeight,
}))

const focus = (): void => input.value?.focus({ preventScroll: true })
watch(() => view.focusCount, focus, { flush: 'sync' })
onMounted(() => {
  if (!panes.dialog && !inTextField() && !document.activeElement?.matches('[role=tab]:focus-visible')) focus()
  if (view.cursor > 0 && view.topOffset === 0) view.place(view.cursor, view.selection)
})

watch(busy, () => requestIdleCallback(startInspection, { timeout: 100 }), { once: true })

// With a fixed row length the rows may be wider than the pane.
watch([() => view.revealCount, () => view.column], () => {
  const { x } = cursorPoint.value
  const pane = scroller.value
  if (
    pane &&
    layout.value.width > width.value &&
    (x < pane.scrollLeft || x > pane.scrollLeft + width.value - 24)
  )
    pane.scrollLeft = x - width.value / 2
})

function onWheel({ deltaY, ctrlKey, shiftKey }: WheelEvent): void {
  if (!ctrlKey && !shiftKey) scroll.scrollBy(deltaY)
}

function showMenu(event: MouseEvent): void {
  const { left, top } = area.value?.getBoundingClientRect() ?? new DOMRect()
  const atCursor = { x: left + cursorPoint.value.x, y: top + cursorPoint.value.y + layout.value.rowHeight }
  openContextMenu(event.target === input.value ? atCursor : event, commandChoices('gridMenuOrder'))
}
</script>

<template>
  <div class="hex-grid stack" :aria-busy="busy">
    <div v-if="readError" class="banner warning" role="alert">
      <span class="grow">These bytes cannot be read. {{ readError }}</span>
      <button type="button" class="button small" @click="rows?.pages.retry()">Try Again</button>
    </div>
    <div class="body" @wheel.passive="onWheel">
      <div ref="scroller" class="scroller" @mousedown.prevent="focus">
        <GridRuler
          :layout="layout"
          :cursor="view.cursor"
          :column="view.column"
          :encoding="view.textEncoding"
        />
        <div
          ref="area"
          class="area"
          :title="tooltip"
          :style="{ minWidth: `${layout.width}px` }"
          v-on="pointer.listeners"
          @mousemove="tooltip = describe(pointer.offsetAt($event))"
          @contextmenu.prevent="showMenu"
        >
          <div :style="{ transform: `translateY(${-Math.round(pixels)}px)` }">
            <ByteRows
              v-if="height > 0"
              ref="rows"
              :tab="tab"
              :layout="layout"
              :first-row="topRow"
              :row-count="rowCount"
              :encoding="view.textEncoding"
              :addresses="view.addresses"
              :highlights="highlights"
            />
            <GridCursor :view="view" :layout="layout" :top="cursorPoint.y" :mid-byte="typist.isMidByte" />
            <textarea
              ref="input"
              class="grid-input"
              :aria-label="`Bytes of ${tab.name}`"
              aria-roledescription="hex editor"
              aria-description="Tab switches between hex and text. F6 or Shift+Tab leaves."
              autocapitalize="off"
              spellcheck="false"
              wrap="off"
              :style="{
                left: `${cursorPoint.x}px`,
                top: `${cursorPoint.y}px`,
                height: `${layout.rowHeight}px`,
                fontSize: `${preferences.fontSize}px`,
              }"
              v-on="keyboard"
            />
          </div>
          <p v-if="view.size === 0" class="empty-state hint">
            This document is empty. Type hex digits, or press Tab and type text.
          </p>
        </div>
      </div>
      <div class="aside">
        <template v-if="inspectionStarted">
          <component :is="aside" v-for="(aside, index) in slotComponents('gridAside')" :key="index" />
        </template>
      </div>
      <RowScrollbar v-model="topRow" :total="totalRows" :visible="visibleRows" />
    </div>
    <CursorAnnouncer :view="view" :byte="cursorByte" />
  </div>
</template>

<style scoped>
.body {
  display: flex;
  flex: 1;
  min-height: 0;
}
.scroller {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
  overflow: auto hidden;
}
.area {
  position: relative;
  flex: 1;
  min-height: 0;
  contain: strict;
  overflow: clip;
  cursor: text;
}
/* Holds the file map's place, so that the rows do not shift when it loads. */
.aside {
  display: flex;
  flex: none;
  min-width: 24px;
}
.hint {
  position: absolute;
  inset: 0;
}
.area .grid-input {
  position: absolute;
  min-height: 0;
  padding: 0;
  overflow: hidden;
  border: 0;
  border-radius: 0;
  outline: none;
  background: var(--surface-raised);
  caret-color: transparent;
  font-family: var(--font-mono);
  pointer-events: none;
  resize: none;
  /* It has no width until an input method puts its unfinished text there. */
  field-sizing: content;
}
</style>
