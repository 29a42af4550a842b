<script setup lang="ts">
import { ArrowDown, ArrowUp, Trash2 } from '@lucide/vue'
import { computed, onUnmounted, ref } from 'vue'
import { addJoinCandidates, dropJoinCandidates, joinCandidates } from '@shared/bridge/png'
import { formatCount, plural, printable } from '@shared/display'
import { errorMessage, isCancelled } from '@shared/errors'
import { defaultDelayMs, joinLimits, sizeMismatch, type JoinCandidate } from '@shared/png'
import { call } from '../../app/bridge'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import AppDialog from '../../ui/AppDialog.vue'
import IconButton from '../../ui/IconButton.vue'
import SeverityIcon from '../../ui/SeverityIcon.vue'
import VirtualList from '../../ui/VirtualList.vue'

/** A number field gives '' while it is empty. */
type Entry = number | ''

const layout = useLayout()
const workspace = useWorkspace()
const frames = ref<(JoinCandidate & { ownDelay: Entry })[]>([])
const current = ref(-1)
const delay = ref<Entry>(defaultDelayMs)
const plays = ref<Entry>(0)
const failure = ref('')
const progress = ref<number | null>(null)
const chosen = computed(() => frames.value[current.value])

const closed = new AbortController()
const options = {
  signal: closed.signal,
  onProgress: (done: number, total: number) => (progress.value = done / total),
}
onUnmounted(() => {
  closed.abort()
  void call(dropJoinCandidates, {})
})

const within = (entry: Entry, most: number): boolean =>
  entry !== '' && Number.isInteger(entry) && entry >= 0 && entry <= most
const delayOf = ({ ownDelay }: { ownDelay: Entry }): Entry => (ownDelay === '' ? delay.value : ownDelay)
const isOdd = ({ picture }: JoinCandidate): boolean =>
  !picture ||
  picture.width !== frames.value[0].picture?.width ||
  picture.height !== frames.value[0].picture?.height

const obstacle = computed(() => {
  const bad = frames.value.find(({ fault }) => fault)
  if (bad) return `${bad.name} cannot be a frame. ${bad.fault}`
  if (frames.value.length > joinLimits.inputs)
    return `At most ${formatCount(joinLimits.inputs)} files can be joined.`
  if (![delay.value, ...frames.value.map(delayOf)].every((entry) => within(entry, joinLimits.delayMs)))
    return `A delay is a whole number of milliseconds, from 0 to ${formatCount(joinLimits.delayMs)}.`
  if (!within(plays.value, joinLimits.plays)) return 'The number of loops is a whole number, or 0 for ever.'
  return sizeMismatch(frames.value.flatMap(({ name, picture }) => (picture ? [{ name, ...picture }] : [])))
})

async function attempt(work: () => Promise<void>): Promise<void> {
  failure.value = ''
  progress.value = 0
  try {
    await work()
  } catch (error) {
    if (!isCancelled(error)) failure.value = errorMessage(error)
  } finally {
    progress.value = null
  }
}

const add = (tabs: boolean): Promise<void> =>
  attempt(async () => {
    const added = await call(addJoinCandidates, { tabs }, options)
    if (added.length === 0) failure.value = 'None of the open tabs is a PNG.'
    else current.value = frames.value.length
    frames.value = [...frames.value, ...added.map((candidate) => ({ ...candidate, ownDelay: '' as const }))]
  })

function move(by: number): void {
  const [frame] = frames.value.splice(current.value, 1)
  frames.value.splice((current.value += by), 0, frame)
}

function remove(): void {
  if (!chosen.value) return
  failure.value = ''
  frames.value.splice(current.value, 1)
  current.value = Math.min(current.value, frames.value.length - 1)
}

const ready = computed(() => frames.value.length > 0 && !obstacle.value && progress.value === null)

async function join(): Promise<void> {
  if (!ready.value) return
  const list = frames.value.map((frame) => ({ token: frame.token, delayMs: Number(delayOf(frame)) }))
  await attempt(async () => {
    await call(joinCandidates, { frames: list, plays: Number(plays.value) }, options)
    layout.closeDialog()
  })
}
</script>

<template>
  <AppDialog
    title="Join PNGs into an Animation"
    :width="520"
    submit-label="Join"
    :can-submit="ready"
    @submit="join"
  >
    <div class="row">
      <button type="button" class="button" @click="add(false)">Add Files…</button>
      <button type="button" class="button" :disabled="workspace.tabs.length === 0" @click="add(true)">
        Add Open Tabs
      </button>
      <span class="grow" />
      <IconButton :icon="ArrowUp" label="Move up" :disabled="current < 1" @click="move(-1)" />
      <IconButton
        :icon="ArrowDown"
        label="Move down"
        :disabled="!chosen || current === frames.length - 1"
        @click="move(1)"
      />
      <IconButton :icon="Trash2" label="Remove" hint="Delete" :disabled="!chosen" @click="remove" />
    </div>
    <div class="frames">
      <VirtualList
        v-if="frames.length > 0"
        v-slot="{ index }"
        v-model:current="current"
        label="Frames"
        :count="frames.length"
        @keydown.delete="remove"
      >
        <span class="number muted">{{ index + 1 }}</span>
        <span class="truncate grow">{{ printable(frames[index].name) }}</span>
        <SeverityIcon
          v-if="frames[0].picture ? isOdd(frames[index]) : frames[index].fault"
          severity="error"
        />
        <template v-if="frames[index].picture">
          <span class="muted">{{ frames[index].picture.width }} × {{ frames[index].picture.height }}</span>
          <span class="delay" :class="{ muted: frames[index].ownDelay === '' }">
            {{
              frames[index].picture.frames
                ? plural(frames[index].picture.frames, 'frame')
                : `${delayOf(frames[index])} ms`
            }}
          </span>
        </template>
      </VirtualList>
      <p v-else class="empty-state">Add PNGs of one size. Their colour types and palettes may differ.</p>
    </div>
    <div class="form">
      <label for="join-delay">Delay</label>
      <div class="row">
        <input id="join-delay" v-model.number="delay" type="number" min="0" />
        <span class="muted">ms for each frame</span>
      </div>
      <template v-if="chosen?.picture?.frames === 0">
        <label for="join-own-delay">Chosen frame</label>
        <div class="row">
          <input
            id="join-own-delay"
            v-model.number="chosen.ownDelay"
            type="number"
            min="0"
            :placeholder="String(delay)"
          />
          <span class="muted">ms for frame {{ current + 1 }} alone</span>
        </div>
      </template>
      <label for="join-plays">Loops</label>
      <div class="row">
        <input id="join-plays" v-model.number="plays" type="number" min="0" />
        <span class="muted">0 plays for ever</span>
      </div>
    </div>
    <p class="error-text" role="alert">{{ printable(obstacle ?? failure) }}</p>
    <template #footer>
      <progress v-if="progress !== null" aria-label="Progress" :value="progress" />
      <span v-else class="muted">It opens as a new tab.</span>
    </template>
  </AppDialog>
</template>

<style scoped>
.frames {
  display: flex;
  flex: 0 1 178px;
  min-height: 90px;
  overflow: hidden;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
  font-variant-numeric: tabular-nums;
}
.number {
  min-width: 2ch;
  text-align: right;
}
.delay {
  min-width: 64px;
  text-align: right;
}
.form {
  grid-template-columns: 92px minmax(0, 1fr);
}
input {
  width: 88px;
}
p.error-text:empty {
  margin-top: -10px;
}
</style>
