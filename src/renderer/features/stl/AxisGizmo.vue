<script setup lang="ts">
import { computed } from 'vue'
import { axisTokens } from './look'

const { axes } = defineProps<{ axes: { x: number; y: number; z: number }[] }>()

/** The farthest first, so that the nearest is drawn on top. */
const arms = computed(() =>
  axes
    .map(({ x, y, z }, axis) => ({ x, y: -y, z, name: 'XYZ'[axis], color: `var(${axisTokens[axis]})` }))
    .sort((a, b) => a.z - b.z),
)
</script>

<template>
  <svg class="gizmo" viewBox="-28 -28 56 56" aria-hidden="true">
    <g v-for="{ name, x, y, color } in arms" :key="name" :style="{ color }">
      <line :x2="15 * x" :y2="15 * y" />
      <text :x="22 * x" :y="22 * y">{{ name }}</text>
    </g>
  </svg>
</template>

<style scoped>
.gizmo {
  position: absolute;
  bottom: 0;
  left: 4px;
  width: 56px;
  height: 56px;
  pointer-events: none;
}
line {
  stroke: currentColor;
  stroke-width: 1.5;
  stroke-linecap: round;
}
text {
  fill: currentColor;
  font-size: 10px;
  font-weight: 600;
  text-anchor: middle;
  dominant-baseline: central;
}
</style>
