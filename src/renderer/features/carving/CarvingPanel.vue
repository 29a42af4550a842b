<script setup lang="ts">
import { CornerDownRight } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { openSlice } from '@shared/bridge/workspace'
import { embeddedLimit, type Embedded } from '@shared/carving'
import { formatCount, formatSize, plural } from '@shared/display'
import { rangeEnd } from '@shared/range'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLayout } from '../../app/layout'
import VirtualList from '../../ui/VirtualList.vue'
import { scansOf } from './scans'

/** A document up to this size takes a moment, and is scanned unasked while the panel is open. */
const quickSize = 64 * 2 ** 20
const typingPauseMs = 300

const context = useDocumentContext()
const layout = useLayout()
const scans = computed(() => scansOf(context.document))
const isEmpty = computed(() => context.tab.size === 0)
const list = useTemplateRef('list')
const current = ref(-1)

const scan = computed(() => (scans.value.last?.version === context.tab.version ? scans.value.last : null))
const found = computed(() => scan.value?.found ?? [])
const chosen = computed<Embedded | undefined>(() => found.value[current.value])
const isQuick = computed(() => !isEmpty.value && context.tab.size <= quickSize)

/** How many listed files hold each one. */
const depths = computed(() => {
  const ends: number[] = []
  return found.value.map((file) => {
    while (ends.length > 0 && ends[ends.length - 1] < rangeEnd(file)) ends.pop()
    return ends.push(rangeEnd(file)) - 1
  })
})

const status = computed(() => {
  const count = plural(found.value.length, 'file')
  if (scan.value?.state === 'scanning')
    return `${count} in the first ${Math.floor(100 * scan.value.fraction)}%`
  if (scan.value?.state === 'stopped') return `Stopped, with ${count} so far`
  if (scan.value?.state === 'limited')
    return `The first ${formatCount(embeddedLimit)} files. Scan a slice for the rest.`
  return found.value.length > 0 ? count : ''
})

const emptyText = computed(() => {
  if (isEmpty.value) return 'This document is empty.'
  const state = scan.value?.state
  if (state === 'failed') return scan.value?.error
  if (state === 'scanning' || (!state && isQuick.value)) return 'Scanning…'
  if (state === 'done')
    return 'No whole PNG, JPEG, GIF, WebP, WAV, AVI, ZIP, gzip, ELF or PDF file was found.'
  const reason = !state && scans.value.last ? 'The document has changed. ' : ''
  return `${reason}Press Scan to look through all ${formatSize(context.tab.size)} for embedded files.`
})

watch(
  [() => context.document.id, () => context.tab.version],
  (_, __, onCleanup) => {
    if (scan.value || !isQuick.value) return
    const timer = setTimeout(() => scan.value ?? scans.value.start(), scans.value.last ? typingPauseMs : 0)
    onCleanup(() => clearTimeout(timer))
  },
  { immediate: true },
)
watch(scan, () => (current.value = -1))
watch(
  () => layout.panelRequestCount,
  () => list.value?.focus(),
  { flush: 'post' },
)

function choose(index: number): void {
  const { offset, length } = found.value[index]
  context.view.select({ offset, length })
}

async function open(file = chosen.value): Promise<void> {
  if (file)
    await call(openSlice, {
      id: context.document.id,
      range: { offset: file.offset, length: file.length },
    })
}

const extract = (files: Embedded[]): Promise<void> => scans.value.extract(files, context.tab.version)
</script>

<template>
  <div class="stack carving-panel">
    <div class="controls">
      <button
        type="button"
        class="button scan"
        :disabled="isEmpty"
        @click="scan?.state === 'scanning' ? scan.stop() : scans.start()"
      >
        {{ scan?.state === 'scanning' ? 'Stop' : 'Scan' }}
      </button>
      <span class="grow truncate muted" role="status" :aria-busy="scan?.state === 'scanning'">{{
        status
      }}</span>
      <button type="button" class="button" :disabled="!chosen" title="Enter" @click="open()">
        Open as Slice
      </button>
      <button type="button" class="button" :disabled="!chosen" @click="chosen && extract([chosen])">
        Extract…
      </button>
      <button type="button" class="button" :disabled="found.length === 0" @click="extract(found)">
        Extract All…
      </button>
    </div>
    <p v-if="found.length === 0" class="empty-state" :class="{ 'error-text': scan?.state === 'failed' }">
      {{ emptyText }}
    </p>
    <VirtualList
      v-else
      ref="list"
      v-model:current="current"
      label="Embedded files"
      :count="found.length"
      @choose="choose"
      @activate="open(found[$event])"
    >
      <template #default="{ index }">
        <span class="mono offset">{{ context.view.addresses.format(found[index].offset) }}</span>
        <span class="muted length" :title="plural(found[index].length, 'byte')">{{
          formatSize(found[index].length)
        }}</span>
        <span
          class="row name"
          :style="{ paddingLeft: `${14 * Math.min(Math.max(0, depths[index] - 1), 4)}px` }"
        >
          <CornerDownRight
            v-if="depths[index] > 0"
            class="muted"
            role="img"
            aria-label="Inside the file above"
          />
          <span class="truncate">{{ found[index].name }}</span>
        </span>
        <span class="grow truncate mono muted">{{ found[index].mime }}</span>
      </template>
    </VirtualList>
  </div>
</template>

<style scoped>
.scan {
  width: 60px;
}
.offset {
  min-width: 12ch;
}
.length {
  flex: none;
  width: 76px;
  margin-right: 10px;
  font-variant-numeric: tabular-nums;
  text-align: right;
}
.name {
  flex: none;
  width: 220px;
}
.empty-state.error-text {
  color: var(--error);
}
</style>
