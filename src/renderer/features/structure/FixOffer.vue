<script setup lang="ts">
import { ChevronDown, ChevronRight } from '@lucide/vue'
import { computed, ref, toRaw, watch } from 'vue'
import { previewChange } from '@shared/bridge/structure'
import { formatSize, hexBytes, plural, printable } from '@shared/display'
import type { ChangePreview, Excerpt, Fix, FixKind } from '@shared/structure'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLatest } from '../../app/use-latest'

const { fix } = defineProps<{ fix: Fix }>()
const context = useDocumentContext()
const kindNames: Record<FixKind, string> = { proved: 'Proved', salvage: 'Salvage', guess: 'Guess' }

// Finding the bytes can take as long as the fix, so it waits to be asked.
const isOpen = ref(false)
watch(
  () => JSON.stringify(fix.change),
  () => (isOpen.value = false),
)
const preview = useLatest(
  () => (isOpen.value && !context.inspection.checking ? context.inspection.key : null),
  (signal) => {
    const version = context.inspection.report?.version ?? 0
    return call(previewChange, { id: context.document.id, version, change: toRaw(fix.change) }, { signal })
  },
)

const aloneBecause = computed(() =>
  fix.kind === 'guess'
    ? 'Fix All leaves it out.'
    : fix.dropsBytes
      ? 'It drops bytes, so Fix All leaves it out.'
      : '',
)

const excerptText = ({ bytes, length }: Excerpt): string =>
  length === 0
    ? 'nothing'
    : length > bytes.length
      ? `${hexBytes(bytes)} … (${formatSize(length)})`
      : hexBytes(bytes)

const restText = ({ places, first, removed, inserted }: ChangePreview): string =>
  `And ${plural(places - first.length, 'more place')}. In all, ${formatSize(inserted)} for ${formatSize(removed)}.`
</script>

<template>
  <div class="offer">
    <p class="grounds">
      <strong :class="fix.kind">{{ kindNames[fix.kind] }}</strong>
      {{ printable(fix.note) }} {{ aloneBecause }}
    </p>
    <div class="actions">
      <button
        type="button"
        class="button small"
        :disabled="context.tab.readOnly || context.inspection.checking"
        :title="fix.label"
        @click="context.inspection.perform({ kind: 'change', label: fix.label, change: fix.change })"
      >
        <span class="truncate">{{ fix.label }}{{ fix.kind === 'guess' ? ' (a guess)' : '' }}</span>
      </button>
      <button type="button" class="toggle" :aria-expanded="isOpen" @click="isOpen = !isOpen">
        <component :is="isOpen ? ChevronDown : ChevronRight" aria-hidden="true" /> Changes
      </button>
    </div>
    <div v-if="isOpen" class="changes">
      <p v-if="preview.error">{{ preview.error }}</p>
      <p v-else-if="!preview.value || preview.loading || context.inspection.checking">
        Working out the changes…
      </p>
      <p v-else-if="preview.value.places === 0">No byte would change.</p>
      <template v-else>
        <dl v-for="{ offset, before, after } in preview.value.first" :key="offset">
          <dt>At</dt>
          <dd>
            <button
              type="button"
              class="mono place"
              @click="context.view.select({ offset, length: before.length })"
            >
              {{ context.view.addresses.format(offset) }}
            </button>
          </dd>
          <dt>Before</dt>
          <dd :class="{ mono: before.length > 0 }">{{ excerptText(before) }}</dd>
          <dt>After</dt>
          <dd :class="{ 'mono fresh': after.length > 0 }">{{ excerptText(after) }}</dd>
        </dl>
        <p v-if="preview.value.places > preview.value.first.length">{{ restText(preview.value) }}</p>
      </template>
    </div>
  </div>
</template>

<style scoped>
.offer {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 4px;
  margin: 0 10px 8px 31px;
  font-size: 12px;
}
.grounds {
  color: var(--text-muted);
  overflow-wrap: anywhere;
}
strong {
  margin-right: 2px;
  padding: 0 4px;
  border: 1px solid;
  border-radius: 3px;
  font-size: 11px;
  font-weight: 600;
}
.proved {
  color: var(--success);
}
.salvage {
  color: var(--warning);
}
.guess {
  border-style: dashed;
  color: var(--error);
}
.actions {
  display: flex;
  flex-wrap: wrap;
  gap: 2px 6px;
}
.button {
  max-width: 100%;
}
.toggle {
  display: flex;
  align-items: center;
  gap: 2px;
  min-height: 22px;
  color: var(--text-muted);
}
.toggle:hover {
  color: var(--text);
}
.changes {
  display: grid;
  gap: 6px;
  padding: 5px 8px;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
  color: var(--text-muted);
}
dl {
  display: grid;
  grid-template-columns: auto 1fr;
  align-items: baseline;
  gap: 0 8px;
  margin: 0;
}
dd {
  margin: 0;
  color: var(--text);
}
.fresh {
  color: var(--edited);
}
.place {
  color: var(--accent);
}
.place:hover {
  text-decoration: underline;
}
</style>
