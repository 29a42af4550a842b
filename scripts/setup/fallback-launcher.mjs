// Stands in for Electron's default app in the fallback runtime: loads the app named by the first plain argument.
import { readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { app } from 'electron'

const target = resolve(process.argv.slice(1).find((argument) => !argument.startsWith('-')) ?? '.')
Object.defineProperty(process, 'defaultApp', { value: true, enumerable: true })
let entry = target
if (statSync(target).isDirectory()) {
  const manifest = JSON.parse(readFileSync(join(target, 'package.json'), 'utf8'))
  const internals =
    /** @type {Electron.App & Record<'setVersion' | 'setAppPath', (value: string) => void>} */ (app)
  app.setName(manifest.productName ?? manifest.name)
  internals.setVersion(manifest.version)
  internals.setAppPath(target)
  entry = join(target, manifest.main)
}
await import(pathToFileURL(entry).href)
