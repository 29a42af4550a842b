<script setup lang="ts">
import { ArrowDown, ArrowUp, X } from '@lucide/vue'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import type { Side } from '@shared/analysis/differences'
import { readDifferences } from '@shared/bridge/compare'
import { formatCount, formatOffset, formatSize, plural, printable } from '@shared/display'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { preferences } from '../../grid/preferences'
import IconButton from '../../ui/IconButton.vue'
import RowScrollbar from '../../ui/RowScrollbar.vue'
import { usePage } from '../../ui/use-page'
import VirtualList from '../../ui/VirtualList.vue'
import { describeDifference } from './aligned-rows'
import AlignedSide from './AlignedSide.vue'
import { useComparison } from './comparison'
import { useAlignedScroll } from './use-aligned-scroll'

const sides = ['a', 'b'] as const
const comparison = useComparison()
const context = useDocumentContext()
const area = useTemplateRef('area')
const scroll = useAlignedScroll(area)
const count = computed(() => comparison.state?.count ?? 0)
const page = usePage(
  () => count.value,
  () => `${comparison.progress.runCount} ${comparison.state?.isCutShort}`,
  (start, count, signal) => call(readDifferences, { start, count }, { signal }),
)

const baseOf = (side: Side): number => comparison.state?.sides[side].offset ?? 0

const summary = computed(() => {
  const { current, progress, state } = comparison
  const found = plural(count.value, 'difference')
  if (progress.status === 'running') return count.value > 0 ? `${found} so far…` : 'Comparing…'
  if (progress.status === 'stopped') return `Stopped after ${found}.`
  if (progress.status !== 'done') return ''
  if (count.value === 0) return 'No differences: the bytes are the same.'
  const place =
    current >= 0 && current < count.value && count.value > 1
      ? `${formatCount(current + 1)} of ${found}.`
      : `${found}.`
  return state?.isCutShort ? `${place} There are more: the last one stands for all the rest.` : place
})

async function choose(index: number): Promise<void> {
  comparison.current = index
  const difference = await page.fetchRow(index)
  if (difference && comparison.current === index) scroll.reveal(difference.cell)
}

/** From the current difference while that is in sight, and otherwise from what is on screen. */
function step(by: 1 | -1): void {
  const { current } = comparison
  const cells = scroll.cells.value
  const difference = page.rowAt(current)
  const hasScrolledAway = cells && !scroll.cells.loading && difference && !scroll.isInSight(difference.cell)
  const next = hasScrolledAway ? cells.passedCount - (by < 0 ? 1 : 0) : Math.max(current + by, -1)
  void choose((next + count.value) % count.value)
}

watch(
  [() => comparison.wantedStep, count, () => scroll.isMeasured],
  ([by]) => {
    if (!by || count.value === 0 || !scroll.isMeasured) return
    comparison.wantedStep = null
    step(by)
  },
  { immediate: true },
)

async function showInEditor(): Promise<void> {
  const { view } = context
  const difference = comparison.current < 0 ? undefined : await page.fetchRow(comparison.current)
  const side = comparison.subject?.counterpart.kind === 'saved' ? 'b' : 'a'
  if (difference) view.select({ ...difference[side], offset: baseOf(side) + difference[side].offset })
  comparison.isPutAside = true
}

const focus = (): void => area.value?.focus()
onMounted(focus)
watch(() => context.view.focusCount, focus)
</script>

