<script setup lang="ts">
import { computed } from 'vue'
import { plural } from '@shared/display'
import { useLayout } from '../../app/layout'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import { currentProblems } from './problems'

/** Stands in for the Problems list while its pane is hidden, so that an edit that breaks the file is still seen. */
const layout = useLayout()
const worst = computed(() =>
  (['error', 'warning', 'info'] as const).find((level) =>
    currentProblems().some(({ severity }) => severity === level),
  ),
)
</script>

<template>
  <button
    v-if="worst && !layout.showsLeft"
    type="button"
    class="status-item"
    title="Show the problems"
    @click="layout.showsLeft = true"
  >
    <SeverityIcon :severity="worst" />
    {{ plural(currentProblems().length, 'problem') }}
  </button>
</template>
