<script setup lang="ts">
import { ChevronLeft, ChevronRight, LocateFixed } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { readTextPage, textPageSize } from '@shared/bridge/range-views'
import { formatCount } from '@shared/display'
import { encodingChoices, encodingLabel } from '@shared/encodings'
import { clamp, rangeContains } from '@shared/range'
import { useDocumentContext } from '../../app/document-context'
import { useSetting } from '../../app/settings'
import { runTask } from '../../app/tasks'
import { useLatest } from '../../app/use-latest'
import IconButton from '../../ui/IconButton.vue'
import { useViewedRange } from './view-state'
import ViewedRangeLabel from './ViewedRangeLabel.vue'

const context = useDocumentContext()
const viewed = useViewedRange()
const { state, range } = viewed
const laysOutJson = useSetting<boolean>('text.laysOutJson', true)
const wraps = useSetting<boolean>('text.wraps', true)
const area = useTemplateRef('area')

const pageCount = computed(() => Math.max(1, Math.ceil(range.value.length / textPageSize)))
const wantedPage = ref(0)
const page = computed(() => clamp(wantedPage.value, 0, pageCount.value - 1))

const request = computed(() => ({
  range: range.value,
  page: page.value,
  chosen: state.value.encoding,
  identified: context.inspection.identity?.encoding ?? null,
  laysOutJson: laysOutJson.value,
}))

// The page follows the cursor. A new range starts at its beginning, wherever its selection was dragged to.
watch(
  [() => context.view.cursor, () => state.value.range, state],
  ([cursor, narrowed], [, narrowedBefore]) => {
    if (narrowed && narrowed !== narrowedBefore) wantedPage.value = 0
    else if (rangeContains(range.value, cursor))
      wantedPage.value = Math.floor((cursor - range.value.offset) / textPageSize)
  },
  { immediate: true },
)

const shown = useLatest(
  () => `${context.document.stamp} ${JSON.stringify(request.value)}`,
  async (signal) => {
    const args = { id: context.document.id, ...request.value }
    const start = args.range.offset + args.page * textPageSize
    return { start, ...(await runTask('Reading text', readTextPage, args, { signal })) }
  },
  { resetOn: () => context.document.id, delayMs: 30 },
)

watch(
  () => shown.value?.start,
  () => area.value?.scrollTo(0, 0),
  { flush: 'post' },
)

const reasons = { declared: 'declared', detected: 'detected', fallback: 'none detected' }
const automaticLabel = computed(() =>
  shown.value && shown.value.basis !== 'chosen'
    ? `${encodingLabel(shown.value.encoding)}, ${reasons[shown.value.basis]}`
    : 'Automatic',
)

function turnTo(input: HTMLInputElement): void {
  const typed = Number(input.value.replaceAll(',', ''))
  if (Number.isInteger(typed)) wantedPage.value = typed - 1
  input.value = String(page.value + 1)
}

function revealPage(): void {
  const skipped = page.value * textPageSize
  const length = Math.min(textPageSize, range.value.length - skipped)
  viewed.reveal({ offset: range.value.offset + skipped, length })
}
</script>

<template>
  <div class="stack text-panel" :aria-busy="shown.loading">
    <div class="controls">
      <select v-model="state.encoding" aria-label="Encoding" title="Encoding">
        <option :value="null">{{ automaticLabel }}</option>
        <option v-for="{ id, label } in encodingChoices" :key="id" :value="id">{{ label }}</option>
      </select>
      <label><input v-model="wraps" type="checkbox" />Wrap</label>
      <label v-if="shown.value?.isJson || shown.error"
        ><input v-model="laysOutJson" type="checkbox" />Lay out JSON</label
      >
      <span v-if="pageCount > 1" class="row pager">
        <IconButton
          :icon="ChevronLeft"
          label="Previous page"
          :disabled="page === 0"
          @click="wantedPage = page - 1"
        />
        <input
          class="mono"
          aria-label="Page"
          inputmode="numeric"
          :style="{ width: `calc(${String(pageCount).length}ch + 18px)` }"
          :value="page + 1"
          @change="turnTo($event.target as HTMLInputElement)"
        />
        <span class="muted">of {{ formatCount(pageCount) }}</span>
        <IconButton
          :icon="ChevronRight"
          label="Next page"
          :disabled="page === pageCount - 1"
          @click="wantedPage = page + 1"
        />
        <IconButton :icon="LocateFixed" label="Select this page's bytes" @click="revealPage" />
      </span>
      <ViewedRangeLabel :viewed="viewed" />
    </div>
    <p v-if="range.length === 0" class="empty-state">There are no bytes here. Type, paste or select some.</p>
    <p v-else-if="shown.error" class="empty-state">{{ shown.error }} Choose another page or range.</p>
    <p v-else-if="!shown.value" class="empty-state">Reading…</p>
    <textarea
      v-else
      ref="area"
      class="mono"
      aria-label="Text of the range"
      readonly
      :wrap="wraps ? 'soft' : 'off'"
      :value="shown.value.text"
    />
  </div>
</template>

<style scoped>
select {
  width: 210px;
}
.pager {
  gap: 4px;
  white-space: nowrap;
}
.pager input {
  text-align: right;
}
textarea {
  flex: 1;
  min-height: 0;
  padding: 6px 10px;
  border-width: 1px 0 0;
  border-color: var(--border);
  border-radius: 0;
  line-height: 18px;
  resize: none;
  tab-size: 4;
}
textarea:focus-visible {
  outline-width: 1px;
  outline-offset: -1px;
}
</style>
