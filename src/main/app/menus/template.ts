import type { MenuItemConstructorOptions as Item } from 'electron'
import { menuNames, type MenuEntry, type MenuName } from '@shared/bridge/commands'
import type { RecentFile } from '@shared/bridge/opening'
import { printable } from '@shared/display'

export interface MenuState {
  platform: NodeJS.Platform
  entries: MenuEntry[]
  /** A text field has the keyboard, in the page or in one of the system's dialogs. */
  editingText: boolean
  recent: RecentFile[]
}

export interface MenuActions {
  run(id: string): void
  openRecent(id: number): void
  clearRecent(): void
}

interface Placed {
  order: number
  item: Item
}

const recentOrder = 190
const separator: Item = { type: 'separator' }

/** On macOS a text field gets these keys only through the menu's own items. */
const textRoles: Record<string, Item['role']> = {
  'edit.undo': 'undo',
  'edit.redo': 'redo',
  'edit.cut': 'cut',
  'edit.copy': 'copy',
  'edit.paste': 'paste',
  'edit.selectAll': 'selectAll',
}

/** macOS has these in the application menu, or provides them itself. */
const providedOnMac = ['file.quit', 'help.about', 'view.fullScreen']

const macItems: Partial<Record<MenuName, Placed[]>> = {
  View: [{ order: 9900, item: { role: 'togglefullscreen' } }],
  Window: [
    { order: -100, item: { role: 'minimize' } },
    { order: -99, item: { role: 'zoom' } },
    { order: 9900, item: { role: 'front' } },
  ],
}
const macMenuRoles: Partial<Record<MenuName, Item['role']>> = { Window: 'window', Help: 'help' }

/** A single ampersand would mark a mnemonic and vanish. */
const plainLabel = (text: string): string => printable(text).replaceAll('&', '&&')

function withSeparators(placed: Placed[]): Item[] {
  const group = ({ order }: Placed): number => Math.floor(order / 100)
  return placed
    .toSorted((a, b) => a.order - b.order)
    .flatMap((entry, index, sorted) =>
      index > 0 && group(entry) !== group(sorted[index - 1]) ? [separator, entry.item] : [entry.item],
    )
}

function commandItem({ id, label, enabled, checked, shortcut }: MenuEntry, actions: MenuActions): Item {
  return {
    id,
    label: plainLabel(label),
    enabled,
    ...(checked !== undefined && { type: 'checkbox', checked }),
    accelerator: shortcut,
    // The page handles the keys itself, as only it knows where the focus is.
    registerAccelerator: false,
    click: () => actions.run(id),
  }
}

function recentMenu(recent: RecentFile[], actions: MenuActions): Item {
  const files = recent.map(({ id, name, folder }, index) => ({
    id: `file.recent.${index}`,
    label: plainLabel(`${name} — ${folder}`),
    click: () => actions.openRecent(id),
  }))
  const clear = { id: 'file.clearRecent', label: 'Clear Recent Files', click: () => actions.clearRecent() }
  return { label: 'Open Recent', enabled: files.length > 0, submenu: [...files, separator, clear] }
}

/** A submenu stands where its first entry would. */
function placeEntries(entries: MenuEntry[], actions: MenuActions): Placed[] {
  const place = (entry: MenuEntry): Placed => ({ order: entry.order, item: commandItem(entry, actions) })
  const submenus = [...new Set(entries.flatMap(({ submenu }) => submenu ?? []))].map((label) => {
    const members = entries.filter(({ submenu }) => submenu === label)
    return {
      order: Math.min(...members.map(({ order }) => order)),
      item: {
        id: `submenu.${label}`,
        label: plainLabel(label),
        enabled: members.some(({ enabled }) => enabled),
        submenu: withSeparators(members.map(place)),
      },
    }
  })
  return [...entries.filter(({ submenu }) => submenu === undefined).map(place), ...submenus]
}

function macItemsOf(name: MenuName, editingText: boolean): Placed[] {
  if (name !== 'Edit' || !editingText) return macItems[name] ?? []
  return Object.values(textRoles).map((role, index) => ({
    order: index < 2 ? index - 200 : index - 100,
    item: { role },
  }))
}

export function menuTemplate(
  { platform, entries, editingText, recent }: MenuState,
  actions: MenuActions,
): Item[] {
  const isMac = platform === 'darwin'
  const isReplaced = ({ id }: MenuEntry): boolean =>
    isMac && (providedOnMac.includes(id) || (editingText && id in textRoles))
  const menus = menuNames.flatMap((name): Item[] => {
    const placed = [
      ...placeEntries(
        entries.filter((entry) => entry.menu === name && !isReplaced(entry)),
        actions,
      ),
      ...(name === 'File' ? [{ order: recentOrder, item: recentMenu(recent, actions) }] : []),
      ...(isMac ? macItemsOf(name, editingText) : []),
    ]
    if (placed.length === 0) return []
    const heading = isMac ? { label: name, role: macMenuRoles[name] } : { label: `&${name}` }
    return [{ ...heading, submenu: withSeparators(placed) }]
  })
  return isMac ? [{ role: 'appMenu' }, ...menus] : menus
}
