<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { editField } from '@shared/bridge/structure'
import { formatOffset, plural, printable } from '@shared/display'
import { errorMessage, UserError } from '@shared/errors'
import type { FieldView } from '@shared/structure'
import { noteChosen } from '../../app/chosen-field'
import { commandChoices, openContextMenu, type MenuChoice } from '../../app/context-menu'
import { useDocumentContext } from '../../app/document-context'
import { runTask } from '../../app/tasks'
import VirtualList from '../../ui/VirtualList.vue'
import FieldEditor from './FieldEditor.vue'
import FieldRow from './FieldRow.vue'
import TableOffer from './TableOffer.vue'
import { useTree } from './use-tree'

/** It is remade for each document and parser. */
const { parser } = defineProps<{ parser: string }>()

const context = useDocumentContext()
const { document, inspection } = context
const { model, state, current, inSight, reload } = useTree(parser)
const list = useTemplateRef('list')
const editing = ref<{ field: FieldView; error?: string } | null>(null)
const field = computed(() => (current.value >= 0 ? model.row(current.value).field : undefined))

async function choose(index: number): Promise<void> {
  const { view } = context
  if (!model.row(index).field) await model.show(index, index + 1)
  const chosen = model.row(index).field
  if (!chosen || index !== current.value) return
  view.select(chosen)
  noteChosen(view, chosen)
}

async function toggle(index: number): Promise<void> {
  const { path, field, expanded } = model.row(index)
  if (expanded) model.collapse(path)
  else if (field?.hasChildren) await model.expand(path)
}

async function activate(index: number): Promise<void> {
  const { field } = model.row(index)
  if (field?.editText !== undefined && !context.tab.readOnly) editing.value = { field }
  else await toggle(index)
}

async function moveTo(index: number): Promise<void> {
  current.value = index
  await choose(index)
}

async function stepSideways(inwards: boolean): Promise<void> {
  if (current.value < 0) return
  const { path, expanded } = model.row(current.value)
  if (inwards !== expanded) await toggle(current.value)
  else if (inwards) await moveTo(model.rowOf([...path, 0]))
  else if (path.length > 1) await moveTo(model.rowOf(path.slice(0, -1)))
}

function stopEditing(): void {
  editing.value = null
  list.value?.focus()
}

async function commit(text: string): Promise<void> {
  const edit = editing.value
  if (!edit) return
  try {
    const now = model.row(model.rowOf(edit.field.path)).field
    if (now?.name !== edit.field.name || now.offset !== edit.field.offset)
      throw new UserError('That field has moved. Choose it again.')
    if (text !== edit.field.editText)
      await runTask('Editing field', editField, {
        id: document.id,
        parser,
        version: state.value ?? 0,
        path: edit.field.path,
        text,
      })
    stopEditing()
  } catch (error) {
    edit.error = errorMessage(error)
  }
}

const fieldChoices = computed((): MenuChoice[] => [
  ...(field.value?.editText === undefined
    ? []
    : [
        {
          label: 'Edit Value',
          keys: 'Enter',
          enabled: !context.tab.readOnly,
          run: () => activate(current.value),
        },
      ]),
  ...(field.value?.actions ?? []).map((action) => ({
    label: action.label,
    enabled: action.kind === 'open' || !context.tab.readOnly,
    run: () => inspection.perform(action, state.value ?? 0),
  })),
])

async function showMenu(event: MouseEvent): Promise<void> {
  const row = (event.target as Element).closest<HTMLElement>('[data-row]')
  if (row) await moveTo(Number(row.dataset.row))
  openContextMenu(event, [fieldChoices.value, ...commandChoices('gridMenuOrder')])
}

function placeText({ type, offset, length, bits, space }: FieldView): string {
  const bytes = space
    ? `${plural(space.length, 'byte')} at ${formatOffset(space.offset)} of ${printable(space.name)}`
    : `${plural(length, 'byte')} at ${context.view.addresses.format(offset)}`
  const which =
    bits && (bits.count > 1 ? `bits ${bits.shift}–${bits.shift + bits.count - 1}` : `bit ${bits.shift}`)
  return [type, which ? `${which} of ${bytes}` : bytes].filter(Boolean).join(' · ')
}

function rowAttributes(index: number): Record<string, unknown> {
  const { path, field, siblings, expanded } = model.row(index)
  return {
    'data-row': index,
    'aria-level': path.length,
    'aria-posinset': path[path.length - 1] + 1,
    'aria-setsize': siblings,
    'aria-expanded': field?.hasChildren ? expanded : undefined,
  }
}
</script>

<template>
  <div v-if="state.error" class="empty-state">
    <p>The structure was not read. {{ state.error }}</p>
    <button type="button" class="button" @click="reload">Try Again</button>
  </div>
  <p v-else-if="state.value === null" class="empty-state">Reading the structure…</p>
  <template v-else>
    <VirtualList
      ref="list"
      v-model:current="current"
      role="tree"
      label="Structure"
      :count="model.rowCount"
      :row-attributes="rowAttributes"
      @window="(start, end) => (inSight = [start, end])"
      @choose="choose"
      @activate="activate"
      @keydown.right.exact="stepSideways(true)"
      @keydown.left.exact="stepSideways(false)"
      @contextmenu.prevent="showMenu"
    >
      <template #default="{ index }">
        <FieldRow :row="model.row(index)" @toggle="toggle(index)" />
      </template>
    </VirtualList>
    <FieldEditor
      v-if="editing"
      :key="editing.field.path.join()"
      :field="editing.field"
      :error="editing.error"
      @commit="commit"
      @cancel="stopEditing"
    />
    <div v-else class="details">
      <template v-if="field">
        <p class="muted truncate">{{ placeText(field) }}</p>
        <p class="truncate selectable" :title="field.meaning">
          {{
            printable([field.value?.slice(0, 200), field.meaning].filter(Boolean).join(' · ') || field.name)
          }}
        </p>
        <p v-if="field.doc" class="doc selectable" :title="field.doc">
          {{ printable(field.doc.replace(/\s+/g, ' ')) }}
        </p>
        <div class="row">
          <button
            v-if="fieldChoices.length > 0"
            type="button"
            class="button small"
            :disabled="!fieldChoices[0].enabled"
            @click="fieldChoices[0].run()"
          >
            {{ fieldChoices[0].label }}
          </button>
          <TableOffer :parser="parser" :field="field" />
          <button type="button" class="button small" aria-haspopup="menu" @click="showMenu">
            {{ fieldChoices.length > 0 ? 'More…' : 'Actions…' }}
          </button>
        </div>
      </template>
      <p v-else class="muted">Choose a field to select its bytes.</p>
    </div>
  </template>
</template>

<style scoped>
.details {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 2px;
  min-height: 76px;
  padding: 6px 10px;
  border-top: 1px solid var(--border);
  font-size: 12px;
}
/* In a low pane the tree needs the room, and the context menu has the same actions. */
@container (height < 480px) {
  .details {
    display: none;
  }
}
.doc {
  display: -webkit-box;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 3;
  color: var(--text-muted);
}
.details .row {
  margin-top: auto;
  overflow: hidden;
}
</style>
