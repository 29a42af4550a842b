<script setup lang="ts">
import { computed, ref } from 'vue'
import { readPage } from '@shared/bridge/editing'
import { nameField } from '@shared/bridge/templates'
import { hexBytes, plural, printable } from '@shared/display'
import { rangeEnd } from '@shared/range'
import { numberTypes, viewOf, type NumberTypeId } from '@shared/values/numbers'
import { call } from '../../app/bridge'
import { useByteOrder } from '../../app/settings'
import { useLatest } from '../../app/use-latest'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import ByteOrderSwitch from '../../ui/ByteOrderSwitch.vue'
import { useDialogTask } from '../../ui/dialogs'

interface Reading {
  type: string
  label: string
  length: number
  value: string
}

const { tab, view } = useWorkspace().active()
const { selection } = view
const offset = Math.min(view.start, tab.size - 1)
const room = selection?.length ?? tab.size - offset
const order = useByteOrder()
const task = useDialogTask()
const name = ref('')

const page = useLatest(
  () => 'once',
  (signal) => call(readPage, { id: tab.id, range: { offset, length: Math.min(room, 48) } }, { signal }),
)

const numberKinds = [
  ['u', 'uint', 'Unsigned', [1, 2, 4, 8]],
  ['s', 'int', 'Signed', [1, 2, 4, 8]],
  ['f', 'float', 'Float', [4, 8]],
] as const

/** A selection fixes the length. Without one, the type does. */
const readings = computed((): Reading[] => {
  const bytes = new Uint8Array(page.value?.bytes ?? new ArrayBuffer(0))
  const numbers = numberKinds.flatMap(([letter, family, label, sizes]) =>
    sizes
      .filter((length) => (selection ? length === room : length <= room))
      .map((length) => {
        const { read, format } = numberTypes[`${family}${8 * length}` as NumberTypeId]
        const value = bytes.length < length ? '' : format(read(viewOf(bytes), 0, order.value === 'little'))
        return { type: letter + length, label: `${label}, ${8 * length} bits`, length, value }
      }),
  )
  if (!selection) return numbers
  const text = printable(new TextDecoder().decode(bytes).replace(/\0[^]*/, ''))
  return [
    ...numbers,
    { type: 'bytes', label: 'Bytes', length: room, value: hexBytes(bytes) },
    { type: 'str', label: 'Text', length: room, value: text },
  ]
})

const picked = ref<string | null>(null)
const chosen = computed(() => {
  const text = readings.value.find(({ type, value }) => type === 'str' && /^[ -[\]-~]{3,}$/.test(value))
  return readings.value.find(({ type }) => type === picked.value) ?? text ?? readings.value[0]
})

async function submit(): Promise<void> {
  const { type, length } = chosen.value
  const suffix = /^.[248]$/.test(type) ? (order.value === 'little' ? 'le' : 'be') : ''
  const range = { offset, length }
  // The cursor moves on, so that the next field can be named at once.
  if (await task.run('Naming', nameField, { id: tab.id, range, name: name.value, type: type + suffix }))
    view.place(rangeEnd(range))
}
</script>

<template>
  <AppDialog title="Name This Field" submit-label="Name" :can-submit="name.trim() !== ''" @submit="submit">
    <div class="form">
      <label for="field-name">Name</label>
      <input id="field-name" v-model="name" maxlength="200" placeholder="sample_rate" />
      <span id="field-type" class="first">Type</span>
      <div role="radiogroup" aria-labelledby="field-type">
        <label v-for="{ type, label, value } in readings" :key="type" class="row reading">
          <input type="radio" name="type" :checked="type === chosen.type" @change="picked = type" />
          <span class="kind">{{ label }}</span>
          <span class="grow truncate mono muted">{{ value }}</span>
        </label>
      </div>
      <template v-if="readings.some(({ type }) => /^.[248]$/.test(type))">
        <span>Byte order</span>
        <div class="row"><ByteOrderSwitch /></div>
      </template>
      <span>Place</span>
      <span class="muted">
        {{ plural(chosen.length, 'byte') }} at <span class="mono">{{ view.addresses.format(offset) }}</span>
      </span>
    </div>
    <p v-if="task.error" class="error-text" role="alert">{{ task.error }}</p>
  </AppDialog>
</template>

<style scoped>
.first {
  align-self: start;
  line-height: 24px;
}
.reading {
  height: 24px;
}
.kind {
  flex: none;
  width: 120px;
}
</style>
