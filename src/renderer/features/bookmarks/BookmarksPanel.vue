<script setup lang="ts">
import { Bookmark as BookmarkIcon, Pencil, Trash2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Bookmark } from '@shared/bridge/bookmarks'
import { formatSize, printable } from '@shared/display'
import { isMac } from '../../app/bridge'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import { useLayout } from '../../app/layout'
import IconButton from '../../ui/IconButton.vue'
import VirtualList from '../../ui/VirtualList.vue'
import BookmarkDialog from './BookmarkDialog.vue'
import { bookmarksOf, cssColor } from './bookmarks'

const context = useDocumentContext()
const bookmarks = computed(() => bookmarksOf(context.document))
const list = computed(() => bookmarks.value.list)
/** Tells apart bookmarks that start at the same byte. */
const chosenKey = ref(-1)

/** The bookmark that starts where the user is, so that the list follows F2 and the grid. */
const current = computed(() => {
  const offset = context.view.start
  const here = list.value.filter((bookmark) => bookmark.offset === offset)
  return here.find(({ key }) => key === chosenKey.value) ?? here.at(0)
})

function choose(bookmark: Bookmark): void {
  chosenKey.value = bookmark.key
  context.view.select(bookmark)
}

function edit(existing = current.value): void {
  if (existing) useLayout().openDialog(BookmarkDialog, { range: existing, existing })
}

async function remove(): Promise<void> {
  if (!current.value) return
  const index = list.value.indexOf(current.value)
  await bookmarks.value.remove(current.value)
  const neighbour = list.value[index] ?? list.value.at(-1)
  if (neighbour) choose(neighbour)
  else context.view.focus()
}
</script>

<template>
  <div class="stack bookmarks-panel">
    <div class="controls">
      <button
        type="button"
        class="button"
        :disabled="context.tab.size === 0"
        @click="runCommand('bookmarks.add')"
      >
        Add…
      </button>
      <span class="row grow">
        <IconButton :icon="Pencil" label="Edit bookmark" hint="Enter" :disabled="!current" @click="edit()" />
        <IconButton
          :icon="Trash2"
          label="Remove bookmark"
          hint="Delete"
          :disabled="!current"
          @click="remove"
        />
        <span v-if="!context.tab.path" class="muted truncate">Save this document to keep its bookmarks.</span>
      </span>
      <button
        v-for="form in ['json', 'csv'] as const"
        :key="form"
        type="button"
        class="button"
        :disabled="list.length === 0"
        @click="bookmarks.exportAs(form)"
      >
        Export {{ form.toUpperCase() }}…
      </button>
    </div>
    <p v-if="list.length === 0" class="empty-state">
      No bookmarks yet. Select some bytes and press {{ isMac ? '⌘D' : 'Ctrl+D' }} to name them.
    </p>
    <VirtualList
      v-else
      label="Bookmarks"
      :count="list.length"
      :current="current ? list.indexOf(current) : -1"
      @choose="choose(list[$event])"
      @activate="edit(list[$event])"
      @keydown.delete="remove"
    >
      <template #default="{ index }">
        <template v-for="{ key, name, color, offset, length } in [list[index]]" :key="key">
          <BookmarkIcon
            role="img"
            :aria-label="color"
            fill="currentColor"
            :style="{ color: cssColor(color) }"
          />
          <span class="mono offset">{{ context.view.addresses.format(offset) }}</span>
          <span class="length">{{ length > 0 ? formatSize(length) : 'bytes gone' }}</span>
          <span class="grow truncate">{{ printable(name) }}</span>
        </template>
      </template>
    </VirtualList>
  </div>
</template>

<style scoped>
.offset {
  min-width: 10ch;
}
.length {
  min-width: 76px;
}
</style>
