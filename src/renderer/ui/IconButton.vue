<script setup lang="ts">
import type { Component } from 'vue'

defineProps<{ icon: Component; label: string; hint?: string }>()
</script>

<template>
  <button type="button" class="icon-button" :aria-label="label" :title="hint ? `${label} (${hint})` : label">
    <component :is="icon" aria-hidden="true" />
  </button>
</template>
