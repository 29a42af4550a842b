<script setup lang="ts">
import { computed } from 'vue'
import { formatOffset, formatSize } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { useWorkspace } from '../../app/workspace'

/** Takes the selection as it is when ticked, since going to a hit selects that instead. */
const scope = defineModel<ByteRange | null>({ required: true })
const workspace = useWorkspace()
const selection = computed(() => workspace.view?.selection ?? null)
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
      ({{ formatSize(scope.length) }} from
      {{ formatOffset(scope.offset + (workspace.view?.offsetBase ?? 0)) }})
    </span>
  </label>
</template>
