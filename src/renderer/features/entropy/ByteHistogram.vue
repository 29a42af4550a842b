<script setup lang="ts">
import { computed, ref } from 'vue'
import { byteClasses, byteClassOf, isSampled, type Profile } from '@shared/analysis/profile'
import { findMatch } from '@shared/bridge/search'
import { hexDigits, plural } from '@shared/display'
import { useDocumentContext } from '../../app/document-context'
import { showInfo } from '../../app/messages'
import { runTask } from '../../app/tasks'
import BinChart from './BinChart.vue'
import { classColors, stepArea } from './chart-paths'

const { profile } = defineProps<{ profile: Profile }>()
const emit = defineEmits<{ point: [text: string | null] }>()
const context = useDocumentContext()
const isLogarithmic = ref(true)

const areas = computed(() => {
  const scale = isLogarithmic.value ? Math.log1p : Number
  const tallest = scale(Math.max(...profile.histogram))
  return byteClasses.map((_name, byteClass) =>
    stepArea(
      profile.histogram.map((count, byte) => (byteClassOf(byte) === byteClass ? scale(count) / tallest : 0)),
    ),
  )
})

function describe(byte: number): string {
  const count = profile.histogram[byte]
  const character = byte > 0x20 && byte < 0x7f ? ` (${String.fromCharCode(byte)})` : ''
  const share = `${((100 * count) / profile.bytesRead).toFixed(2)}%`
  return `Byte ${hexDigits(byte, 2)}${character}: ${plural(count, 'time')}${isSampled(profile) ? ' in the samples' : ''}, ${share}`
}

async function goToNext(byte: number): Promise<void> {
  const { tab, view } = context
  const text = hexDigits(byte, 2)
  const from = view.selection ? view.selection.offset + 1 : view.cursor
  const hit = await runTask('Finding', findMatch, {
    id: tab.id,
    query: { kind: 'hex', text },
    scope: profile.range,
    from,
    direction: 'forwards',
  })
  if (hit) view.select(hit)
  else showInfo(`There is no byte ${text} in this range.`)
}
</script>

<template>
  <div class="stack histogram">
    <BinChart
      class="grow"
      :width="256"
      label="Byte histogram"
      :describe="describe"
      @choose="goToNext"
      @point="emit('point', $event)"
    >
      <path v-for="(area, index) in areas" :key="index" :d="area" :fill="classColors[index]" />
    </BinChart>
    <div class="row axis muted">
      <span class="mono">00</span>
      <label class="row"><input v-model="isLogarithmic" type="checkbox" /> Log scale</label>
      <span class="mono">FF</span>
    </div>
  </div>
</template>

<style scoped>
path {
  opacity: 0.6;
}
.axis {
  justify-content: space-between;
  height: 24px;
  font-size: 12px;
}
</style>
