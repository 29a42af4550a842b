import { join } from 'node:path'
import { app } from 'electron'
import { StoredJson, type StoredFormat } from '@core/files/stored-json'
import { AppWindow } from '../windows/app-window'

const stores: { settled(): Promise<void> }[] = []
const earlyWarnings: string[] = []

function warn(text: string): void {
  if (AppWindow.all.length > 0) AppWindow.all[0].tell({ severity: 'warning', text })
  else earlyWarnings.push(text)
}

AppWindow.onOpen(() => earlyWarnings.splice(0).forEach(warn))

let flushed = false
app.on('will-quit', (event) => {
  if (flushed) return
  flushed = true
  event.preventDefault()
  // Electron ignores a quit that is asked for while it still handles this event.
  void Promise.all(stores.map((store) => store.settled())).then(() => setImmediate(() => app.quit()))
})

/** A versioned file in the user-data folder, opened on first use. Quitting waits for its writes. */
export function userStore<Data>(fileName: string, format: StoredFormat<Data>): () => StoredJson<Data> {
  let store: StoredJson<Data> | undefined
  return () => {
    if (!store) stores.push((store = new StoredJson(join(app.getPath('userData'), fileName), format, warn)))
    return store
  }
}
