<script setup lang="ts">
import { File, History, Lock, Plus, Scissors, X } from '@lucide/vue'
import { useElementSize } from '@vueuse/core'
import { useTemplateRef, watch, type Component } from 'vue'
import type { TabInfo } from '@shared/bridge/workspace'
import { printable } from '@shared/display'
import { runCommand } from '../app/commands'
import { commandChoices, openContextMenu } from '../app/context-menu'
import { useWorkspace } from '../app/workspace'
import IconButton from '../ui/IconButton.vue'
import { stepThroughTabs } from './focus'

const workspace = useWorkspace()
const strip = useTemplateRef('strip')

const iconOf = ({ recovered, readOnly, origin }: TabInfo): Component =>
  recovered ? History : readOnly ? Lock : origin ? Scissors : File

async function choose(id: number, { detail: clicks }: MouseEvent): Promise<void> {
  await workspace.activate(id)
  if (clicks > 0) workspace.focusGrid()
}

async function close(id: number): Promise<void> {
  await workspace.activate(id)
  await runCommand('file.close')
}

async function showMenu(id: number, event: MouseEvent): Promise<void> {
  await workspace.activate(id)
  openContextMenu(event, commandChoices('tabMenuOrder'))
}

watch(
  [() => workspace.frontId, useElementSize(strip).width],
  () => strip.value?.querySelector('[aria-selected=true]')?.scrollIntoView({ inline: 'nearest' }),
  { flush: 'post' },
)
</script>

<template>
  <div class="row tab-strip">
    <div
      ref="strip"
      class="tabs"
      role="tablist"
      aria-label="Documents"
      @keydown="stepThroughTabs"
      @wheel.passive="strip?.scrollBy($event.deltaY, 0)"
    >
      <button
        v-for="tab in workspace.tabs"
        :key="tab.id"
        type="button"
        class="row tab"
        role="tab"
        :class="{ dirty: tab.dirty }"
        :tabindex="tab.id === workspace.frontId ? 0 : -1"
        :aria-selected="tab.id === workspace.frontId"
        :aria-description="
          [tab.dirty && 'unsaved edits', tab.recovered && 'recovered', tab.readOnly && 'read-only']
            .filter(Boolean)
            .join(', ')
        "
        :title="printable(tab.path ?? tab.name)"
        @click="choose(tab.id, $event)"
        @click.middle="close(tab.id)"
        @keydown.delete="close(tab.id)"
        @contextmenu.prevent="showMenu(tab.id, $event)"
      >
        <component :is="iconOf(tab)" aria-hidden="true" />
        <span class="truncate">{{ printable(tab.name) }}</span>
        <span class="close" aria-hidden="true" title="Close" @click.stop="close(tab.id)"><X /></span>
      </button>
    </div>
    <IconButton :icon="Plus" label="New document" @click="runCommand('file.new')" />
  </div>
</template>

<style scoped>
.tab-strip {
  gap: 4px;
  padding-right: 6px;
  background: var(--surface-bar);
  box-shadow: inset 0 -1px var(--border);
}
.tabs {
  display: flex;
  overflow-x: auto;
  scrollbar-width: none;
}
.tab {
  /* The longest names give way first, and the active tab never does. */
  flex: 1 1 0;
  min-width: 152px;
  max-width: max-content;
  height: 34px;
  padding: 0 6px 0 12px;
  border-right: 1px solid var(--border);
  color: var(--text-muted);
}
.tab .truncate {
  max-width: 220px;
}
.tab:hover {
  background: var(--hover);
}
.tab[aria-selected='true'] {
  flex: none;
  background: var(--surface-pane);
  box-shadow: inset 0 2px var(--accent);
  color: var(--text);
}
.close {
  display: grid;
  flex: none;
  place-items: center;
  width: 20px;
  height: 20px;
  margin-left: auto;
  border-radius: var(--radius);
}
.close:hover {
  background: var(--hover);
}
.tab:not(:hover, [aria-selected='true']) .close svg {
  visibility: hidden;
}
.dirty .close:not(:hover) {
  background: radial-gradient(circle, var(--edited) 3.5px, transparent 4.5px);
}
.dirty .close:not(:hover) svg {
  visibility: hidden;
}
</style>
