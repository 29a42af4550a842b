<script setup lang="ts">
import { Box, FilePlus, FolderOpen, Image } from '@lucide/vue'
import { openSample } from '@shared/bridge/opening'
import { keysLabel } from '@shared/shortcut'
import { call, isMac } from '../app/bridge'
import { runCommand } from '../app/commands'
import { slotComponents } from '../app/features'

const starts = [
  {
    icon: FolderOpen,
    label: 'Open…',
    hint: keysLabel('CmdOrCtrl+O', isMac),
    run: () => runCommand('file.open'),
  },
  { icon: FilePlus, label: 'New', hint: keysLabel('CmdOrCtrl+N', isMac), run: () => runCommand('file.new') },
  {
    icon: Image,
    label: 'Sample PNG',
    hint: 'A picture and its chunks',
    run: () => call(openSample, { sample: 'png' }),
  },
  {
    icon: Box,
    label: 'Sample STL',
    hint: 'A mesh and its triangles',
    run: () => call(openSample, { sample: 'stl' }),
  },
]
</script>

<template>
  <main class="welcome" data-pane>
    <div class="content">
      <div>
        <p class="mono muted" aria-hidden="true">42 79 74 65 73 63 6F 70 65</p>
        <h1>Bytescope</h1>
        <p class="muted">Drop a file here to see what it is, how it is built and what is wrong with it.</p>
      </div>
      <div class="starts">
        <button
          v-for="{ icon, label, hint, run } in starts"
          :key="label"
          type="button"
          class="start"
          @click="run"
        >
          <component :is="icon" aria-hidden="true" />
          <span>{{ label }}</span>
          <span class="muted hint">{{ hint }}</span>
        </button>
      </div>
      <component :is="extra" v-for="(extra, index) in slotComponents('welcome')" :key="index" />
      <p class="muted hint">{{ keysLabel('CmdOrCtrl+Shift+P', isMac) }} lists every command.</p>
    </div>
  </main>
</template>

<style scoped>
.welcome {
  display: flex;
  flex: 1;
  overflow: auto;
}
.content {
  display: flex;
  flex-direction: column;
  gap: 22px;
  width: 520px;
  margin: auto;
  padding: 24px 0;
}
h1 {
  margin-bottom: 4px;
  font-size: 32px;
  font-weight: 650;
  letter-spacing: -0.02em;
}
.starts {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 10px;
}
.start {
  display: grid;
  grid-template-columns: auto 1fr;
  align-items: center;
  column-gap: 12px;
  padding: 11px 14px;
  border: 1px solid var(--border);
  border-radius: 8px;
  background: var(--surface-pane);
  text-align: left;
}
.start:hover {
  border-color: var(--accent);
}
.start svg.lucide {
  grid-row: span 2;
  width: 20px;
  height: 20px;
  color: var(--accent);
}
.hint {
  font-size: 12px;
}
</style>
