<script setup lang="ts">
import { computed, useId, useTemplateRef, watchEffect, watchPostEffect } from 'vue'
import { matchesShortcut } from '@shared/shortcut'
import type { Reading } from '@shared/values/value-type'
import { valueTypes, type ValueTypeId } from '@shared/values/value-types'
import { isMac } from '../../app/bridge'
import { allCommands, runCommand, shortcutsOf } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import type { Command } from '../../app/features'
import { useByteOrder, useSetting } from '../../app/settings'
import ByteOrderSwitch from '../../ui/ByteOrderSwitch.vue'
import { useCursorBytes } from './use-cursor-bytes'
import { useValueEntry } from './use-value-entry'
import { valueGroups, type ValueField } from './value-rows'
import { focusedValueOf, focusWanted } from './value-state'
import ValueInput from './ValueInput.vue'

const context = useDocumentContext()
const byteOrder = useByteOrder()
const littleEndian = computed(() => byteOrder.value !== 'big')
const showsHex = useSetting<boolean>('values.showsHex', false)
const { offset, shown, page } = useCursorBytes()
const entry = useValueEntry(offset, littleEndian)
const list = useTemplateRef('list')
const refusalId = useId()
const fields = valueGroups.flat().flatMap((row) => row.fields)

function read(id: ValueTypeId): Reading | null {
  const reading = shown.value && valueTypes[id].read(shown.value.bytes, littleEndian.value)
  if (!reading || !showsHex.value || !id.startsWith('uint')) return reading
  const digits = BigInt(reading.text).toString(16).toUpperCase()
  return { ...reading, text: `0x${digits.padStart(2 * reading.length, '0')}` }
}

const readings = computed(() => new Map(fields.map(({ id }) => [id, read(id)])))
const draftOf = (field: ValueField): string | null => (entry.field === field ? entry.draft : null)
const isRefused = (field: ValueField): boolean => entry.field === field && entry.refusal !== null
const inputs = (): HTMLInputElement[] => [
  ...(list.value?.querySelectorAll<HTMLInputElement>('.entry:enabled') ?? []),
]

function focus(input: HTMLInputElement | undefined): void {
  input?.focus()
  input?.select()
}

const historyCommand = (event: KeyboardEvent): Command | undefined =>
  allCommands()
    .filter(({ id }) => id === 'edit.undo' || id === 'edit.redo')
    .find((command) => shortcutsOf(command).some((keys) => matchesShortcut(keys, event, isMac)))

function onKey(event: KeyboardEvent): void {
  if (event.isComposing || event.altKey) return
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  // With nothing typed, Undo means the document's last edit and not the field's.
  const history = entry.draft === null && historyCommand(event)
  if (history) void runCommand(history.id)
  else if (step) focus(inputs()[inputs().indexOf(event.target as HTMLInputElement) + step])
  else if (event.key === 'Enter') void entry.commit()
  else if (event.key !== 'Escape') return
  else if (entry.draft !== null) entry.discard()
  else context.view.focus()
  event.preventDefault()
  event.stopPropagation()
}

/** Going to another window, say to copy a value, leaves the entry as it is. */
function leave(event: FocusEvent): void {
  if (document.activeElement !== event.target) entry.field = null
}

watchEffect((onCleanup) => {
  const focusedValue = focusedValueOf(context.view)
  const { field } = entry
  const length = field && readings.value.get(field.id)?.length
  focusedValue.value = length ? { kind: 'match', label: field.name, offset: offset.value, length } : null
  onCleanup(() => (focusedValue.value = null))
})

watchPostEffect(() => {
  if (!focusWanted.value || !shown.value) return
  focusWanted.value = false
  focus(inputs()[0])
})
</script>

<template>
  <div class="stack values" :aria-busy="page.loading">
    <div class="row bar">
      <ByteOrderSwitch />
      <button
        type="button"
        class="button small"
        title="Show unsigned integers in hex"
        :aria-pressed="showsHex"
        @click="showsHex = !showsHex"
      >
        Hex
      </button>
      <span v-if="shown" class="mono muted grow truncate place">
        {{ context.view.addresses.format(shown.offset) }}
      </span>
    </div>
    <p v-if="page.error" class="empty-state error-text">{{ page.error }}</p>
    <p v-else-if="shown?.bytes.length === 0" class="empty-state">
      {{ shown.offset === 0 ? 'Type or paste some bytes' : 'This is the end of the file. Move to a byte' }}
      to see its values.
    </p>
    <div v-else ref="list" class="list" @keydown="onKey" @focusout="leave">
      <div v-for="(group, index) in valueGroups" :key="index" class="group">
        <template v-for="row in group" :key="row.label">
          <div class="value-row">
            <span class="muted label" aria-hidden="true">
              {{ (littleEndian && row.littleLabel) || row.label }}
            </span>
            <ValueInput
              v-for="field in row.fields"
              :key="field.id"
              :name="field.name"
              :text="draftOf(field) ?? readings.get(field.id)?.text ?? ''"
              :note="draftOf(field) === null ? readings.get(field.id)?.note : undefined"
              :pending="draftOf(field) !== null"
              :swatch="readings.get(field.id)?.swatch"
              :blank="!readings.get(field.id)"
              :read-only="context.tab.readOnly"
              :refusal-id="isRefused(field) ? refusalId : undefined"
              :wraps="field.id === 'guid' || field.id === 'filetime'"
              @focusin="entry.field = field"
              @type="entry.type"
            />
          </div>
          <p
            v-if="row.fields.some(isRefused)"
            :id="refusalId"
            class="error-text refusal"
            role="alert"
            @vue:mounted="({ el }: { el: HTMLElement }) => el.scrollIntoView({ block: 'nearest' })"
          >
            {{ entry.refusal }}
          </p>
        </template>
      </div>
    </div>
  </div>
</template>

<style scoped>
.bar {
  flex: none;
  padding: 0 10px 6px;
}
.place {
  text-align: right;
}
.list {
  min-height: 0;
  padding: 0 0 4px 10px;
  overflow: hidden auto;
  scrollbar-gutter: stable;
}
.group {
  padding: 3px 0;
  border-top: 1px solid var(--border);
}
.value-row {
  display: flex;
}
/* A signed integer needs room for its sign. */
.value + .value {
  flex-grow: 1.1;
}
.label {
  flex: none;
  width: 54px;
  font-size: 11px;
  line-height: 19px;
  white-space: nowrap;
}
.refusal {
  padding: 2px 0 4px;
  font-size: 12px;
  overflow-wrap: anywhere;
}
</style>
