<script setup lang="ts">
import { useId } from 'vue'
import type { PatternEntry } from './pattern'

defineProps<{ label: string }>()
const entry = defineModel<PatternEntry>({ required: true })
const id = useId()
</script>

<template>
  <label :for="id">{{ label }}</label>
  <div class="row">
    <input
      :id="id"
      class="mono grow"
      :value="entry.text"
      :placeholder="entry.form === 'hex' ? 'DE AD BE EF' : undefined"
      @input="entry = { ...entry, text: ($event.target as HTMLInputElement).value }"
    />
    <select
      aria-label="Written as"
      :value="entry.form"
      @change="entry = { ...entry, form: ($event.target as HTMLSelectElement).value as PatternEntry['form'] }"
    >
      <option value="hex">Hex</option>
      <option value="text">UTF-8 text</option>
    </select>
  </div>
</template>
