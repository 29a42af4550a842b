<script setup lang="ts">
import { Axis3d, Maximize2, Minimize2, Palette, Pyramid, Scan, TriangleDashed } from '@lucide/vue'
import { computed } from 'vue'
import { edgeFaults } from '@shared/mesh'
import { useDocumentContext } from '../../app/document-context'
import IconButton from '../../ui/IconButton.vue'
import { look } from './look'
import { useMeshSession } from './session'
import { enlargedOf, meshSummary } from './state'

const { document } = useDocumentContext()
const enlarged = enlargedOf(document)
const { viewer } = useMeshSession()
const switches = computed(() => {
  const summary = meshSummary(document)
  return [
    { name: 'wireframe', label: 'Wireframe', icon: Pyramid, applies: true },
    { name: 'axes', label: 'Axes', icon: Axis3d, applies: true },
    { name: 'colours', label: 'Colours', icon: Palette, applies: Boolean(summary?.colours) },
    {
      name: 'edges',
      label: 'Mark open and faulty edges',
      icon: TriangleDashed,
      applies: edgeFaults.some((fault) => summary?.[fault]),
    },
  ] as const
})
</script>

<template>
  <div class="row mesh-toolbar" role="group" aria-label="3D view options">
    <template v-if="viewer">
      <IconButton :icon="Scan" label="Fit to view" @click="viewer.fit()" />
      <IconButton
        v-for="{ name, label, icon, applies } in switches"
        :key="name"
        :icon="icon"
        :label="label"
        :disabled="!applies"
        :aria-pressed="applies && look[name]"
        @click="look[name] = !look[name]"
      />
    </template>
    <span class="grow" />
    <IconButton
      v-if="enlarged"
      :icon="Minimize2"
      label="Leave the large view"
      hint="Esc"
      @click="enlarged = false"
    />
    <IconButton v-else :icon="Maximize2" label="Large view and measurements" @click="enlarged = true" />
  </div>
</template>

<style scoped>
.mesh-toolbar {
  flex: none;
  gap: 2px;
  padding: 0 6px;
}
</style>
