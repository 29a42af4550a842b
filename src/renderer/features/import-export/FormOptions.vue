<script setup lang="ts">
import EncodingSelect from '../../ui/EncodingSelect.vue'
import { optionFields, type OptionEntries, type OptionName } from './option-fields'

defineProps<{ entries: OptionEntries }>()
const emit = defineEmits<{ set: [name: OptionName, entry: string | boolean] }>()
const inputOf = (event: Event): HTMLInputElement => event.target as HTMLInputElement
</script>

<template>
  <div class="controls options" role="group" aria-label="Options">
    <label v-for="(entry, name) in entries" :key="name">
      <input
        v-if="typeof entry === 'boolean'"
        type="checkbox"
        :checked="entry"
        @change="emit('set', name, inputOf($event).checked)"
      />
      {{ optionFields[name].label }}
      <EncodingSelect
        v-if="name === 'encoding'"
        automatic
        :model-value="String(entry)"
        @update:model-value="emit('set', name, $event)"
      />
      <select
        v-else-if="optionFields[name].choices"
        :value="entry"
        @change="emit('set', name, inputOf($event).value)"
      >
        <option v-for="[value, label] in optionFields[name].choices" :key="value" :value="value">
          {{ label }}
        </option>
      </select>
      <input
        v-else-if="typeof entry === 'string'"
        class="mono"
        :class="name"
        :value="entry"
        :placeholder="optionFields[name].whenZero"
        @input="emit('set', name, inputOf($event).value)"
      />
    </label>
  </div>
</template>

<style scoped>
.options {
  gap: 6px 14px;
  padding: 0;
}
.mono {
  width: 76px;
}
.mono:is(.name, .address) {
  width: 116px;
}
</style>
