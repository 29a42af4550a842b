<script setup lang="ts">
import { useEventListener } from '@vueuse/core'
import { defineAsyncComponent } from 'vue'
import { contextMenu } from '../app/context-menu'
import { ViewProvider } from '../app/document-context'
import { useLayout } from '../app/layout'
import { handleShortcut } from '../app/shortcuts'
import { useWorkspace } from '../app/workspace'
import DocumentArea from './DocumentArea.vue'
import { keepFocus } from './focus'
import MessageList from './MessageList.vue'
import StatusBar from './StatusBar.vue'
import TabStrip from './TabStrip.vue'
import ToolBar from './ToolBar.vue'

const ContextMenu = defineAsyncComponent(() => import('./ContextMenu.vue'))
const WelcomeView = defineAsyncComponent(() => import('./WelcomeView.vue'))

const workspace = useWorkspace()
const layout = useLayout()
useEventListener('keydown', handleShortcut)
keepFocus()
</script>

<template>
  <div class="shell">
    <ViewProvider v-if="workspace.view" :view="workspace.view">
      <header data-pane>
        <h1 class="visually-hidden">Bytescope</h1>
        <TabStrip />
        <ToolBar />
      </header>
      <DocumentArea />
    </ViewProvider>
    <WelcomeView v-else />
    <StatusBar />
    <MessageList />
    <component :is="layout.dialog.component" v-if="layout.dialog" v-bind="layout.dialog.props" />
    <ContextMenu v-if="contextMenu" />
  </div>
</template>

<style scoped>
.shell {
  display: flex;
  flex-direction: column;
  height: 100%;
}
.shell > footer {
  margin-top: auto;
}
</style>
