<script setup lang="ts">
import { computed } from 'vue'
import { encodingChoices } from '@shared/encodings'
import { numberTypeIds } from '@shared/values/numbers'
import { useDocumentContext } from '../../app/document-context'
import { useSearch } from './search'

const context = useDocumentContext()
const search = useSearch()
const { form } = search
const encoding = computed({ get: () => search.encodingIn(context.view), set: (id) => (form.encoding = id) })
const encodings = computed(() =>
  encodingChoices.some(({ id }) => id === encoding.value)
    ? encodingChoices
    : [{ id: encoding.value, label: encoding.value }, ...encodingChoices],
)
const types = numberTypeIds.filter((id) => id !== 'uint8clamped')
</script>

<template>
  <select v-if="form.kind === 'text'" v-model="encoding" class="encoding" aria-label="Encoding">
    <option v-for="{ id, label } in encodings" :key="id" :value="id">{{ label }}</option>
  </select>
  <template v-if="form.kind === 'number'">
    <select v-model="form.type" aria-label="Number type">
      <option v-for="id in types" :key="id">{{ id }}</option>
    </select>
    <select v-model="form.byteOrder" aria-label="Byte order of the number">
      <option value="little">Little-endian</option>
      <option value="big">Big-endian</option>
    </select>
  </template>
  <label v-if="form.kind === 'text' || form.kind === 'regex'">
    <input v-model="form.ignoreCase" type="checkbox" />
    Ignore case
  </label>
</template>

<style scoped>
.encoding {
  width: 104px;
}
</style>
