<script setup lang="ts">
import { ref } from 'vue'
import { wordWidths } from '@shared/bridge/operations'
import { plural } from '@shared/display'
import { useWorkspace } from '../app/workspace'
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
    <span id="swap-width">Word size</span>
    <div class="row choices" role="radiogroup" aria-labelledby="swap-width">
      <label v-for="bytes in wordWidths" :key="bytes" class="row">
        <input v-model="width" type="radio" name="width" :value="bytes" />{{ 8 * bytes }}-bit
      </label>
    </div>
  </OperationDialog>
</template>

<style scoped>
.choices {
  gap: 12px;
}
</style>
