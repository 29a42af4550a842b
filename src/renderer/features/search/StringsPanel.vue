<script setup lang="ts">
import { watchDebounced } from '@vueuse/core'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import { largestMinLength, stringEncodings } from '@shared/analysis/queries'
import { formatSize, plural } from '@shared/display'
import { encodingLabel } from '@shared/encodings'
import type { ByteRange } from '@shared/range'
import { useDocumentContext } from '../../app/document-context'
import { useLayout } from '../../app/layout'
import HitRows from './HitRows.vue'
import ScopeToggle from './ScopeToggle.vue'
import { stringsOf, useStrings } from './strings'

/** More than this is read only when the user asks. */
const automaticLength = 2 ** 30

const strings = useStrings()
const context = useDocumentContext()
const layout = useLayout()
const { form } = strings
const filter = useTemplateRef('filter')
const list = computed(() => stringsOf(context.document))
const work = computed(() => list.value.work.state)

const includesAscii = computed(() => form.encodings.includes('utf-8'))
watch(includesAscii, () => (form.encodings = [...new Set(['ascii' as const, ...form.encodings])]))

const build = (): void => void (strings.fault ?? list.value.build(strings.query))

function refresh(): void {
  if (JSON.stringify(list.value.state.query) === JSON.stringify(strings.query)) return
  list.value.clear()
  if (list.value.scope.length <= automaticLength) build()
}
watch(list, refresh, { immediate: true })
watchDebounced(() => strings.query, refresh, { debounce: 200 })

function setScope(scope: ByteRange | null): void {
  list.value.state.scope = scope
  list.value.clear()
  refresh()
}

const tally = computed(() => {
  const found = plural(list.value.state.count, 'string')
  const texts = {
    running: `${found} so far…`,
    stopped: `Stopped after ${found}`,
    done: found,
    idle: '',
    failed: '',
  }
  return texts[work.value.status]
})

const focus = (): void => filter.value?.focus()
onMounted(focus)
watch(() => layout.panelRequestCount, focus)
</script>

<template>
  <div class="stack">
    <div class="controls">
      <input
        ref="filter"
        v-model="form.filter"
        class="filter"
        aria-label="Filter strings"
        placeholder="Filter"
        spellcheck="false"
        @keydown.enter="build"
      />
      <label>
        At least
        <input v-model.number="form.minLength" class="length" type="number" min="1" :max="largestMinLength" />
      </label>
      <label v-for="encoding in stringEncodings" :key="encoding">
        <input
          v-model="form.encodings"
          type="checkbox"
          :value="encoding"
          :disabled="encoding === 'ascii' && includesAscii"
        />
        {{ encodingLabel(encoding) }}
      </label>
      <ScopeToggle :model-value="list.state.scope" @update:model-value="setScope" />
      <span class="tally muted" role="status">{{ tally }}</span>
      <button v-if="work.status === 'running'" type="button" class="button small" @click="list.stop()">
        Stop
      </button>
      <button v-if="work.status === 'stopped'" type="button" class="button small" @click="build">
        Start Again
      </button>
    </div>
    <p v-if="strings.fault || work.error" class="empty-state error-text" role="alert">
      {{ strings.fault ?? work.error }}
    </p>
    <div v-else-if="work.status === 'idle'" class="empty-state">
      <p>Listing strings reads all {{ formatSize(list.scope.length) }}.</p>
      <button type="button" class="button primary" @click="build">List Strings</button>
    </div>
    <template v-else>
      <HitRows v-slot="{ row }" :key="list.id" :list="list" label="Strings">
        <span class="encoding muted">{{ encodingLabel(row.encoding ?? 'ascii') }}</span>
        <bdi class="truncate">{{ row.text }}</bdi>
      </HitRows>
      <p v-if="work.status === 'done' && list.state.count === 0" class="empty-state">
        {{
          form.filter
            ? 'No string contains that. Try a shorter filter.'
            : 'No strings. Try a smaller minimum length.'
        }}
      </p>
    </template>
  </div>
</template>

<style scoped>
.filter {
  flex: 1 1 120px;
  width: 120px;
  max-width: 260px;
}
.length {
  width: 56px;
}
.tally {
  margin-left: auto;
}
.encoding {
  flex: none;
  width: 9ch;
}
bdi {
  white-space: pre;
}
</style>
