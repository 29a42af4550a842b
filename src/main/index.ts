import { join } from 'node:path'
import { app, Menu } from 'electron'
import { useWorkers } from '@core/jobs/run-job'
import { serveBridge } from './app/bridge/serve'
import { declareAppProtocols, serveAppProtocols } from './app/windows/app-protocol'
import { lockDown } from './app/windows/lock-down'
import { parseLaunch } from './documents/opening/launch-arguments'
import { openPaths } from './documents/opening/open-queue'
import { becomeOnlyInstance } from './documents/opening/single-instance'

// Each feature registers its bridge calls when it is loaded.
import.meta.glob(['./*/*/handlers.ts', './features/*.ts'], { eager: true })

function start(paths: string[]): void {
  useWorkers(join(__dirname, 'worker.cjs'))
  serveBridge((dropped, window) => void openPaths(dropped, { window, listFolders: true }))
  declareAppProtocols()
  // Spares Electron the making of its default menu.
  Menu.setApplicationMenu(null)

  app.once('ready', () => {
    lockDown()
    serveAppProtocols()
  })
  // At a cold start, macOS sends this before the app is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault()
    void openPaths([path], { listFolders: true })
  })
  app.on('activate', () => void openPaths([]))
  app.on('window-all-closed', () => {
    if (process.platform !== 'darwin') app.quit()
  })
  void openPaths(paths)
}

const launch = parseLaunch(process.argv.slice(1), process.cwd(), Boolean(process.defaultApp))
const paths = becomeOnlyInstance(launch, (handed) => void openPaths(handed))
if (paths) start(paths)
else app.exit()
