<script setup lang="ts">
import { ArrowDown, ArrowUp, Replace } from '@lucide/vue'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import { longestMatch, paddings, type SearchQuery } from '@shared/analysis/queries'
import { formatCount, plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { useDocumentContext } from '../../app/document-context'
import { editRefusal } from '../../app/editing'
import { useLayout } from '../../app/layout'
import IconButton from '../../ui/IconButton.vue'
import HitRows from './HitRows.vue'
import QueryOptions from './QueryOptions.vue'
import ScopeToggle from './ScopeToggle.vue'
import { matchesOf, useSearch } from './search'

const kinds: Record<SearchQuery['kind'], { label: string; example: string; replaced: string; help: string }> =
  {
    text: {
      label: 'Text',
      example: 'Text to find',
      replaced: 'Replace with',
      help: 'Enter goes to the next match, and Shift+Enter to the one before.',
    },
    hex: {
      label: 'Hex',
      example: '89 50 ?? 4?',
      replaced: 'Replace with. A ? keeps the digit under it',
      help: 'Two hex digits a byte. A ? stands for any digit.',
    },
    number: {
      label: 'Number',
      example: '1024, -7, 0x2A or 1.5',
      replaced: 'Replace with',
      help: 'Finds the exact bytes of the number, at any alignment.',
    },
    regex: {
      label: 'Regex',
      example: 'PK\\x03\\x04.{22}',
      replaced: 'Replace with, using $1, $& and \\xHH',
      help: `A JavaScript expression in which one character is one byte. A match is at most ${formatCount(longestMatch)} bytes long.`,
    },
  }

const search = useSearch()
const layout = useLayout()
const context = useDocumentContext()
const { form } = search
const input = useTemplateRef('input')

const list = computed(() => matchesOf(context.document))
const listStatus = computed(() => list.value.work.state.status)
const isBusy = computed(() => search.progress.status === 'running' || listStatus.value === 'running')
const error = computed(() => search.progress.error || list.value.work.state.error)
const canSearch = computed(() => form.text !== '')
const canReplace = computed(() => canSearch.value && !editRefusal(context.view))

const tally = computed(() => {
  const { count, current } = list.value.state
  const matches = plural(count, 'match', 'matches')
  if (listStatus.value === 'running') return `${matches} so far…`
  if (listStatus.value === 'stopped') return `Stopped after ${matches}.`
  if (listStatus.value === 'done') {
    if (count === 0) return 'No matches.'
    return current < 0 ? `${matches}.` : `${formatCount(current + 1)} of ${matches}.`
  }
  return { running: 'Searching…', stopped: 'Stopped.' }[search.progress.status as string] ?? ''
})

const mayBeHex = computed(
  () =>
    form.kind === 'text' &&
    [tally.value, search.note].includes('No matches.') &&
    /^\s*([\da-f?]{2}\s*)+$/i.test(form.text),
)

function findAsHex(): Promise<void> {
  form.kind = 'hex'
  search.forget(context.view)
  focus()
  return search.step(context.view, 'forwards')
}

function focus(): void {
  input.value?.focus()
  input.value?.select()
}
onMounted(focus)
watch(() => layout.panelRequestCount, focus)
watch(
  () => context.document.id,
  () => (search.note = ''),
)

function setScope(scope: ByteRange | null): void {
  list.value.state.scope = scope
  search.forget(context.view)
}

function onEnter({ shiftKey, altKey, isComposing }: KeyboardEvent): void {
  if (canSearch.value && !isComposing)
    void (altKey
      ? search.findAll(context.view)
      : search.step(context.view, shiftKey ? 'backwards' : 'forwards'))
}

function stopOnEscape(event: KeyboardEvent): void {
  if (!isBusy.value) return
  event.preventDefault()
  search.stop(context.view)
}
</script>

<template>
  <div class="stack find-panel" @keydown.esc="stopOnEscape">
    <div class="fields" role="search">
      <select v-model="form.kind" aria-label="Search for" @change="search.forget(context.view)">
        <option v-for="({ label }, kind) in kinds" :key="kind" :value="kind">{{ label }}</option>
      </select>
      <input
        ref="input"
        v-model="form.text"
        class="mono"
        aria-label="Find"
        spellcheck="false"
        :placeholder="kinds[form.kind].example"
        :aria-invalid="Boolean(error)"
        @input="search.forget(context.view)"
        @keydown.enter.prevent="onEnter"
      />
      <div class="controls">
        <div class="row steps">
          <IconButton
            :icon="ArrowUp"
            label="Previous match"
            hint="Shift+F3"
            :disabled="!canSearch"
            @click="search.step(context.view, 'backwards')"
          />
          <IconButton
            :icon="ArrowDown"
            label="Next match"
            hint="F3"
            :disabled="!canSearch"
            @click="search.step(context.view, 'forwards')"
          />
        </div>
        <button
          type="button"
          class="button"
          title="Alt+Enter"
          :disabled="!canSearch"
          @click="search.findAll(context.view)"
        >
          Find All
        </button>
        <span class="row options" @change="search.forget(context.view)"><QueryOptions /></span>
        <IconButton
          :icon="Replace"
          label="Show replace"
          :aria-pressed="form.showsReplace"
          @click="form.showsReplace = !form.showsReplace"
        />
      </div>
      <template v-if="form.showsReplace">
        <select
          v-model="form.replacement.isHex"
          aria-label="Replacement is written as"
          :disabled="form.kind === 'hex'"
        >
          <option :value="false">{{ kinds[form.kind].label }}</option>
          <option :value="true">Hex</option>
        </select>
        <input
          v-model="form.replacement.text"
          class="mono"
          aria-label="Replace with"
          spellcheck="false"
          :placeholder="kinds[form.replacement.isHex ? 'hex' : form.kind].replaced"
          @keydown.enter.prevent="canReplace && !$event.isComposing && search.replace(context.view)"
        />
        <div class="controls">
          <button type="button" class="button" :disabled="!canReplace" @click="search.replace(context.view)">
            Replace
          </button>
          <button
            type="button"
            class="button"
            :disabled="!canReplace"
            @click="search.replaceAll(context.view)"
          >
            Replace All
          </button>
          <select v-model="form.replacement.pad" aria-label="Pad a shorter replacement">
            <option :value="undefined">No padding</option>
            <option v-for="pad in paddings" :key="pad" :value="pad">Pad with {{ pad }}</option>
          </select>
        </div>
      </template>
    </div>
    <div class="controls outcome">
      <ScopeToggle :model-value="list.state.scope" @update:model-value="setScope" />
      <p v-if="error" class="grow error-text" role="alert">{{ error }}</p>
      <p v-else class="grow muted" role="status">
        {{ tally === search.note ? tally : `${tally} ${search.note}` }}
      </p>
      <button v-if="isBusy" type="button" class="button small" @click="search.stop(context.view)">
        Stop
      </button>
    </div>
    <HitRows v-slot="{ row }" :key="list.id" :list="list" label="Matches">
      <span class="bytes">{{ row.hex }}</span>
      <span class="truncate muted text"
        ><bdi>{{ row.context?.before }}</bdi
        ><mark
          ><bdi>{{ row.text }}</bdi></mark
        ><bdi>{{ row.context?.after }}</bdi></span
      >
    </HitRows>
    <div v-if="mayBeHex" class="empty-state">
      <p>That was searched for as text, but it looks like hex.</p>
      <button type="button" class="button" @click="findAsHex">Find as Hex</button>
    </div>
    <p v-else-if="list.state.count === 0" class="empty-state">{{ kinds[form.kind].help }}</p>
  </div>
</template>

<style scoped>
.fields {
  display: grid;
  flex: none;
  grid-template-columns: max-content minmax(160px, 520px) minmax(max-content, 1fr);
  align-items: center;
  gap: 4px 6px;
  padding: 6px 10px 0;
}
.fields .controls {
  flex-wrap: nowrap;
  gap: 6px;
  padding: 0;
}
.steps {
  gap: 0;
}
.options {
  gap: 8px;
  margin-left: 4px;
}
.outcome {
  flex-wrap: nowrap;
  min-height: 30px;
  padding-block: 2px;
}
.bytes {
  flex: none;
}
.text {
  margin-left: 10px;
  white-space: pre;
}
mark {
  background: var(--match);
  color: var(--text);
}
</style>
