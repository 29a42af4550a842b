import { join } from 'node:path'
import { BrowserWindow, nativeTheme } from 'electron'
import { channels } from '@shared/bridge/channels'
import type { BridgeEvent, Push } from '@shared/bridge/contract'
import { documentChanged, messageShown, workspaceChanged, type Message } from '@shared/bridge/workspace'
import { printable } from '@shared/display'
import type { RunningCall } from '../bridge/running-call'
import { Workspace } from '../workspace/workspace'

/** One window, with its tabs. */
export class AppWindow {
  static readonly all: AppWindow[] = []
  private static readonly openListeners: ((window: AppWindow) => void)[] = []

  /** Lets a feature attach itself to every window, as it is made. */
  static onOpen(listener: (window: AppWindow) => void): void {
    AppWindow.openListeners.push(listener)
  }

  readonly browserWindow: BrowserWindow
  readonly workspace = new Workspace()
  readonly calls = new Map<number, RunningCall>()
  /** Null once the page is listening. */
  private heldMessages: Message[] | null = []

  constructor() {
    this.browserWindow = new BrowserWindow({
      width: 1280,
      height: 800,
      minWidth: 900,
      minHeight: 600,
      title: 'Bytescope',
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#16181d' : '#ffffff',
      webPreferences: {
        preload: join(__dirname, '../preload/index.cjs'),
        sandbox: true,
        contextIsolation: true,
        spellcheck: false,
      },
    })
    AppWindow.all.push(this)
    this.browserWindow.on('page-title-updated', (event) => event.preventDefault())
    this.browserWindow.on('closed', () => {
      AppWindow.all.splice(AppWindow.all.indexOf(this), 1)
      this.cancelCalls()
    })
    this.browserWindow.webContents.on('did-navigate', () => this.cancelCalls())
    this.workspace.on('changed', () => this.showWorkspace())
    this.workspace.on('edited', ({ id }, { cause, changes }) =>
      this.send(documentChanged, { id, cause, last: changes.at(-1) ?? null }),
    )
    for (const listener of AppWindow.openListeners) listener(this)
    const devServer = process.env.ELECTRON_RENDERER_URL
    void (devServer
      ? this.browserWindow.loadURL(devServer)
      : this.browserWindow.loadFile(join(__dirname, '../renderer/index.html')))
  }

  push(push: Push): void {
    if (!this.browserWindow.isDestroyed()) this.browserWindow.webContents.send(channels.push, push)
  }

  send<Payload>({ name }: BridgeEvent<Payload>, payload: Payload): void {
    this.push({ kind: 'event', name, payload })
  }

  tell(message: Message): void {
    if (this.heldMessages) this.heldMessages.push(message)
    else this.send(messageShown, message)
  }

  pageIsListening(): void {
    const held = this.heldMessages ?? []
    this.heldMessages = null
    for (const message of held) this.tell(message)
  }

  private showWorkspace(): void {
    if (this.browserWindow.isDestroyed()) return
    const { active } = this.workspace
    const title = active
      ? `${active.document.isDirty ? '● ' : ''}${printable(active.name)} — Bytescope`
      : 'Bytescope'
    this.browserWindow.setTitle(title)
    this.send(workspaceChanged, this.workspace.state())
  }

  private cancelCalls(): void {
    for (const call of this.calls.values()) call.cancel()
    this.calls.clear()
  }
}
