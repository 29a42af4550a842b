<script setup lang="ts">
import { computed } from 'vue'
import { forceParser, listParsers } from '@shared/bridge/structure'
import { encodingLabel } from '@shared/encodings'
import type { Identification } from '@shared/structure'
import { call } from '../../app/bridge'
import { inspectionOf } from '../../app/inspection'
import { showError } from '../../app/messages'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import SeverityIcon from '../../ui/SeverityIcon.vue'

const { document } = useWorkspace().active().view
const inspection = inspectionOf(document)
const identity = computed<Identification | null>(() => inspection.identity)
const parsers = useLatest(
  () => 'once',
  (signal) => call(listParsers, {}, { signal }),
)

const parser = computed({
  get: () => document.tab.forcedParser,
  set: (chosen) => void call(forceParser, { id: document.id, parser: chosen }).catch(showError),
})

const sentence = (text: string): string =>
  /^(libmagic|file-type)/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1)
</script>

<template>
  <AppDialog title="File Format" :width="500">
    <dl v-if="identity" class="form facts selectable">
      <dt>Format</dt>
      <dd class="name">{{ identity.name }}</dd>
      <dt>MIME type</dt>
      <dd class="mono">{{ identity.mime }}</dd>
      <template v-if="identity.extension">
        <dt>Extension</dt>
        <dd class="mono">.{{ identity.extension }}</dd>
      </template>
      <template v-if="identity.encoding">
        <dt>Encoding</dt>
        <dd>{{ encodingLabel(identity.encoding) }}</dd>
      </template>
      <dt>Evidence</dt>
      <dd>
        <p v-for="line in identity.evidence" :key="line">{{ sentence(line) }}</p>
      </dd>
    </dl>
    <p v-else class="muted">{{ inspection.error ?? 'Identifying…' }}</p>
    <p v-if="identity?.mismatch" class="row mismatch">
      <SeverityIcon severity="warning" />
      <span class="selectable">{{ identity.mismatch }}</span>
    </p>
    <template #footer>
      <label class="row parser">
        <span class="muted">Parse as</span>
        <select v-model="parser">
          <option :value="null">What the content says</option>
          <option v-for="{ id, label } in parsers.value" :key="id" :value="id">{{ label }}</option>
        </select>
      </label>
    </template>
  </AppDialog>
</template>

<style scoped>
.facts {
  grid-template-columns: 72px minmax(0, 1fr);
  align-items: baseline;
  overflow-wrap: anywhere;
}
dt {
  color: var(--text-muted);
}
.name {
  font-weight: 600;
}
dd p + p {
  margin-top: 4px;
}
.mismatch {
  align-items: flex-start;
  gap: 8px;
  padding: 8px 10px;
  border-radius: var(--radius);
  background: color-mix(in srgb, var(--warning) 13%, transparent);
}
.mismatch svg {
  margin-top: 2px;
}
.parser {
  gap: 12px;
}
.parser span {
  width: 72px;
}
</style>
