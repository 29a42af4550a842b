<script setup lang="ts">
import { Check, Copy } from '@lucide/vue'
import { watchDebounced } from '@vueuse/core'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import { digestLengths, digestsIn, hashIds, hashLabels, type HashId } from '@shared/analysis/hashes'
import { formatSize } from '@shared/display'
import { useDocumentContext } from '../../app/document-context'
import { useLayout } from '../../app/layout'
import { showInfo } from '../../app/messages'
import IconButton from '../../ui/IconButton.vue'
import { useHashing } from './hashing'

/** More than this is read only when the user asks. */
const automaticLength = 64 << 20

const hashing = useHashing()
const context = useDocumentContext()
const layout = useLayout()
const input = useTemplateRef('input')
const hashed = computed(() => hashing.hashedIn(context.view))
const missing = computed(() => hashing.chosen.filter((id) => !hashed.value.digests[id]))
const status = computed(() => hashed.value.work.state.status)
const isAutomatic = computed(() => hashed.value.range.length <= automaticLength)

const compute = (): void => void (missing.value.length > 0 && hashed.value.compute(missing.value))
const computeIfSmall = (): void => void (isAutomatic.value && compute())
onMounted(computeIfSmall)
watchDebounced([hashed, () => hashing.chosen.join()], computeIfSmall, { debounce: 150 })

const wanted = computed(() => digestsIn(hashing.pasted))
const matches = (id: HashId): boolean => wanted.value.includes(hashed.value.digests[id] ?? '')
const names = (ids: HashId[]): string => ids.map((id) => hashLabels[id]).join(' or ')

const verdict = computed(() => {
  if (hashing.pasted.trim() === '') return null
  if (wanted.value.length === 0)
    return { text: 'That is not a whole digest in hex or base64.', tone: 'error-text' }
  const matching = hashIds.filter(matches)
  if (matching.length > 0) return { text: `Matches ${names(matching)}.`, tone: 'matched' }
  const fitting = hashIds.filter((id) => wanted.value.some(({ length }) => length === digestLengths[id]))
  const unknown = fitting.filter((id) => !hashed.value.digests[id])
  return unknown.length > 0
    ? { text: `May be ${names(unknown)}: not computed yet.`, tone: 'muted' }
    : { text: `Does not match ${names(fitting)}.`, tone: 'error-text' }
})

async function copy(id: HashId): Promise<void> {
  await navigator.clipboard.writeText(hashed.value.digests[id] ?? '')
  showInfo(`Copied the ${hashLabels[id]} digest.`)
}

const focus = (): void => input.value?.focus()
onMounted(focus)
watch(() => layout.panelRequestCount, focus)
</script>

<template>
  <div class="stack">
    <div class="controls">
      <select v-if="context.view.selection" v-model="hashing.prefersWhole" aria-label="Bytes to hash">
        <option :value="false">
          Selection: {{ formatSize(context.view.selection.length) }} from
          {{ context.view.addresses.format(context.view.selection.offset) }}
        </option>
        <option :value="true">Whole file: {{ formatSize(context.view.size) }}</option>
      </select>
      <span v-else>Whole file: {{ formatSize(context.view.size) }}</span>
      <template v-if="!isAutomatic || status === 'stopped' || status === 'failed'">
        <button v-if="status === 'running'" type="button" class="button" @click="hashed.work.stop()">
          Stop
        </button>
        <button v-else-if="missing.length > 0" type="button" class="button primary" @click="compute">
          Compute
        </button>
      </template>
      <input
        ref="input"
        v-model="hashing.pasted"
        class="mono pasted"
        aria-label="Digest to check"
        placeholder="Paste a digest to check it"
        spellcheck="false"
      />
      <span v-if="hashed.work.state.error" class="error-text" role="alert">{{
        hashed.work.state.error
      }}</span>
      <span v-else role="status" :class="verdict?.tone">{{ verdict?.text }}</span>
    </div>
    <ul class="digests" aria-label="Digests" :aria-busy="status === 'running'">
      <li
        v-for="id in hashIds"
        :key="id"
        class="row"
        :class="{ matched: matches(id), long: digestLengths[id] > 40 }"
      >
        <label class="row name">
          <input v-model="hashing.chosen" type="checkbox" :value="id" />
          {{ hashLabels[id] }}
        </label>
        <template v-if="hashed.digests[id]">
          <span class="mono selectable truncate digest" :title="hashed.digests[id]">{{
            hashed.digests[id]
          }}</span>
          <Check v-if="matches(id)" role="img" aria-label="Matches" />
          <IconButton :icon="Copy" :label="`Copy ${hashLabels[id]}`" @click="copy(id)" />
        </template>
        <span v-else class="muted">
          {{
            hashing.chosen.includes(id) && (status === 'running' || (isAutomatic && status === 'idle'))
              ? 'Computing…'
              : '–'
          }}
        </span>
      </li>
    </ul>
  </div>
</template>

<style scoped>
.pasted {
  flex: 1 1 200px;
  max-width: 520px;
}
.digests {
  display: grid;
  grid-template-columns: minmax(0, 400px) minmax(0, 1fr);
  margin: 0;
  padding: 2px 10px 4px;
  overflow: auto;
  border-top: 1px solid var(--border);
  --control-height: 23px;
}
li {
  height: var(--control-height);
}
.long {
  grid-column: 1 / -1;
}
.name {
  flex: none;
  width: 96px;
}

.matched {
  color: var(--success);
  font-weight: 600;
}
</style>
