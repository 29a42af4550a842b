import { isAbsolute } from 'node:path'
import { ipcMain, type IpcMainEvent } from 'electron'
import * as v from 'valibot'
import { channels } from '@shared/bridge/channels'
import type { Reply } from '@shared/bridge/contract'
import { packError, UserError } from '@shared/errors'
import { logError } from '../errors/log'
import { pageUrl } from '../windows/app-protocol'
import { AppWindow } from '../windows/app-window'
import { registrations } from './handle'
import { RunningCall } from './running-call'

const droppedPaths = v.array(v.pipe(v.string(), v.maxLength(32_767), v.check(isAbsolute)))

/** Only our own page, in the top frame of one of our windows, may call. */
function senderWindow({ sender, senderFrame }: IpcMainEvent): AppWindow | undefined {
  if (senderFrame !== sender.mainFrame || senderFrame.url.split('#')[0] !== pageUrl) return undefined
  return AppWindow.all.find(({ browserWindow }) => browserWindow.webContents === sender)
}

async function answer(
  window: AppWindow | undefined,
  callId: unknown,
  name: unknown,
  args: unknown,
): Promise<unknown> {
  if (!window) throw new UserError('Refused: the call did not come from a Bytescope window.')
  const registration = typeof name === 'string' ? registrations.get(name) : undefined
  if (!registration) throw new UserError('Refused: there is no such call.')
  if (typeof callId !== 'number' || window.calls.has(callId))
    throw new UserError('Refused: the call needs a new id.')
  const checked = v.safeParse(registration.call.schema, args)
  if (!checked.success)
    throw new UserError(`Refused: bad arguments for ${name}. ${checked.issues[0].message}`)
  const call = new RunningCall(window, callId)
  window.calls.set(callId, call)
  try {
    return await registration.handler(checked.output, call.context)
  } finally {
    if (window.calls.get(callId) === call) window.calls.delete(callId)
  }
}

export function serveBridge(onDrop: (paths: string[], window: AppWindow) => void): void {
  ipcMain.on(channels.invoke, (event, ticket: unknown, callId: unknown, name: unknown, args: unknown) => {
    const reply = (outcome: Reply): void => {
      if (!event.sender.isDestroyed() && !event.sender.isCrashed())
        event.sender.send(channels.reply, ticket, outcome)
    }
    answer(senderWindow(event), callId, name, args)
      .then((result) => reply({ ok: true, result }))
      .catch((error: unknown) => {
        const packed = packError(error)
        if (packed.kind === 'unexpected') logError(error)
        reply({ ok: false, error: packed })
      })
  })
  ipcMain.on(channels.cancel, (event, callId: number) => senderWindow(event)?.calls.get(callId)?.cancel())
  ipcMain.on(channels.acknowledge, (event, callId: number) =>
    senderWindow(event)?.calls.get(callId)?.acknowledge(),
  )
  ipcMain.on(channels.drop, (event, paths: unknown) => {
    const window = senderWindow(event)
    if (window && v.is(droppedPaths, paths)) onDrop(paths, window)
  })
}
