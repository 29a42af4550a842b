<script setup lang="ts">
import { CircleX, Info, TriangleAlert } from '@lucide/vue'
import type { Severity } from '@shared/structure'

defineProps<{ severity: Severity }>()
const icons = { error: CircleX, warning: TriangleAlert, info: Info }
</script>

<template>
  <component
    :is="icons[severity]"
    role="img"
    :aria-label="severity"
    :style="{ marginTop: '1px', color: `var(--${severity === 'info' ? 'accent' : severity})` }"
  />
</template>
