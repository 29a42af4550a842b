import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { channels } from '@shared/bridge/channels'
import type { Bridge, Push } from '@shared/bridge/contract'

const bridge: Bridge = {
  platform: process.platform,
  invoke: (callId, name, args) => ipcRenderer.invoke(channels.invoke, callId, name, args),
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
