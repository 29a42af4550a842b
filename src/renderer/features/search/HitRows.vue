<script setup lang="ts">
import { watchDebounced } from '@vueuse/core'
import { computed } from 'vue'
import type { HitRow } from '@shared/analysis/queries'
import { readList } from '@shared/bridge/search'
import { formatOffset } from '@shared/display'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { usePage } from '../../ui/use-page'
import VirtualList from '../../ui/VirtualList.vue'
import type { HitList } from './hit-list'

/** The rows of a list of matches or strings. Give it a `key` of the list's id. */
const { list } = defineProps<{ list: HitList; label: string }>()
defineSlots<{ default(props: { row: HitRow }): unknown }>()

/** A list over at most this many bytes follows edits by itself. */
const followedLength = 64 << 20

const context = useDocumentContext()
const { state } = list
const page = usePage(
  () => state.count,
  () => list.work.state.runCount,
  (start, count, signal) => call(readList, { id: list.id, list: list.name, start, count }, { signal }),
)
const offsetWidth = computed(
  () => `${formatOffset(context.view.addresses.highest(context.tab.size)).length}ch`,
)
const followsEdits = computed(
  () => list.scope.length <= followedLength && list.work.state.status !== 'stopped',
)

const rebuild = (): void => void (state.query && list.build(state.query))
watchDebounced(
  () => list.document.tab.version,
  () => list.isStale && followsEdits.value && rebuild(),
  { debounce: 250, immediate: true },
)

async function choose(index: number): Promise<void> {
  const row = await page.fetchRow(index)
  if (row && state.current === index) list.document.view.select(row)
}
</script>

<template>
  <div v-if="list.isStale && !followsEdits" class="banner warning" role="status">
    <span class="grow">The document has changed since this list was made.</span>
    <button type="button" class="button small" @click="rebuild">Search Again</button>
  </div>
  <p v-if="page.error()" class="empty-state error-text" role="alert">{{ page.error() }}</p>
  <VirtualList
    v-else-if="state.count > 0"
    v-slot="{ index }"
    v-model:current="state.current"
    class="mono hits"
    :count="state.count"
    :label="label"
    @window="page.show"
    @choose="choose"
    @activate="context.view.focus()"
  >
    <template v-for="row in [page.rowAt(index)]" :key="row?.offset">
      <template v-if="row">
        <span class="offset muted">{{ context.view.addresses.format(row.offset) }}</span>
        <slot :row="row" />
      </template>
      <span v-else class="offset muted">…</span>
    </template>
  </VirtualList>
</template>

<style scoped>
.hits {
  border-top: 1px solid var(--border);
}
.offset {
  flex: none;
  width: v-bind(offsetWidth);
  text-align: right;
}
</style>
