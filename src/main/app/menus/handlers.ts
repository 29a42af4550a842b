import { app, Menu, type MenuItemConstructorOptions } from 'electron'
import { menuChosen, publishMenu, type MenuEntry } from '@shared/bridge/commands'
import type { RecentFile } from '@shared/bridge/opening'
import { handle } from '../bridge/handle'
import { AppWindow } from '../windows/app-window'
import { openWindow } from '../windows/open-window'
import { menuTemplate, type MenuActions } from './template'

interface RecentMenu extends Omit<MenuActions, 'run'> {
  files: RecentFile[]
}

const isMac = process.platform === 'darwin'

/** What the menus offer until a page has published its commands, and on macOS while no window is open. */
const basicEntries: MenuEntry[] = [
  { id: 'file.new', label: 'New', menu: 'File', order: 100, shortcut: 'CmdOrCtrl+N', enabled: true },
  {
    id: 'window.new',
    label: 'New Window',
    menu: 'File',
    order: 110,
    shortcut: 'CmdOrCtrl+Shift+N',
    enabled: true,
  },
  { id: 'file.open', label: 'Open…', menu: 'File', order: 120, shortcut: 'CmdOrCtrl+O', enabled: true },
]

const published = new WeakMap<AppWindow, { entries: MenuEntry[]; editingText?: boolean }>()
let recent: RecentMenu = { files: [], openRecent: () => undefined, clearRecent: () => undefined }
let shownShape = ''

async function run(id: string): Promise<void> {
  const { front } = AppWindow
  const window = front ?? (await openWindow())
  if (front || id !== 'window.new') window.sendWhenReady(menuChosen, { id })
  // A click flips a check mark, whatever the command then does.
  showMenu()
}

function copyStates(template: MenuItemConstructorOptions[], menu: Menu): void {
  for (const [index, { enabled, checked, submenu }] of template.entries()) {
    const item = menu.items[index]
    if (enabled !== undefined) item.enabled = enabled
    if (checked !== undefined) item.checked = checked
    if (Array.isArray(submenu) && item.submenu) copyStates(submenu, item.submenu)
  }
}

/** Shows the commands of the window in front. Rebuilding is slow and closes an open menu, so it is the last resort. */
function showMenu(): void {
  const { front } = AppWindow
  const { entries, editingText } = (front && published.get(front)) ?? { entries: basicEntries }
  const inSystemDialog = !front?.browserWindow.isFocused()
  const template = menuTemplate(
    { platform: process.platform, entries, recent: recent.files, editingText: editingText || inSystemDialog },
    { ...recent, run: (id) => void run(id) },
  )
  const states = ['enabled', 'checked']
  const shape = JSON.stringify(template, (key, value: unknown) => (states.includes(key) ? undefined : value))
  const shown = Menu.getApplicationMenu()
  if (shown && shape === shownShape) return copyStates(template, shown)
  shownShape = shape
  Menu.setApplicationMenu(Menu.buildFromTemplate(template))
}

export function showRecentMenu(menu: RecentMenu): void {
  recent = menu
  showMenu()
}

handle(publishMenu, (menu, { window }) => {
  published.set(window, menu)
  if (window === AppWindow.front) showMenu()
})

AppWindow.onOpen(({ browserWindow }) => {
  browserWindow.on('focus', showMenu).on('closed', showMenu)
  if (isMac) browserWindow.on('blur', showMenu)
  showMenu()
})

void app.whenReady().then(() => {
  app.dock?.setMenu(Menu.buildFromTemplate([{ label: 'New Window', click: () => void openWindow() }]))
})
