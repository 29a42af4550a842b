<script setup lang="ts">
import { computed } from 'vue'
import type { AlignedCells, Side } from '@shared/analysis/differences'
import { hexDigits } from '@shared/display'
import { alignedRows } from './aligned-rows'

const { cells, side, rowLength } = defineProps<{
  cells: AlignedCells
  side: Side
  rowLength: number
  offsetDigits: number
  base: number
  current: number
}>()
const emit = defineEmits<{ choose: [difference: number] }>()
const rows = computed(() => alignedRows(cells, side, rowLength))
</script>

<template>
  <div class="aligned-side" :class="`side-${side}`" aria-hidden="true">
    <div v-for="({ offset, runs }, index) in rows" :key="index" class="line">
      <span class="offset" :style="{ width: `${offsetDigits + 1.5}ch` }">{{
        offset === null ? '' : hexDigits(base + offset, offsetDigits)
      }}</span>
      <span
        v-for="column in ['hex', 'text'] as const"
        :key="column"
        :class="column"
        :style="column === 'hex' ? { width: `${3 * rowLength + 1}ch` } : null"
      >
        <span
          v-for="(run, at) in runs"
          :key="at"
          :class="[run.look, { current: current >= 0 && run.difference === current }]"
          @click="run.difference >= 0 && emit('choose', run.difference)"
          v-text="run[column]"
        />
      </span>
    </div>
  </div>
</template>

<style scoped>
.aligned-side {
  flex: 1;
  min-width: 0;
  padding-left: 10px;
  overflow: clip;
  white-space: pre;
  --extra: var(--error);
}
.side-b {
  border-left: 1px solid var(--border);
  --extra: var(--success);
}
.line,
.line > span {
  display: flex;
  flex: none;
  height: var(--row-height);
}
.hex > span {
  padding: 0 0.5ch;
}
.offset,
.zero {
  color: var(--text-faint);
}
.text {
  color: var(--text-muted);
}
.changed,
.extra {
  background: color-mix(in srgb, var(--tone) 18%, transparent);
  color: var(--text);
  font-weight: 700;
}
.changed {
  --tone: var(--warning);
}
.extra {
  --tone: var(--extra);
}
.gap {
  background: repeating-linear-gradient(135deg, var(--border) 0 1px, transparent 1px 5px);
}
.current {
  box-shadow: inset 0 -1px var(--accent);
}
</style>
