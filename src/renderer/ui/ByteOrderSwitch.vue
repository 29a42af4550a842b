<script setup lang="ts">
import { byteOrders } from '@shared/values/numbers'
import { useByteOrder } from '../app/settings'

const byteOrder = useByteOrder()
const names = { little: 'Little', big: 'Big' }
</script>

<template>
  <div class="byte-order" role="group" aria-label="Byte order">
    <button
      v-for="order in byteOrders"
      :key="order"
      type="button"
      class="button small"
      :aria-label="`${names[order]}-endian`"
      :title="`${names[order]}-endian`"
      :aria-pressed="byteOrder === order"
      @click="byteOrder = order"
    >
      {{ names[order] }}
    </button>
  </div>
</template>

<style scoped>
.byte-order {
  display: flex;
  flex: none;
}
.button:first-child {
  border-radius: var(--radius) 0 0 var(--radius);
}
.button:last-child {
  border-left: 0;
  border-radius: 0 var(--radius) var(--radius) 0;
}
.button[aria-pressed='true'] {
  font-weight: 600;
}
</style>
