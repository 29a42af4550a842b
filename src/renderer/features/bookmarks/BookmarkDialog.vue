<script setup lang="ts">
import { ref } from 'vue'
import {
  addBookmark,
  bookmarkColors,
  bookmarkNameLimit,
  relabelBookmark,
  type Bookmark,
} from '@shared/bridge/bookmarks'
import { plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { call } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import { bookmarksOf, cssColor } from './bookmarks'

const { range, existing } = defineProps<{ range: ByteRange; existing?: Bookmark }>()

const layout = useLayout()
const { tab, view } = useWorkspace().active()
const bookmarks = bookmarksOf(view.document)

function unusedName(): string {
  const names = new Set(bookmarks.list.map(({ name }) => name))
  let number = names.size + 1
  while (names.has(`Bookmark ${number}`)) number++
  return `Bookmark ${number}`
}

const suggestedName = existing?.name ?? unusedName()
const name = ref(suggestedName)
const color = ref(existing?.color ?? bookmarkColors[bookmarks.list.length % bookmarkColors.length])

async function submit(): Promise<void> {
  const look = { name: name.value.trim() || suggestedName, color: color.value }
  const { offset, length } = range
  void layout.closeDialog()
  if (existing) await call(relabelBookmark, { id: tab.id, key: existing.key, ...look })
  else await call(addBookmark, { id: tab.id, bookmark: { ...look, offset, length } })
}

async function remove(bookmark: Bookmark): Promise<void> {
  void layout.closeDialog()
  await bookmarks.remove(bookmark)
}
</script>

<template>
  <AppDialog
    :title="existing ? 'Edit Bookmark' : 'Add Bookmark'"
    :submit-label="existing ? 'Apply' : 'Add'"
    @submit="submit"
  >
    <div class="form">
      <label for="bookmark-name">Name</label>
      <input id="bookmark-name" v-model="name" :maxlength="bookmarkNameLimit" :placeholder="suggestedName" />
      <span id="bookmark-color">Colour</span>
      <div class="row colors" role="radiogroup" aria-labelledby="bookmark-color">
        <input
          v-for="choice in bookmarkColors"
          :key="choice"
          v-model="color"
          type="radio"
          name="color"
          :value="choice"
          :aria-label="choice"
          :title="choice"
          :style="{ color: cssColor(choice) }"
        />
        <span class="muted color-name" aria-hidden="true">{{ color }}</span>
      </div>
      <span>Range</span>
      <span class="muted">
        {{ plural(range.length, 'byte') }} at
        <span class="mono">{{ view.addresses.format(range.offset) }}</span>
      </span>
    </div>
    <template v-if="existing" #footer>
      <button type="button" class="button" @click="remove(existing)">Remove</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.colors {
  gap: 10px;
  height: var(--control-height);
  padding-left: 2px;
}
.colors input {
  width: 18px;
  height: 18px;
  border-radius: 50%;
  appearance: none;
  background: currentColor;
  forced-color-adjust: none;
}
.colors input:checked {
  box-shadow:
    0 0 0 2px var(--surface-raised),
    0 0 0 3.5px currentColor;
}
.colors input:focus-visible {
  outline-offset: 4px;
}
.color-name {
  text-transform: capitalize;
}
</style>
