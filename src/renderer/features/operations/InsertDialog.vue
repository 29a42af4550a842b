<script setup lang="ts">
import { ref, shallowRef } from 'vue'
import { plural } from '@shared/display'
import { useWorkspace } from '../../app/workspace'
import OperationDialog from './OperationDialog.vue'
import { parsePattern, type PatternEntry } from './pattern'
import PatternField from './PatternField.vue'
import { parseCount, type Plan } from './plan'

const { tab, view } = useWorkspace().active()
const offset = view.start
const countText = ref('16')
const pattern = shallowRef<PatternEntry>({ text: '00', form: 'hex' })

function plan(): Plan {
  const count = parseCount(countText.value, 1, Number.MAX_SAFE_INTEGER - tab.size)
  return {
    operation: { kind: 'insert', offset, count, pattern: parsePattern(pattern.value) },
    summary: `Inserts ${plural(count, 'byte')} at ${view.addresses.format(offset)}.`,
  }
}
</script>

<template>
  <OperationDialog title="Insert Bytes" submit-label="Insert" :plan="plan">
    <label for="insert-count">Count</label>
    <input id="insert-count" v-model="countText" class="mono" placeholder="256, 0x100 or 4KiB" />
    <PatternField v-model="pattern" label="Pattern" />
  </OperationDialog>
</template>
