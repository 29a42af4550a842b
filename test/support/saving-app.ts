import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, type App } from './app'
import type { Scratch } from './scratch'

export const bannerOf = (app: App) => app.page.locator('.file-banner')

export async function typeHex(app: App, digits: string) {
  await app.ready()
  await app.page.keyboard.type(digits)
  await expect.poll(() => app.title()).toContain('●')
}

export const recoveryFolder = (scratch: Scratch) => scratch.path('user-data/recovery')

export const logFolders = (scratch: Scratch) =>
  existsSync(recoveryFolder(scratch))
    ? readdirSync(recoveryFolder(scratch)).map((name) => join(recoveryFolder(scratch), name))
    : []

/** The last state of each recovery log, with its data file as `data`. */
export function loggedStates(scratch: Scratch) {
  return logFolders(scratch).flatMap((folder) => {
    try {
      const lines = readFileSync(join(folder, 'log'), 'utf8').split('\n')
      const state = JSON.parse(lines.findLast((line) => line.includes('"tab":'))!.slice(9))
      return { ...state, data: state.dataLength > 0 ? readFileSync(join(folder, 'data')) : Buffer.alloc(0) }
    } catch {
      return []
    }
  })
}

/** Waits until the log of the tab with this name holds these typed bytes. */
export async function expectLogged(scratch: Scratch, name: string, hex: string) {
  const isLogged = () =>
    loggedStates(scratch).some(({ tab, data }) => tab.name === name && data.includes(Buffer.from(hex, 'hex')))
  await expect.poll(isLogged, { intervals: [25] }).toBe(true)
}

/** What the main process has open. Linux only. */
export async function openPaths(app: App) {
  const folder = `/proc/${await app.electron.evaluate(() => process.pid)}/fd`
  return readdirSync(folder).flatMap((fd) => {
    try {
      return readlinkSync(join(folder, fd))
    } catch {
      return []
    }
  })
}

export async function quit(app: App) {
  const closed = app.electron.waitForEvent('close')
  await app.electron.evaluate(({ app }) => void setImmediate(() => app.quit()))
  await closed
}
