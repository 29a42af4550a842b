<script setup lang="ts">
import { findTable } from '@shared/bridge/table'
import type { FieldView } from '@shared/structure'
import { call } from '../../app/bridge'
import { runCommand } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import { useLatest } from '../../app/use-latest'

/** A button, for a field that holds records or is part of one. */
const { parser, field } = defineProps<{ parser: string; field: FieldView }>()
const { document } = useDocumentContext()

const table = useLatest(
  () => `${document.stamp} ${field.path}`,
  (signal) => {
    const { offset, length, path } = field
    return call(findTable, { id: document.id, parser, spot: { range: { offset, length }, path } }, { signal })
  },
  { delayMs: 60 },
)
</script>

<template>
  <button v-if="table.value" type="button" class="button small" @click="runCommand('table.open')">
    Open as Table
  </button>
</template>
