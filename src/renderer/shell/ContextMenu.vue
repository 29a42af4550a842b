<script setup lang="ts">
import { DropdownMenuContent, DropdownMenuItem, DropdownMenuRoot, DropdownMenuSeparator } from 'reka-ui'
import { computed, nextTick } from 'vue'
import { contextMenu, type MenuChoice } from '../app/context-menu'
import { showError } from '../app/messages'

const point = computed(() => {
  const rect = new DOMRect(contextMenu.value?.x, contextMenu.value?.y)
  return { getBoundingClientRect: () => rect }
})

async function close(choice?: MenuChoice): Promise<void> {
  const opener = contextMenu.value?.opener
  if (opener === undefined) return
  contextMenu.value = null
  await nextTick()
  if (opener instanceof HTMLElement) opener.focus()
  await Promise.resolve().then(choice?.run).catch(showError)
}
</script>

<template>
  <DropdownMenuRoot open :modal="false" @update:open="close()">
    <div role="region" aria-label="Context menu">
      <DropdownMenuContent
        class="popup context-menu"
        side="right"
        align="start"
        aria-label="Actions"
        :aria-labelledby="undefined"
        :reference="point"
        :collision-padding="8"
        @close-auto-focus.prevent
      >
        <template v-for="(group, index) in contextMenu?.groups" :key="index">
          <DropdownMenuSeparator v-if="index > 0" class="separator" />
          <DropdownMenuItem
            v-for="choice in group"
            :key="choice.label"
            class="row item"
            :disabled="choice.enabled === false"
            @select="close(choice)"
          >
            <span class="grow">{{ choice.label }}</span>
            <kbd>{{ choice.keys }}</kbd>
          </DropdownMenuItem>
        </template>
      </DropdownMenuContent>
    </div>
  </DropdownMenuRoot>
</template>

<style>
.context-menu {
  min-width: 200px;
  max-height: var(--reka-dropdown-menu-content-available-height);
  padding: 4px;
  overflow: auto;
  outline: none;
}
.context-menu .item {
  gap: 24px;
  height: 25px;
  padding: 0 10px;
  border-radius: var(--radius);
  outline: none;
}
.context-menu .item[data-highlighted] {
  background: var(--selection);
}
.context-menu .item[data-disabled] {
  opacity: 0.45;
}
.context-menu .separator {
  height: 1px;
  margin: 4px 6px;
  background: var(--border);
}
</style>
