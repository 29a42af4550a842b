<script setup lang="ts">
import { ChevronLeft, ChevronRight, Pause, Play } from '@lucide/vue'
import { formatCount } from '@shared/display'
import type { FrameIndex } from '@shared/png'
import IconButton from '../../ui/IconButton.vue'
import type { Player } from './use-player'

defineProps<{ player: Player; frame: FrameIndex; count: number }>()
</script>

<template>
  <div class="row player" role="group" aria-label="Animation">
    <IconButton
      :icon="player.playing.value && count > 1 ? Pause : Play"
      :label="player.playing.value && count > 1 ? 'Pause' : 'Play'"
      :disabled="count < 2"
      @click="player.toggle()"
    />
    <IconButton :icon="ChevronLeft" label="Previous frame" @click="player.step(-1)" />
    <IconButton :icon="ChevronRight" label="Next frame" @click="player.step(1)" />
    <input
      type="range"
      class="grow"
      aria-label="Frame"
      min="1"
      :max="count"
      :value="(frame ?? 0) + 1"
      @input="player.show(($event.target as HTMLInputElement).valueAsNumber - 1)"
    />
    <span class="position muted" :style="{ minWidth: `${2 * formatCount(count).length + 2}ch` }">
      {{ frame === null ? '–' : formatCount(frame + 1) }} / {{ formatCount(count) }}
    </span>
  </div>
</template>

<style scoped>
.player {
  flex: none;
  gap: 2px;
  padding: 2px 10px 0 6px;
}
input {
  height: 24px;
  margin: 0 6px;
}
.position {
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  text-align: right;
  white-space: nowrap;
}
</style>
