<script setup lang="ts">
import { Bookmark as BookmarkIcon, Pencil, Trash2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Bookmark } from '@shared/bridge/bookmarks'
import { formatOffset, formatSize, printable } from '@shared/display'
import { hasBytes, runCommand } from '../../app/commands'
import { isMac } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import IconButton from '../../ui/IconButton.vue'
import VirtualList from '../../ui/VirtualList.vue'
import BookmarkDialog from './BookmarkDialog.vue'
import { cssColor, useBookmarks } from './bookmarks'

const workspace = useWorkspace()
const bookmarks = useBookmarks()
/** Tells apart bookmarks that start at the same byte. */
const chosenKey = ref(-1)

/** The bookmark that starts where the user is, so that the list follows F2 and the grid. */
const current = computed(() => {
  const offset = workspace.view?.selection?.offset ?? workspace.view?.cursor
  const here = bookmarks.list.filter((bookmark) => bookmark.offset === offset)
  return here.find(({ key }) => key === chosenKey.value) ?? here.at(0)
})

function choose(bookmark: Bookmark): void {
  chosenKey.value = bookmark.key
  bookmarks.reveal(bookmark)
}

function edit(existing = current.value): void {
  if (existing) useLayout().openDialog(BookmarkDialog, { range: existing, existing })
}

async function remove(): Promise<void> {
  if (!current.value) return
  const index = bookmarks.list.indexOf(current.value)
  await bookmarks.remove(current.value)
  const neighbour = bookmarks.list[index] ?? bookmarks.list.at(-1)
  if (neighbour) choose(neighbour)
  else workspace.focusGrid()
}
</script>

<template>
  <div class="stack bookmarks-panel">
    <div class="controls">
      <button type="button" class="button" :disabled="!hasBytes()" @click="runCommand('bookmarks.add')">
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
        <span v-if="!workspace.tab?.path" class="muted truncate"
          >Save this document to keep its bookmarks.</span
        >
      </span>
      <button
        v-for="form in ['json', 'csv'] as const"
        :key="form"
        type="button"
        class="button"
        :disabled="bookmarks.list.length === 0"
        @click="bookmarks.exportAs(form)"
      >
        Export {{ form.toUpperCase() }}…
      </button>
    </div>
    <p v-if="bookmarks.list.length === 0" class="empty-state">
      No bookmarks yet. Select some bytes and press {{ isMac ? '⌘D' : 'Ctrl+D' }} to name them.
    </p>
    <VirtualList
      v-else
      label="Bookmarks"
      :count="bookmarks.list.length"
      :current="current ? bookmarks.list.indexOf(current) : -1"
      @choose="choose(bookmarks.list[$event])"
      @activate="edit(bookmarks.list[$event])"
      @keydown.delete="remove"
    >
      <template #default="{ index }">
        <template v-for="{ key, name, color, offset, length } in [bookmarks.list[index]]" :key="key">
          <BookmarkIcon
            role="img"
            :aria-label="color"
            fill="currentColor"
            :style="{ color: cssColor(color) }"
          />
          <span class="mono offset">{{ formatOffset(offset + (workspace.view?.offsetBase ?? 0)) }}</span>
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
