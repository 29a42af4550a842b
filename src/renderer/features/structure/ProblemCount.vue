<script setup lang="ts">
import { computed } from 'vue'
import { plural } from '@shared/display'
import { useDocumentContext } from '../../app/document-context'
import { useLayout } from '../../app/layout'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import { problemsOf } from './problems'

/** Stands in for the Problems list while its pane is hidden, so that an edit that breaks the file is still seen. */
const context = useDocumentContext()
const layout = useLayout()
const worst = computed(() =>
  (['error', 'warning', 'info'] as const).find((level) =>
    problemsOf(context.document).some(({ severity }) => severity === level),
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
    {{ plural(problemsOf(context.document).length, 'problem') }}
  </button>
</template>
