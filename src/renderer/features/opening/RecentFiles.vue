<script setup lang="ts">
import { shallowRef } from 'vue'
import { clearRecent, listRecent, openRecent, recentChanged, type RecentFile } from '@shared/bridge/opening'
import { printable } from '@shared/display'
import { call, onEvent } from '../../app/bridge'

const shownCount = 6

const files = shallowRef<RecentFile[]>([])
const show = (recent: RecentFile[]): void => void (files.value = recent.slice(0, shownCount))
onEvent(recentChanged, show)
void call(listRecent, {}).then(show)
</script>

<template>
  <section v-if="files.length > 0" class="recent" aria-labelledby="recent-heading">
    <div class="pane-header">
      <h2 id="recent-heading" class="grow">Recent files</h2>
      <button
        type="button"
        class="clear muted"
        aria-label="Clear recent files"
        @click="call(clearRecent, {})"
      >
        Clear
      </button>
    </div>
    <button
      v-for="{ id, name, folder } in files"
      :key="id"
      type="button"
      class="row file"
      :title="printable(`${name} — ${folder}`)"
      @click="call(openRecent, { id })"
    >
      <span class="name truncate">{{ printable(name) }}</span>
      <span class="muted truncate grow">{{ printable(folder) }}</span>
    </button>
  </section>
</template>

<style scoped>
.recent {
  margin-inline: -10px;
}
.pane-header {
  padding: 0 0 0 10px;
}
.file,
.clear {
  height: var(--control-height);
  padding: 0 10px;
  border-radius: var(--radius);
}
.file {
  gap: 10px;
  width: 100%;
  text-align: left;
}
.clear {
  font-size: 12px;
}
button:hover {
  background: var(--hover);
}
.name {
  max-width: 70%;
  color: var(--accent);
}
</style>
