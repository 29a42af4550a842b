<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue'
import type { About } from '@shared/bridge/windows'
import icon from '../../../../packaging/icon.svg'
import AppDialog from '../../ui/AppDialog.vue'

defineProps<{ about: About }>()
</script>

<template>
  <AppDialog title="About Bytescope">
    <div class="row summary selectable">
      <img :src="icon" alt="" width="80" height="80" />
      <div>
        <p class="name">Bytescope {{ about.version }}</p>
        <p>A binary inspector for files that are huge, broken or unknown.</p>
        <p class="muted">Electron {{ about.electron }}, Chromium {{ about.chromium }}</p>
      </div>
    </div>
    <p v-if="about.runtimeWarning" class="banner warning">
      <TriangleAlert aria-hidden="true" />
      {{ about.runtimeWarning }}
    </p>
    <template #footer><span class="muted">Free software under the MIT licence</span></template>
  </AppDialog>
</template>

<style scoped>
.summary {
  gap: 14px;
}
.summary div {
  display: grid;
  gap: 3px;
}
.name {
  font-size: 16px;
  font-weight: 600;
}
.banner {
  align-items: start;
  padding: 8px 10px;
  border: 0;
  border-radius: var(--radius);
}
.banner svg {
  margin-top: 2px;
  color: var(--warning);
}
</style>
