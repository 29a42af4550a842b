import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { channels } from '@shared/bridge/channels'
import type { Bridge, Push, Reply } from '@shared/bridge/contract'

const waiting = new Map<number, (reply: Reply) => void>()
// From a random start, a late reply to the page before a reload answers nothing here.
let nextTicket = Math.floor(Math.random() * 2 ** 52)

ipcRenderer.on(channels.reply, (_event, ticket: number, reply: Reply) => {
  waiting.get(ticket)?.(reply)
  waiting.delete(ticket)
})

const bridge: Bridge = {
  platform: process.platform,
  // Not ipcRenderer.invoke, whose replies overtake the events that were sent before them.
  invoke: (callId, name, args) =>
    new Promise((resolve) => {
      ipcRenderer.send(channels.invoke, ++nextTicket, callId, name, args)
      waiting.set(nextTicket, resolve)
    }),
  cancel: (callId) => ipcRenderer.send(channels.cancel, callId),
  acknowledge: (callId) => ipcRenderer.send(channels.acknowledge, callId),
  listen: (receive) => void ipcRenderer.on(channels.push, (_event, push: Push) => receive(push)),
  openDropped(files) {
    const paths = files.map((file) => webUtils.getPathForFile(file))
    ipcRenderer.send(channels.drop, paths.filter(Boolean))
    return paths.flatMap((path, index) => (path ? [] : [index]))
  },
}

contextBridge.exposeInMainWorld('bytescope', bridge)
