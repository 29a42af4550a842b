import { join } from 'node:path'
import { app, BrowserWindow, nativeTheme, type Rectangle } from 'electron'
import { channels } from '@shared/bridge/channels'
import type { BridgeEvent, Push } from '@shared/bridge/contract'
import { documentChanged, messageShown, workspaceChanged, type Message } from '@shared/bridge/workspace'
import { printable } from '@shared/display'
import icon from '../../../../packaging/icons/128x128.png?asset'
import { Workspace } from '../workspace/workspace'
import { pageUrl } from './app-protocol'
import { defaultSize, minimumSize } from './placement'

const isMac = process.platform === 'darwin'

/** One window, with its tabs. */
export class AppWindow {
  static readonly all: AppWindow[] = []
  private static readonly openListeners: ((window: AppWindow) => void)[] = []
  private static byLastUse: AppWindow[] = []

  /** The window that has the focus, or had it last. */
  static get front(): AppWindow | undefined {
    return AppWindow.byLastUse[0]
  }

  /** Lets a feature attach itself to every window, as it is made. */
  static onOpen(listener: (window: AppWindow) => void): void {
    AppWindow.openListeners.push(listener)
  }

  readonly browserWindow: BrowserWindow
  readonly workspace = new Workspace()
  /** The bridge calls that have not been answered yet. */
  readonly calls = new Map<number, { acknowledge(): void; cancel(): void }>()
  /** Null once the page is listening. */
  private heldMessages: Message[] | null = []
  /** Null once the page's features are listening. */
  private heldEvents: Push[] | null = []

  /** Use `openWindow`, which knows where a window belongs. */
  constructor(bounds: Partial<Rectangle> = defaultSize) {
    this.browserWindow = new BrowserWindow({
      ...bounds,
      minWidth: minimumSize.width,
      minHeight: minimumSize.height,
      title: 'Bytescope',
      // Other systems take the icon from the package.
      ...(process.platform === 'linux' && { icon }),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#16181d' : '#ffffff',
      webPreferences: {
        preload: join(__dirname, '../preload/index.cjs'),
        sandbox: true,
        contextIsolation: true,
        spellcheck: false,
        v8CacheOptions: 'bypassHeatCheck',
      },
    })
    void this.browserWindow.loadURL(pageUrl).catch(() => undefined)
    AppWindow.all.push(this)
    this.markUsed()
    this.browserWindow.on('focus', () => this.markUsed())
    this.browserWindow.on('page-title-updated', (event) => event.preventDefault())
    this.browserWindow.on('closed', () => {
      AppWindow.all.splice(AppWindow.all.indexOf(this), 1)
      AppWindow.byLastUse = AppWindow.byLastUse.filter((other) => other !== this)
      this.cancelCalls()
    })
    this.browserWindow.webContents.on('did-navigate', () => {
      this.cancelCalls()
      // After a reload, the new page has yet to listen.
      this.heldMessages ??= []
      this.heldEvents ??= []
    })
    this.workspace.on('changed', () => this.showWorkspace())
    this.workspace.on('edited', ({ id }, { cause, changes }) =>
      this.send(documentChanged, { id, cause, last: changes.at(-1) ?? null }),
    )
    for (const listener of AppWindow.openListeners) listener(this)
  }

  get isOpen(): boolean {
    return !this.browserWindow.isDestroyed()
  }

  bringForward(): void {
    this.markUsed()
    if (this.browserWindow.isMinimized()) this.browserWindow.restore()
    this.browserWindow.focus()
    if (isMac) app.focus({ steal: true })
  }

  push(push: Push): void {
    if (this.isOpen) this.browserWindow.webContents.send(channels.push, push)
  }

  send<Payload>({ name }: BridgeEvent<Payload>, payload: Payload): void {
    this.push({ kind: 'event', name, payload })
  }

  /** For an event that must not be lost while the page is still loading. */
  sendWhenReady<Payload>({ name }: BridgeEvent<Payload>, payload: Payload): void {
    if (this.heldEvents) this.heldEvents.push({ kind: 'event', name, payload })
    else this.send({ name }, payload)
  }

  featuresAreListening(): void {
    for (const push of this.heldEvents ?? []) this.push(push)
    this.heldEvents = null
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

  private markUsed(): void {
    AppWindow.byLastUse = [this, ...AppWindow.byLastUse.filter((other) => other !== this)]
  }

  private showWorkspace(): void {
    if (!this.isOpen) return
    const { active, tabs } = this.workspace
    const title = active
      ? `${active.document.isDirty ? '● ' : ''}${printable(active.name)} — Bytescope`
      : 'Bytescope'
    this.browserWindow.setTitle(title)
    // These two show only on macOS: the dot in the close button, and the file's icon in the title bar.
    this.browserWindow.setDocumentEdited(tabs.some(({ document }) => document.isDirty))
    this.browserWindow.setRepresentedFilename(active?.path ?? '')
    this.send(workspaceChanged, this.workspace.state())
  }

  private cancelCalls(): void {
    for (const call of this.calls.values()) call.cancel()
    this.calls.clear()
  }
}
