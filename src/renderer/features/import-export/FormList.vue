<script setup lang="ts">
import { computed } from 'vue'
import type { FormInfo } from '@shared/forms'

const { forms } = defineProps<{ forms: FormInfo[] }>()
const chosen = defineModel<string>({ required: true })
const groups = computed(() => [...new Set(forms.map(({ group }) => group))])
</script>

<template>
  <select v-model="chosen" class="forms" size="2" aria-label="Form">
    <optgroup v-for="group in groups" :key="group" :label="group">
      <option v-for="{ id, label } in forms.filter((form) => form.group === group)" :key="id" :value="id">
        {{ label }}
      </option>
    </optgroup>
  </select>
</template>

<style scoped>
select.forms.forms {
  flex: none;
  width: 176px;
  padding: 0 4px 4px;
  border-color: var(--border);
  outline-offset: -1px;
}
optgroup {
  padding-top: 6px;
  color: var(--text-muted);
  font-size: 11px;
  font-weight: 600;
}
option {
  padding: 2px 6px;
  border-radius: 4px;
  color: var(--text);
  font-size: 13px;
}
option:checked {
  /* The browser lets only an image cover its own colour for the chosen row. */
  background: linear-gradient(var(--selection), var(--selection));
  -webkit-text-fill-color: var(--text);
}
</style>
