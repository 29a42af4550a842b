<script setup lang="ts">
import { ref, shallowRef } from 'vue'

import { useWorkspace } from '../../app/workspace'
import OperationDialog from './OperationDialog.vue'
import { parsePattern, type PatternEntry } from './pattern'
import PatternField from './PatternField.vue'
import { targetText, type Plan } from './plan'

const names = { xor: 'XOR', and: 'AND', or: 'OR', add: 'Add' }
const target = useWorkspace().active()
const kind = ref<keyof typeof names>('xor')
const key = shallowRef<PatternEntry>({ text: 'FF', form: 'hex' })

const plan = (): Plan => ({
  operation: { kind: kind.value, range: target.range, key: parsePattern(key.value) },
  summary: `Repeats the key over ${targetText(target)}.${kind.value === 'add' ? ' Each byte wraps at 256.' : ''}`,
})
</script>

<template>
  <OperationDialog title="Combine with a Key" submit-label="Apply" :plan="plan">
    <PatternField v-model="key" label="Key" />
    <span id="combine-operator">Operator</span>
    <div class="row choices" role="radiogroup" aria-labelledby="combine-operator">
      <label v-for="(name, operator) in names" :key="operator" class="row">
        <input v-model="kind" type="radio" name="operator" :value="operator" />{{ name }}
      </label>
    </div>
  </OperationDialog>
</template>

<style scoped>
.choices {
  gap: 16px;
}
</style>
