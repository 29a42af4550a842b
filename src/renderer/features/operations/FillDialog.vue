<script setup lang="ts">
import { shallowRef } from 'vue'
import { useWorkspace } from '../../app/workspace'
import OperationDialog from './OperationDialog.vue'
import { parsePattern, type PatternEntry } from './pattern'
import PatternField from './PatternField.vue'
import { targetText, type Plan } from './plan'

const target = useWorkspace().active()
const pattern = shallowRef<PatternEntry>({ text: '00', form: 'hex' })

const plan = (): Plan => ({
  operation: { kind: 'fill', range: target.range, pattern: parsePattern(pattern.value) },
  summary: `Repeats the pattern over ${targetText(target)}.`,
})
</script>

<template>
  <OperationDialog title="Fill" submit-label="Fill" :plan="plan">
    <PatternField v-model="pattern" label="Pattern" />
  </OperationDialog>
</template>
