<script setup lang="ts">
import { ref, shallowRef } from 'vue'
import { plural } from '@shared/display'
import { useWorkspace } from '../../app/workspace'
import OperationDialog from './OperationDialog.vue'
import { parsePattern, type PatternEntry } from './pattern'
import PatternField from './PatternField.vue'
import { parseCount, type Plan } from './plan'

const { tab } = useWorkspace().active()
const sizeText = ref(String(tab.size))
const pattern = shallowRef<PatternEntry>({ text: '00', form: 'hex' })

function plan(): Plan {
  const isRelative = /^\s*[+-]/.test(sizeText.value)
  const size = parseCount(`${isRelative ? tab.size : ''}${sizeText.value}`, 0, Number.MAX_SAFE_INTEGER)
  const change = plural(Math.abs(size - tab.size), 'byte')
  const effect = size > tab.size ? `Adds ${change} at the end` : `Cuts ${change} off the end`
  return {
    operation: { kind: 'resize', size, pattern: parsePattern(pattern.value) },
    summary:
      size === tab.size
        ? 'Enter a size such as 4MiB, or a change such as +16 or -0x100.'
        : `${effect}, for a size of ${plural(size, 'byte')}.`,
  }
}
</script>

<template>
  <OperationDialog title="Resize" submit-label="Resize" :plan="plan">
    <label for="resize-size">New size</label>
    <input id="resize-size" v-model="sizeText" class="mono" />
    <PatternField v-model="pattern" label="Pad with" />
  </OperationDialog>
</template>
