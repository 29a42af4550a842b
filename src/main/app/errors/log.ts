import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { app } from 'electron'
import { printable } from '@shared/display'

const sizeLimit = 1 << 20
const entryLimit = 8192

export const logPath = (): string => join(app.getPath('userData'), 'logs', 'errors.log')

/** Synchronous, so that the entry is there even if the process ends next. One full log is kept beside the new one. */
export function logError(error: unknown, source: 'main' | 'page' = 'main'): void {
  const text = error instanceof Error ? (error.stack ?? error.message) : String(error)
  const lines = text.slice(0, entryLimit).split('\n').map(printable).join('\n  ')
  const entry = `${new Date().toISOString()} ${app.getVersion()} ${source}: ${lines}\n`
  process.stderr.write(entry)
  try {
    const path = logPath()
    mkdirSync(dirname(path), { recursive: true })
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > sizeLimit) renameSync(path, `${path}.old`)
    appendFileSync(path, entry, { mode: 0o600 })
  } catch {
    // A full disk must not turn one error into an endless run of them. Standard error has the entry.
  }
}
