import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { resolve } from 'node:path'
import { findRuntime, sandboxFlags } from '../../scripts/setup/runtime.js'
import { App } from './app'

/** Starts the app again beside a running one, and gives the exit status of that second process. */
export async function launchAgain(args: string[], { userData, cwd }: { userData: string; cwd?: string }) {
  const flags = [...sandboxFlags(), `--user-data-dir=${userData}`]
  const child = spawn(findRuntime()!.executable, [...flags, resolve('.'), ...args], {
    cwd,
    stdio: 'ignore',
    timeout: 40_000,
  })
  return (await once(child, 'exit'))[0]
}

/** The window that `open` makes. */
export async function nextWindow(app: App, open: () => Promise<unknown>) {
  const [page] = await Promise.all([app.electron.waitForEvent('window'), open()])
  await page.locator('.shell').waitFor()
  return new App(app.electron, page)
}

/** Drags as the system does, so that the page gets files with real paths. Call the result to let go. */
export async function dragOver({ page }: App, { files = [], text }: { files?: string[]; text?: string }) {
  const session = await page.context().newCDPSession(page)
  const items = text === undefined ? [] : [{ mimeType: 'text/plain', data: text }]
  const send = (type: 'dragEnter' | 'dragOver' | 'drop' | 'dragCancel') =>
    session.send('Input.dispatchDragEvent', {
      type,
      x: 450,
      y: 300,
      data: { items, files, dragOperationsMask: 1 },
    })
  await send('dragEnter')
  await send('dragOver')
  return (ending: 'drop' | 'dragCancel' = 'drop') => send(ending)
}

export const drop = async (app: App, data: { files?: string[]; text?: string }) =>
  (await dragOver(app, data))()

let nextCallId = 1e6

/** Calls the bridge as the page could, and gives the result or the refusal's message. */
export async function invoke({ page }: App, name: unknown, args: unknown) {
  const reply = await page.evaluate(
    ([id, name, args]) => window.bytescope.invoke(id, name, args),
    [nextCallId++, name, args],
  )
  return reply.ok ? reply.result : reply.error.message
}

export const menuItem = (app: App, id: string) =>
  app.electron.evaluate(({ Menu }, id) => {
    const item = Menu.getApplicationMenu()?.getMenuItemById(id)
    return item && { label: item.label, enabled: item.enabled }
  }, id)
