<script setup lang="ts">
import { useWindowSize } from '@vueuse/core'
import { computed, defineAsyncComponent } from 'vue'
import { useDocumentContext } from '../app/document-context'
import { features, slotComponents } from '../app/features'
import { inspectionStarted } from '../app/inspection'
import { useLayout } from '../app/layout'
import HexGrid from '../grid/HexGrid.vue'
import BottomPane from './BottomPane.vue'
import ResizablePane from './ResizablePane.vue'

const SidePane = defineAsyncComponent(() => import('./SidePane.vue'))

const context = useDocumentContext()
const layout = useLayout()
const takeover = computed(() => features.map((feature) => feature.takeover?.(context.view)).find(Boolean))
const editor = computed(() => features.map((feature) => feature.editor?.(context.view)).find(Boolean))

/** The side panes give way before the grid falls below eight bytes a row. */
const narrowestGrid = 420
const { width, height } = useWindowSize()
const room = computed(() => width.value - narrowestGrid)
const leftShare = computed(() => (!layout.showsLeft ? 0 : editor.value ? 0.4 : layout.showsRight ? 0.5 : 1))
</script>

<template>
  <main id="document" class="stack">
    <component :is="banner" v-for="(banner, index) in slotComponents('banner')" :key="index" />
    <div v-if="takeover" class="stack" data-pane><component :is="takeover" :key="context.document.id" /></div>
    <div v-else class="columns">
      <ResizablePane
        v-if="layout.showsLeft"
        side="left"
        label="Structure and problems"
        :initial="Math.max(310, width * 0.19)"
        :least="180"
        :most="room * leftShare - 10"
      >
        <template v-if="inspectionStarted">
          <component :is="pane" v-for="(pane, index) in slotComponents('leftPane')" :key="index" />
        </template>
      </ResizablePane>
      <HexGrid :key="context.document.id" :view="context.view" data-pane />
      <ResizablePane
        v-if="editor"
        side="right"
        size-key="editor"
        :label="editor.label"
        :initial="Math.max(380, width * 0.28)"
        :least="260"
        :most="room * (1 - leftShare) + 10"
      >
        <component :is="editor.component" :key="context.document.id" />
      </ResizablePane>
      <ResizablePane
        v-else-if="layout.showsRight"
        side="right"
        label="Preview and values"
        :initial="Math.max(300, width * 0.18)"
        :least="220"
        :most="room * (1 - leftShare) + 10"
      >
        <SidePane v-if="inspectionStarted" />
      </ResizablePane>
    </div>
    <ResizablePane
      v-if="layout.bottomPanel"
      side="bottom"
      label="Tools"
      :initial="Math.max(240, height * 0.26)"
      :least="120"
      :most="height - 340"
    >
      <BottomPane />
    </ResizablePane>
  </main>
</template>

<style scoped>
.columns {
  display: flex;
  flex: 1;
  min-height: 0;
}
</style>
