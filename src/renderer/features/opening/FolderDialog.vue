<script setup lang="ts">
import { Square, SquareCheck } from '@lucide/vue'
import { computed, ref, shallowReactive, useTemplateRef, watch } from 'vue'
import { openFromFolder, openLimit, type FolderOffer } from '@shared/bridge/opening'
import { formatCount, formatSize, plural, printable } from '@shared/display'
import { call } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import AppDialog from '../../ui/AppDialog.vue'
import VirtualList from '../../ui/VirtualList.vue'

const { offer } = defineProps<{ offer: FolderOffer }>()

const list = useTemplateRef('list')
const filter = ref('')
const current = ref(0)
const ticked = shallowReactive(new Set<number>())

const shown = computed(() => {
  const wanted = filter.value.toLowerCase()
  return offer.files.flatMap((file, index) =>
    file.name.toLowerCase().includes(wanted) ? { ...file, index } : [],
  )
})
const allTicked = computed(
  () => shown.value.length > 0 && shown.value.every(({ index }) => ticked.has(index)),
)

/** With nothing ticked, the highlighted file is the choice. */
const chosen = computed(() =>
  ticked.size > 0
    ? [...ticked].sort((a, b) => a - b)
    : shown.value.slice(current.value, current.value + 1).map(({ index }) => index),
)
const canOpen = computed(() => chosen.value.length > 0 && chosen.value.length <= openLimit)

watch(filter, () => (current.value = 0))

function toggle(row: number): void {
  const index = shown.value[row]?.index
  if (index !== undefined && !ticked.delete(index)) ticked.add(index)
}

function toggleAll(): void {
  const action = allTicked.value ? 'delete' : 'add'
  for (const { index } of shown.value) ticked[action](index)
}

async function open(): Promise<void> {
  if (!canOpen.value) return
  useLayout().closeDialog()
  await call(openFromFolder, { offer: offer.id, indexes: chosen.value })
}
</script>

<template>
  <AppDialog
    :title="`Open from ${printable(offer.title)}`"
    :width="560"
    :submit-label="ticked.size > 1 ? `Open ${plural(ticked.size, 'File')}` : 'Open'"
    :can-submit="canOpen"
    @submit="open"
  >
    <div class="row">
      <input
        v-model="filter"
        class="grow"
        aria-label="Filter by name"
        placeholder="Filter by name"
        @keydown.down.prevent="list?.focus()"
      />
      <button type="button" class="button" :disabled="shown.length === 0" @click="toggleAll">
        {{ allTicked ? 'Select None' : 'Select All' }}
      </button>
    </div>
    <div class="files">
      <p v-if="shown.length === 0" class="empty-state">No name holds that text. Try a shorter filter.</p>
      <VirtualList
        v-else
        ref="list"
        v-slot="{ index: row }"
        v-model:current="current"
        label="Files. Space ticks one."
        :count="shown.length"
        :row-height="24"
        :row-attributes="
          (row) => ({ 'aria-checked': ticked.has(shown[row].index), onClick: () => toggle(row) })
        "
        @activate="open"
        @keydown.space.prevent="toggle(current)"
      >
        <SquareCheck v-if="ticked.has(shown[row].index)" class="ticked" aria-hidden="true" />
        <Square v-else class="muted" aria-hidden="true" />
        <span class="truncate grow">{{ printable(shown[row].name) }}</span>
        <span class="muted">{{ formatSize(shown[row].size) }}</span>
      </VirtualList>
    </div>
    <p v-if="offer.note" class="muted">{{ offer.note }}</p>
    <template #footer>
      <span v-if="ticked.size > openLimit" class="error-text" role="alert">
        At most {{ openLimit }} files open at one time.
      </span>
      <span v-else class="muted">
        {{ filter ? `${formatCount(shown.length)} of ` : '' }}{{ plural(offer.files.length, 'file') }}
      </span>
    </template>
  </AppDialog>
</template>

<style scoped>
.files {
  display: flex;
  height: 290px;
  min-height: 100px;
  overflow: hidden;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
}
.ticked {
  color: var(--accent);
}
</style>
