<script setup lang="ts">
import { ChevronLeft, ChevronRight, CircleCheck, ZoomIn } from '@lucide/vue'
import { computed } from 'vue'
import { formatCount, plural } from '@shared/display'
import { faultNouns, markedFaultLimit, type Fault } from '@shared/mesh'
import { float32Text } from '@shared/values/float-text'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import { edgeTokens } from './look'
import { useMeshSession } from './session'
import { figure, hasVolume, meshSummary, sizeText } from './state'

const { viewer, faults, atCursor, selectTriangle } = useMeshSession()
const context = useDocumentContext()
const summary = computed(() => meshSummary(context.document))

const facts = computed(() => {
  if (!summary.value) return []
  const { triangles, vertices, solids, shells, size, bounds, area, volume, watertight, colours } =
    summary.value
  const counted = (count: number | null): string => (count === null ? 'not checked' : formatCount(count))
  const spans = bounds?.min.map((low, axis) => ['XYZ'[axis], `${figure(low)} to ${figure(bounds.max[axis])}`])
  return [
    ['Triangles', counted(triangles)],
    ['Vertices', counted(vertices)],
    ...(solids > 1 ? [['Solids', counted(solids)]] : []),
    ['Shells', counted(shells)],
    ...(size ? [['Size', sizeText(size)]] : []),
    ...(spans ?? []),
    ['Area', figure(area)],
    ['Volume', hasVolume(summary.value) ? figure(volume) : 'not well defined'],
    ['Watertight', watertight === null ? 'not checked' : watertight ? 'yes' : 'no'],
    ...(colours ? [['Colours', colours]] : []),
  ]
})

const found = computed(() =>
  (Object.keys(faultNouns) as Fault[])
    .map((fault) => ({
      fault,
      count: summary.value?.[fault] ?? 0,
      token: (edgeTokens as Record<string, string>)[fault],
    }))
    .filter(({ count }) => count > 0),
)

/** Goes on from the cursor, and wraps around. */
async function step(fault: Fault, direction: 1 | -1): Promise<void> {
  const triangles = faults.value?.[fault]?.triangles
  if (!triangles) return
  const from = atCursor.value?.index ?? -1
  await selectTriangle(
    direction > 0
      ? (triangles.find((index) => index > from) ?? triangles[0])
      : (triangles.findLast((index) => index < from) ?? triangles[triangles.length - 1]),
  )
}
</script>

<template>
  <section class="details" aria-label="Measurements" tabindex="0">
    <div class="pane-header"><h2>Mesh</h2></div>
    <p v-if="!summary" class="note">{{ context.inspection.error ?? 'Measuring…' }}</p>
    <dl v-else class="selectable">
      <template v-for="[name, value] in facts" :key="name">
        <dt>{{ name }}</dt>
        <dd>{{ value }}</dd>
      </template>
    </dl>

    <template v-if="summary?.triangles">
      <div class="pane-header"><h2>Faults</h2></div>
      <p v-if="found.length === 0" class="note row">
        <CircleCheck class="fine" aria-hidden="true" /> None found.
      </p>
      <div v-for="{ fault, count, token } in found" :key="fault" class="row fault">
        <span class="key" :style="{ background: token && `var(${token})` }" />
        <span class="grow">{{ plural(count, ...faultNouns[fault]) }}</span>
        <IconButton
          :icon="ChevronLeft"
          :label="`Previous ${faultNouns[fault][0]}`"
          :disabled="!faults.value?.[fault]"
          @click="step(fault, -1)"
        />
        <IconButton
          :icon="ChevronRight"
          :label="`Next ${faultNouns[fault][0]}`"
          :disabled="!faults.value?.[fault]"
          @click="step(fault, 1)"
        />
      </div>
      <p v-if="found.some(({ count }) => count > markedFaultLimit)" class="note">
        The first {{ formatCount(markedFaultLimit) }} of each kind are marked.
      </p>

      <div class="pane-header">
        <h2 class="grow">{{ atCursor.value ? `Triangle ${atCursor.value.index}` : 'Triangle' }}</h2>
        <IconButton
          v-if="atCursor.value && viewer"
          :icon="ZoomIn"
          label="Zoom to this triangle"
          @click="viewer.zoomTo(atCursor.value.vertices)"
        />
      </div>
      <p v-if="!atCursor.value" class="note">Click a triangle, or put the cursor in its bytes.</p>
      <template v-else>
        <p class="note" aria-live="polite">
          {{ plural(atCursor.value.length, 'byte') }} at
          {{ context.view.addresses.format(atCursor.value.offset)
          }}{{ atCursor.value.line ? `, line ${formatCount(atCursor.value.line)}` : '' }}
        </p>
        <div class="vertices mono selectable">
          <span
            v-for="(value, at) in atCursor.value.vertices"
            :key="at"
            class="truncate"
            :title="float32Text(value)"
            >{{ float32Text(value) }}</span
          >
        </div>
      </template>
    </template>
  </section>
</template>

<style scoped>
.details {
  flex: 1;
  min-height: 0;
  padding-bottom: 10px;
  overflow: auto;
  font-size: 12px;
  font-variant-numeric: tabular-nums;
}
.pane-header:not(:first-child) {
  margin-top: 8px;
  border-top: 1px solid var(--border);
}
dl {
  display: grid;
  grid-template-columns: max-content minmax(0, 1fr);
  gap: 3px 14px;
  padding: 0 10px;
}
dt,
.note {
  color: var(--text-muted);
}
.note {
  padding: 0 10px;
}
.fine {
  color: var(--success);
}
.fault {
  gap: 0;
  padding: 0 6px 0 10px;
}
.key {
  flex: none;
  width: 10px;
  height: 3px;
  margin-right: 6px;
  border-radius: 2px;
}
.vertices {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, auto));
  gap: 2px 8px;
  padding: 4px 10px 0;
  font-size: 11px;
  text-align: right;
}
</style>
