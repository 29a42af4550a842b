<script setup lang="ts">
import { encodingChoices } from '@shared/encodings'

/** With `automatic`, the empty value is offered too. */
defineProps<{ automatic?: boolean }>()
const encoding = defineModel<string>({ required: true })
</script>

<template>
  <select v-model="encoding">
    <option v-if="automatic" value="">Detect automatically</option>
    <option v-if="encoding && !encodingChoices.some(({ id }) => id === encoding)">{{ encoding }}</option>
    <option v-for="{ id, label } in encodingChoices" :key="id" :value="id">{{ label }}</option>
  </select>
</template>
