<script setup lang="ts">
import { menuNames } from '@shared/bridge/commands'
import { isMac } from '../../app/bridge'
import { fullLabel, groupCommands } from '../../app/commands'
import { shortcutLabel } from '../../app/shortcuts'
import AppDialog from '../../ui/AppDialog.vue'

const gridKeys = [
  ['Move', 'Arrows, Page keys'],
  ['Start or end of the row', 'Home, End'],
  ['Start or end of the file', isMac ? '⌘↑, ⌘↓' : 'Ctrl+Home, Ctrl+End'],
  ['Select while moving', 'Shift'],
  ['Switch between hex and text', 'Tab'],
  ['Delete bytes', 'Delete, Backspace'],
  ['Leave the grid', 'Shift+Tab'],
]

const sections = [
  { title: 'In the grid', rows: gridKeys },
  ...menuNames.map((title) => ({
    title,
    rows: groupCommands(({ menu, shortcut }) => (shortcut && menu?.name === title ? menu.order : undefined))
      .flat()
      .map((command) => [fullLabel(command), shortcutLabel(command)]),
  })),
].filter(({ rows }) => rows.length > 0)
</script>

<template>
  <AppDialog title="Keyboard Shortcuts" :width="960">
    <div class="sheet" tabindex="0" role="group" aria-label="Shortcuts">
      <section v-for="{ title, rows } in sections" :key="title">
        <h3>{{ title }}</h3>
        <dl>
          <div v-for="[label, keys] in rows" :key="label" class="row">
            <dt class="grow truncate">{{ label }}</dt>
            <dd>
              <kbd>{{ keys }}</kbd>
            </dd>
          </div>
        </dl>
      </section>
    </div>
  </AppDialog>
</template>

<style scoped>
.sheet {
  columns: 250px;
  column-gap: 32px;
  outline: none;
}
section {
  padding-bottom: 14px;
  break-inside: avoid;
}
h3 {
  margin-bottom: 4px;
  padding-bottom: 3px;
  border-bottom: 1px solid var(--border);
  font-size: 12px;
}
.row {
  height: 22px;
}
</style>
