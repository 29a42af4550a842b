<script setup lang="ts">
import { printable } from '@shared/display'
import SeverityIcon from './SeverityIcon.vue'

/** What a dialog has to say: one error, which may come with a button, and any notes. */
const { notes = [] } = defineProps<{ error?: string | null; notes?: string[] }>()
</script>

<template>
  <div v-if="error" class="note" role="alert">
    <SeverityIcon severity="error" />
    <p class="grow selectable">{{ printable(error) }}</p>
    <slot />
  </div>
  <div v-for="note in notes" :key="note" class="note" role="status">
    <SeverityIcon severity="info" />
    <p class="grow selectable">{{ printable(note) }}</p>
  </div>
</template>

<style scoped>
.note {
  display: flex;
  flex: none;
  align-items: center;
  gap: 8px;
  overflow-wrap: anywhere;
}
</style>
