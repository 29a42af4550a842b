<script setup lang="ts">
import { ChevronRight } from '@lucide/vue'
import { computed } from 'vue'
import { printable } from '@shared/display'
import { rangeContains } from '@shared/range'
import { useDocumentContext } from '../../app/document-context'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import type { TreeRow } from './tree-model'

const { row } = defineProps<{ row: TreeRow }>()
defineEmits<{ toggle: [] }>()
const context = useDocumentContext()

const shownLength = 200
const short = (text = ''): string => printable(text.slice(0, shownLength))

const severity = computed(() => {
  const { field } = row
  const inside = field
    ? (context.inspection.report?.problems ?? []).filter(({ offset }) => rangeContains(field, offset))
    : []
  return (['error', 'warning'] as const).find((level) => inside.some((problem) => problem.severity === level))
})
</script>

<template>
  <span
    class="field"
    :style="{ paddingLeft: `${(row.path.length - 1) * 12}px` }"
    :title="
      [row.field?.name, row.field?.value, row.field?.meaning, row.field?.doc?.replace(/\s+/g, ' ')]
        .filter(Boolean)
        .map(short)
        .join('\n')
    "
  >
    <span class="twisty" :class="{ open: row.expanded }" @click.stop="$emit('toggle')" @dblclick.stop>
      <ChevronRight v-if="row.field?.hasChildren" aria-hidden="true" />
    </span>
    <template v-if="row.field">
      <span class="name truncate">{{ short(row.field.name) }}</span>
      <SeverityIcon v-if="severity" :severity="severity" />
      <span v-if="row.field.swatch" class="swatch" :style="{ backgroundColor: row.field.swatch }" />
      <span class="facts truncate">
        <span v-if="row.field.value" class="mono value">{{ short(row.field.value) }}</span>
        {{ short(row.field.meaning) }}
      </span>
    </template>
    <span v-else class="muted">Loading…</span>
  </span>
</template>

<style scoped>
.field {
  display: flex;
  flex: 1;
  align-items: center;
  gap: 6px;
  min-width: 0;
  margin-left: -6px;
}
.twisty {
  display: flex;
  flex: none;
  width: 16px;
  margin-right: -4px;
  color: var(--text-muted);
}
.open {
  rotate: 90deg;
}
.name {
  flex: none;
  max-width: 70%;
}
.facts {
  color: var(--text-muted);
  font-size: 12px;
}
.value {
  margin-right: 3px;
  color: var(--accent);
}
.swatch {
  flex: none;
  width: 12px;
  height: 12px;
  border: 1px solid var(--border-strong);
  border-radius: 3px;
}
</style>
