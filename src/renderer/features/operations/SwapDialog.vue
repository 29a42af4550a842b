<script setup lang="ts">
import { ref } from 'vue'
import { wordWidths } from '@shared/bridge/operations'
import { plural } from '@shared/display'
import { useWorkspace } from '../../app/workspace'
import OperationDialog from './OperationDialog.vue'
import { targetText, type Plan } from './plan'

const target = useWorkspace().active()
const { range } = target
// A selection of exactly one word is most likely meant as that word.
const width = ref(wordWidths.find((bytes) => bytes === range.length) ?? 2)

function plan(): Plan {
  const rest = range.length % width.value
  const leftOver = rest > 0 ? ` This leaves ${plural(rest, 'byte')} at the end unchanged.` : ''
  return {
    operation: { kind: 'swap', range, width: width.value },
    summary: `Reverses each word of ${targetText(target)}.${leftOver}`,
  }
}
</script>

<template>
  <OperationDialog title="Swap Byte Order" submit-label="Swap" :plan="plan">
    <label for="swap-width">Word size</label>
    <select id="swap-width" v-model="width">
      <option v-for="bytes in wordWidths" :key="bytes" :value="bytes">
        {{ bytes }} bytes ({{ 8 * bytes }}-bit)
      </option>
    </select>
  </OperationDialog>
</template>
