<script setup lang="ts">
import { Scissors } from '@lucide/vue'
import { computed } from 'vue'
import { formatOffset, printable } from '@shared/display'
import { rangeEnd } from '@shared/range'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import { parentOf, useAbsoluteOffsets } from './origin'

const context = useDocumentContext()
const origin = computed(() => context.tab.origin)
const parent = computed(() => parentOf(context.tab))
const isAbsolute = useAbsoluteOffsets()
const text = computed(() => {
  if (!origin.value) return ''
  const { range, parentName } = origin.value
  const name = printable(parent.value?.name ?? `${parentName} (not open here)`)
  return `${formatOffset(range.offset)}:${formatOffset(rangeEnd(range))} of ${name}`
})
</script>

<template>
  <section v-if="origin" class="banner" aria-label="Slice origin">
    <Scissors class="muted" aria-hidden="true" />
    <span class="truncate" :title="text">Slice {{ text }}</span>
    <button v-if="parent" type="button" class="button small" @click="runCommand('slice.showInParent')">
      Show in Parent
    </button>
    <label class="row absolute" title="Count offsets as the outermost document does">
      <input v-model="isAbsolute" type="checkbox" /> Absolute offsets
    </label>
    <button
      v-if="parent && context.tab.dirty"
      type="button"
      class="button small"
      @click="runCommand('slice.apply')"
    >
      Apply to Parent
    </button>
  </section>
</template>

<style scoped>
.absolute {
  flex: none;
  margin-left: auto;
}
</style>
