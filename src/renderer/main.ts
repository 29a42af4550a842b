import '@fontsource/jetbrains-mono/latin-400.css'
import '@fontsource/jetbrains-mono/latin-700.css'
import '@fontsource-variable/inter/wght.css'
import './ui/tokens.css'
import './ui/base.css'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import { registerFeatures, type Feature } from './app/features'
import { startInspectionAtTheLatest } from './app/inspection'
import { showError } from './app/messages'
import { loadSettings } from './app/settings'
import { useWorkspace } from './app/workspace'
import AppShell from './shell/AppShell.vue'
import { panelCommands } from './shell/feature'

const app = createApp(AppShell).use(createPinia())
app.config.errorHandler = showError
window.addEventListener('unhandledrejection', (event) => {
  event.preventDefault()
  showError(event.reason)
})

async function start(): Promise<void> {
  // With the fonts at hand, the first layout needs no search for stand-ins, and no second layout follows.
  const fonts = Promise.allSettled(
    ['Inter Variable', 'JetBrains Mono'].map((font) => document.fonts.load(`1em "${font}"`)),
  )
  await Promise.all([loadSettings(), useWorkspace().load(), fonts])
  const setups = import.meta.glob<() => Feature>(['./**/feature.ts', './features/*.ts'], {
    eager: true,
    import: 'default',
  })
  registerFeatures(Object.values(setups))
  registerFeatures([() => ({ commands: panelCommands() })])
  app.mount('#app')
  await startInspectionAtTheLatest()
}

void start()
