import { join } from 'node:path'
import { app } from 'electron'
import { useWorkers } from '@core/jobs/run-job'
import { serveBridge } from './bridge/serve'
import { openPaths } from './opening/open-paths'
import { AppWindow } from './windows/app-window'

// Each feature registers its bridge calls when its handlers.ts is loaded.
import.meta.glob('./*/handlers.ts', { eager: true })

useWorkers(join(__dirname, 'worker.cjs'))
serveBridge()

const files = process.argv
  .slice(1)
  .filter((argument) => !argument.startsWith('-'))
  .slice(process.defaultApp ? 1 : 0)

app.on('window-all-closed', () => app.quit())
void app.whenReady().then(() => openPaths(files, new AppWindow()))
