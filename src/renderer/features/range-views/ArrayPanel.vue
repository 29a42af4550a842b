<script setup lang="ts">
import { computed } from 'vue'
import { strideLimit, type ArrayLayout } from '@shared/bridge/range-views'
import { formatCount, plural } from '@shared/display'
import { errorMessage, UserError } from '@shared/errors'
import { evaluateNumber } from '@shared/expression'
import { arrayRange, elementCount, subArray } from '@shared/values/array-layout'
import { numberTypeIds, numberTypes, type NumberTypeId } from '@shared/values/numbers'
import { useDocumentContext } from '../../app/document-context'
import { useByteOrder } from '../../app/settings'
import ByteOrderSwitch from '../../ui/ByteOrderSwitch.vue'
import ArrayPlot from './ArrayPlot.vue'
import ArrayTable from './ArrayTable.vue'
import { useViewedRange } from './view-state'
import ViewedRangeLabel from './ViewedRangeLabel.vue'

const context = useDocumentContext()
const viewed = useViewedRange()
const { state, range } = viewed
const byteOrder = useByteOrder()
const size = computed(() => numberTypes[state.value.type].size)

/** JavaScript's names, where they are more than a capital letter away. */
const typeNames: Partial<Record<NumberTypeId, string>> = {
  uint8clamped: 'Uint8Clamped',
  int64: 'BigInt64',
  uint64: 'BigUint64',
  bfloat16: 'BFloat16',
}
const typeName = (id: NumberTypeId): string => typeNames[id] ?? id[0].toUpperCase() + id.slice(1)

function entered(name: string, text: string, blank: number, low: number, high: number): number | string {
  try {
    const value = text.trim() === '' ? blank : evaluateNumber(text)
    if (value < low || value > high) throw new UserError(`Enter ${low} to ${formatCount(high)}.`)
    return value
  } catch (error) {
    return `${name}: ${errorMessage(error)}`
  }
}

const skipped = computed(() => entered('Offset', state.value.offsetText, 0, 0, range.value.length))
const stride = computed(() => entered('Stride', state.value.strideText, size.value, 1, strideLimit))

/** The array, or what to do to get one. */
const array = computed((): ArrayLayout | string => {
  if (typeof skipped.value === 'string') return skipped.value
  if (typeof stride.value === 'string') return stride.value
  const count = elementCount(range.value.length - skipped.value, size.value, stride.value)
  if (count === 0) return `An element takes ${plural(size.value, 'byte')}. Select more bytes to see one.`
  const offset = range.value.offset + skipped.value
  return { type: state.value.type, byteOrder: byteOrder.value, offset, stride: stride.value, count }
})

/** The element at the cursor, or -1. */
const current = computed(() => {
  if (typeof array.value === 'string') return -1
  const offset = context.view.start
  const index = Math.floor((offset - array.value.offset) / array.value.stride)
  return index >= 0 && index < array.value.count ? index : -1
})

function choose(index: number): void {
  if (typeof array.value !== 'string') viewed.reveal(arrayRange(subArray(array.value, index, 1)))
}
</script>

<template>
  <div class="stack array-panel">
    <div class="controls">
      <select v-model="state.type" aria-label="Element type" title="Element type">
        <option v-for="id in numberTypeIds" :key="id" :value="id">{{ typeName(id) }}</option>
      </select>
      <ByteOrderSwitch />
      <label title="Bytes to skip before the first element">
        Offset
        <input
          v-model="state.offsetText"
          class="mono"
          placeholder="0"
          :aria-invalid="typeof skipped === 'string'"
        />
      </label>
      <label title="Bytes from the start of one element to the start of the next">
        Stride
        <input
          v-model="state.strideText"
          class="mono"
          :placeholder="String(size)"
          :aria-invalid="typeof stride === 'string'"
        />
      </label>
      <span v-if="typeof array !== 'string'" class="muted">{{ plural(array.count, 'element') }}</span>
      <ViewedRangeLabel :viewed="viewed" />
    </div>
    <p v-if="typeof array === 'string'" class="empty-state" role="status">{{ array }}</p>
    <div v-else :key="context.document.id" class="views">
      <ArrayTable :array="array" :current="current" @choose="choose" />
      <ArrayPlot :array="array" :current="current" @choose="choose" />
    </div>
  </div>
</template>

<style scoped>
input {
  width: 64px;
}
.controls :deep(.button) {
  height: var(--control-height);
}
.views {
  display: flex;
  flex: 1;
  min-height: 0;
  border-top: 1px solid var(--border);
}
</style>
