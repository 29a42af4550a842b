<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { readElements, type ArrayLayout } from '@shared/bridge/range-views'
import { hexBytes } from '@shared/display'
import { subArray } from '@shared/values/array-layout'
import { numberTypes, viewOf } from '@shared/values/numbers'
import { call } from '../../app/bridge'
import { useDocumentContext } from '../../app/document-context'
import { useLatest } from '../../app/use-latest'
import VirtualList from '../../ui/VirtualList.vue'

const { array } = defineProps<{ array: ArrayLayout; current: number }>()
const emit = defineEmits<{ choose: [index: number] }>()

/** Rows are read in whole blocks, with one to spare on each side, so that most scrolling reads nothing. */
const block = 32
const context = useDocumentContext()
const inSight = shallowRef({ start: 0, end: 0 })
const type = computed(() => numberTypes[array.type])
const first = computed(() =>
  Math.max(0, block * (Math.floor(Math.min(inSight.value.start, array.count) / block) - 1)),
)
const end = computed(() => Math.min(array.count, block * (Math.ceil(inSight.value.end / block) + 1)))

const rows = useLatest(
  () => `${context.document.stamp} ${first.value} ${end.value}`,
  async () => {
    const wanted = subArray(array, first.value, Math.min(512, end.value - first.value))
    return {
      first: first.value,
      bytes: await call(readElements, { id: context.document.id, array: wanted }),
    }
  },
  { resetOn: () => JSON.stringify(array) },
)

const offsetText = (index: number): string =>
  context.view.addresses.format(array.offset + index * array.stride)

function cells(index: number): string[] {
  const { size, read, format } = type.value
  const at = (index - (rows.value?.first ?? 0)) * size
  const bytes = at >= 0 ? rows.value?.bytes.subarray(at, at + size) : undefined
  const content = bytes?.length
    ? [hexBytes(bytes), format(read(viewOf(bytes), 0, array.byteOrder === 'little'))]
    : ['', '']
  return [String(index), offsetText(index), ...content]
}

const titles = ['Index', 'Offset', 'Bytes', 'Value']
const widths = computed(() => {
  const { size, kind } = type.value
  const valueLength = kind === 'float' ? 2 * size + 9 : Math.ceil(2.41 * size) + 1
  const lengths = [
    String(array.count - 1).length,
    offsetText(array.count - 1).length,
    3 * size - 1,
    valueLength,
  ]
  return lengths.map((length, column) => Math.max(length, titles[column].length))
})
const tableWidth = computed(() => `calc(${widths.value.reduce((sum, width) => sum + width + 1)}ch + 64px)`)
</script>

<template>
  <div class="stack mono table" :style="{ width: tableWidth }">
    <div class="row muted head" aria-hidden="true">
      <span
        v-for="(title, column) in titles"
        :key="title"
        class="cell"
        :style="{ width: `${widths[column] + 1}ch` }"
      >
        {{ title }}
      </span>
    </div>
    <p v-if="rows.error" class="empty-state error-text">{{ rows.error }}</p>
    <VirtualList
      v-else
      label="Elements"
      :count="array.count"
      :current="current"
      :row-height="20"
      @window="(start, stop) => (inSight = { start, end: stop })"
      @choose="emit('choose', $event)"
      @activate="context.view.focus()"
    >
      <template #default="{ index }">
        <span
          v-for="(text, column) in cells(index)"
          :key="column"
          class="cell"
          :class="{ muted: column < 3 && index !== current, element: column === 3 }"
          :style="{ width: `${widths[column] + 1}ch` }"
        >
          {{ text }}
        </span>
      </template>
    </VirtualList>
  </div>
</template>

<style scoped>
.table {
  flex: none;
  max-width: 66%;
  overflow: hidden;
  border-right: 1px solid var(--border);
}
.head {
  flex: none;
  gap: 10px;
  height: 24px;
  padding: 0 16px 0 10px;
}
.cell {
  flex: none;
  text-align: right;
}
.cell:nth-child(3) {
  flex: 0 1 auto;
  overflow: hidden;
  text-overflow: ellipsis;
}
</style>
