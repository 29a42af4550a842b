<script setup lang="ts">
import { useId } from 'vue'
import type { Scope } from './use-scope'

/** One row of a `.form`. */
defineProps<{ choices: Scope['choices'] }>()
const index = defineModel<number>({ required: true })
const id = useId()
</script>

<template>
  <template v-if="choices.length > 1">
    <label :for="id">Range</label>
    <select :id="id" v-model="index">
      <option v-for="({ label }, at) in choices" :key="at" :value="at">{{ label }}</option>
    </select>
  </template>
  <template v-else>
    <span>Range</span>
    <span class="muted">{{ choices[0].label }}</span>
  </template>
</template>
