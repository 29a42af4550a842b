<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue'
import { findTable, listTables } from '@shared/bridge/table'
import { printable } from '@shared/display'
import { tableKey, type NamedTable } from '@shared/table'
import { spotOf } from '../../app/chosen-field'
import { useDocumentContext } from '../../app/document-context'
import { runTask } from '../../app/tasks'
import { useLatest } from '../../app/use-latest'
import { tableStateOf, unarranged } from './state'
import TableView from './TableView.vue'

/** Settles which records the panel shows. It is remade for each document and parser. */
const { parser } = defineProps<{ parser: string }>()

const context = useDocumentContext()
const { document } = context
const state = tableStateOf(document)
const parsed = { id: document.id, parser }
const select = useTemplateRef('select')
const shownKey = computed(() => state.table && tableKey(state.table))

function open(table: NamedTable | null): void {
  if (table && tableKey(table) === shownKey.value) return
  Object.assign(state, unarranged, { parser, table })
}

if (state.parser !== parser) open(null)
state.seeks ||= state.table === null

const seeking = useLatest(
  () => (state.seeks ? 'seeking' : null),
  async (signal) => {
    const args = { ...parsed, spot: spotOf(context.view) }
    try {
      open((await runTask('Finding records', findTable, args, { signal })) ?? state.table)
    } finally {
      if (!signal.aborted) state.seeks = false
    }
  },
)

/** Listing may cost a second reading of the tree, so it follows edits only when it is needed. */
const listedAt = ref(document.stamp)
const relist = (): void => void (listedAt.value = document.stamp)
const listed = useLatest(
  () => (state.table ? listedAt.value : document.stamp),
  (signal) => runTask('Finding records', listTables, parsed, { signal }),
  { delayMs: 60 },
)
watch([() => listed.value, () => state.seeks], ([tables]) => {
  if (!state.table && !state.seeks && tables?.length) open(tables[0])
})

// An edit before the records changes their path. They are found again if no others have their name.
watch(
  () => listed.value,
  (tables) => {
    const { table } = state
    const alike = tables?.filter(({ names, run }) => run === table?.run && `${names}` === `${table.names}`)
    if (hasStrayed && alike?.length === 1) state.table = alike[0]
    hasStrayed = false
  },
)
let hasStrayed = false
function findAgain(): void {
  hasStrayed = true
  relist()
}

const choices = computed(() => {
  const tables = listed.value ?? []
  const isListed = tables.some((table) => tableKey(table) === shownKey.value)
  return state.table && !isListed ? [...tables, state.table] : tables
})

function titleOf({ names, run }: NamedTable): string {
  const title = printable(names.map((name) => name.slice(0, 60)).join(' › ')) || 'Top level'
  return run > 0 ? `${title} (${run + 1})` : title
}

/** The list goes with the view that it stands in, and the keyboard must not be lost with it. */
let keepsFocus = false
function choose(): void {
  keepsFocus = true
  open(choices.value[select.value?.selectedIndex ?? 0])
}
watch(select, (element) => {
  if (element && keepsFocus) element.focus()
  if (element) keepsFocus = false
})
</script>

<template>
  <TableView
    v-if="state.table"
    :key="shownKey!"
    :parser="parser"
    :table="state.table"
    v-slot="{ names }"
    @strayed="findAgain"
  >
    <select
      ref="select"
      aria-label="Records"
      title="Records"
      :value="shownKey"
      @change="choose"
      @focus="relist"
      @pointerenter="relist"
    >
      <option v-for="table in choices" :key="tableKey(table)" :value="tableKey(table)">
        {{ titleOf(names && tableKey(table) === shownKey ? { ...table, names } : table) }}
      </option>
    </select>
  </TableView>
  <p v-else-if="seeking.loading || listed.loading" class="empty-state">Finding records…</p>
  <p v-else class="empty-state">
    {{ listed.error ?? 'No records were found near the top of the structure.' }} Choose a list in the tree,
    then Open as Table.
  </p>
</template>

<style scoped>
select {
  flex: 0 1 auto;
  max-width: 200px;
  text-overflow: ellipsis;
  field-sizing: content;
}
</style>
