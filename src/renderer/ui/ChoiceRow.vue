<script setup lang="ts" generic="Value extends string">
import { useId } from 'vue'

/** One row of a `.form`, with radio buttons. */
defineProps<{ label: string; choices: { value: Value; label: string; disabled?: boolean }[] }>()
const chosen = defineModel<Value>({ required: true })
const id = useId()
</script>

<template>
  <span :id="id">{{ label }}</span>
  <div class="choices" role="radiogroup" :aria-labelledby="id">
    <label v-for="choice in choices" :key="choice.value" class="row" :class="{ muted: choice.disabled }">
      <input v-model="chosen" type="radio" :name="id" :value="choice.value" :disabled="choice.disabled" />
      {{ choice.label }}
    </label>
  </div>
</template>

<style scoped>
.choices {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 4px 16px;
  min-height: var(--control-height);
}
</style>