<template>
  <section class="stack compare-view" aria-label="Comparison" @keydown.esc="comparison.close">
    <div class="controls bar">
      <div class="row steps">
        <IconButton
          :icon="ArrowUp"
          label="Previous difference"
          hint="Shift+F7"
          :disabled="count === 0"
          @click="step(-1)"
        />
        <IconButton
          :icon="ArrowDown"
          label="Next difference"
          hint="F7"
          :disabled="count === 0"
          @click="step(1)"
        />
      </div>
      <p v-if="comparison.progress.error" class="grow error-text" role="alert">
        {{ comparison.progress.error }}
      </p>
      <p v-else class="grow truncate" role="status">{{ summary }}</p>
      <button
        v-if="comparison.progress.status === 'running'"
        type="button"
        class="button small"
        @click="comparison.stop"
      >
        Stop
      </button>
      <button
        v-else-if="comparison.progress.status !== 'done'"
        type="button"
        class="button small"
        @click="comparison.run"
      >
        Start Again
      </button>
      <button type="button" class="button small" title="F7 comes back here" @click="showInEditor">
        Show in Editor
      </button>
      <IconButton :icon="X" label="Close comparison" hint="Esc" @click="comparison.close" />
    </div>
    <div v-if="comparison.state" class="names">
      <h2 v-for="side in sides" :key="side" class="row grow">
        <span class="muted">{{ side.toUpperCase() }}</span>
        <span class="truncate">{{ printable(comparison.state.sides[side].name) }}</span>
        <span class="muted">{{ formatSize(comparison.state.sides[side].length) }}</span>
      </h2>
    </div>
    <div class="body" @wheel.passive="scroll.onWheel">
      <div
        ref="area"
        class="area"
        role="group"
        tabindex="0"
        aria-label="Both sides, scrolling together"
        :style="{ fontSize: `${preferences.fontSize}px`, '--row-height': `${scroll.rowHeight}px` }"
        @keydown="scroll.onKey"
      >
        <p v-if="scroll.cells.error" class="empty-state error-text" role="alert">{{ scroll.cells.error }}</p>
        <template v-else-if="scroll.cells.value">
          <AlignedSide
            v-for="side in sides"
            :key="side"
            :cells="scroll.cells.value"
            :side="side"
            :base="baseOf(side)"
            :row-length="scroll.rowLength"
            :offset-digits="scroll.offsetDigits"
            :current="comparison.current"
            @choose="comparison.current = $event"
          />
        </template>
      </div>
      <RowScrollbar v-model="scroll.topRow" :total="scroll.totalRows" :visible="scroll.visibleRows" />
    </div>
    <VirtualList
      v-if="count > 0"
      v-slot="{ index }"
      v-model:current="comparison.current"
      class="differences"
      label="Differences"
      :count="count"
      :style="{ height: `${22 * Math.min(count, 5) + 1}px` }"
      @window="page.show"
      @choose="choose"
      @activate="showInEditor"
    >
      <template v-for="difference in [page.rowAt(index)]" :key="difference?.cell">
        <template v-if="difference">
          <span
            v-for="side in sides"
            :key="side"
            class="mono muted"
            :style="{ width: `${scroll.offsetDigits + 5}ch` }"
          >
            {{ side.toUpperCase() }} {{ formatOffset(baseOf(side) + difference[side].offset) }}
          </span>
          {{ describeDifference(difference) }}
        </template>
        <template v-else>…</template>
      </template>
    </VirtualList>
  </section>
</template>

<style scoped>
.bar {
  flex-wrap: nowrap;
  padding: 4px 6px;
  background: var(--surface-pane);
}
.steps {
  gap: 0;
}
.names {
  display: flex;
  padding-right: 12px;
  border-block: 1px solid var(--border);
}
.names h2 {
  height: 26px;
  padding: 0 10px;
  font-size: 12px;
  font-weight: 600;
  white-space: nowrap;
}
.names h2 + h2 {
  border-left: 1px solid var(--border);
}
.names .muted {
  font-weight: 400;
}
.body {
  display: flex;
  flex: 1;
  min-height: 0;
}
.area {
  display: flex;
  flex: 1;
  contain: strict;
  font-family: var(--font-mono);
  font-variant-ligatures: none;
  line-height: var(--row-height);
  outline-width: 1px;
}
.differences {
  flex: none;
  border-top: 1px solid var(--border);
  background: var(--surface-pane);
}
</style>
