<script setup lang="ts">
import { computed } from 'vue'
import { formatSize } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { useDocumentContext } from '../../app/document-context'

/** Takes the selection as it is when ticked, since going to a hit selects that instead. */
const scope = defineModel<ByteRange | null>({ required: true })
const context = useDocumentContext()
const selection = computed(() => context.view.selection)
</script>

<template>
  <label :title="scope || selection ? undefined : 'Select bytes in the grid first'">
    <input
      type="checkbox"
      :checked="scope !== null"
      :disabled="!scope && !selection"
      @change="scope = scope || !selection ? null : { ...selection }"
    />
    In selection
    <span v-if="scope" class="muted">
      ({{ formatSize(scope.length) }} from {{ context.view.addresses.format(scope.offset) }})
    </span>
  </label>
</template>
