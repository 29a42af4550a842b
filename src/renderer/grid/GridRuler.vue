<script setup lang="ts">
import { encodingLabel } from '@shared/encodings'
import type { Column, GridLayout } from './grid-layout'
import { preferences } from './preferences'

defineProps<{ layout: GridLayout; cursor: number; column: Column; encoding: string }>()
</script>

<template>
  <div
    class="ruler"
    aria-hidden="true"
    :style="{ minWidth: `${layout.width}px`, fontSize: `${preferences.fontSize}px` }"
  >
    <span :style="{ left: `${layout.gutterLeft}px` }">Offset</span>
    <template v-for="number in layout.bytesPerRow" :key="number">
      <span
        v-if="(number - 1) % preferences.group === 0"
        :class="{ current: number - 1 === cursor % layout.bytesPerRow }"
        :style="{ left: `${layout.left('hex', number - 1)}px` }"
        >{{ layout.indexLabel(number - 1) }}</span
      >
    </template>
    <span
      class="truncate"
      :class="{ current: column === 'text' }"
      :style="{ left: `${layout.left('text', 0)}px`, right: 0 }"
      >{{ encodingLabel(encoding) }}</span
    >
  </div>
</template>

<style scoped>
.ruler {
  position: relative;
  flex: none;
  height: 2.3em;
  margin-bottom: 2px;
  border-bottom: 1px solid var(--border);
  color: var(--text-faint);
  font-family: var(--font-mono);
  line-height: 2.3em;
  white-space: pre;
  contain: strict;
}
span {
  position: absolute;
}
.current {
  color: var(--accent);
}
</style>
