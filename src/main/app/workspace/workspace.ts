import { EventEmitter } from 'node:events'
import type { DocumentEvent } from '@core/bytes/document'
import type { WorkspaceState } from '@shared/bridge/workspace'
import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import { Tab, type TabOptions } from './tab'

interface WorkspaceEvents {
  changed: []
  added: [Tab]
  /** The tab was closed, or is on its way to another window. */
  removed: [Tab]
  edited: [Tab, DocumentEvent]
}

/** The tabs of one window. */
export class Workspace extends EventEmitter<WorkspaceEvents> {
  readonly tabs: Tab[] = []
  active: Tab | null = null
  private readonly unsubscribes = new Map<Tab, () => void>()

  constructor() {
    super()
    // Every feature may listen.
    this.setMaxListeners(0)
  }

  tab(id: number): Tab {
    const tab = this.tabs.find((candidate) => candidate.id === id)
    if (!tab) throw new UserError('That document is not open in this window.')
    return tab
  }

  open(options: TabOptions): Tab {
    return this.add(new Tab(options))
  }

  openSlice(parent: Tab, range: ByteRange, name?: string): Tab {
    const absoluteOffset = (parent.origin?.absoluteOffset ?? 0) + range.offset
    return this.open({
      name: name ?? `${parent.name} [${formatOffset(range.offset)}:${formatOffset(rangeEnd(range))}]`,
      content: parent.slice(range),
      origin: { parentId: parent.id, parentName: parent.name, range, absoluteOffset },
    })
  }

  add(tab: Tab): Tab {
    this.tabs.push(tab)
    const unsubscribe = tab.document.onChange((event) => {
      this.changed()
      this.emit('edited', tab, event)
    })
    this.unsubscribes.set(tab, unsubscribe)
    tab.onStatus = () => this.changed()
    this.emit('added', tab)
    this.activate(tab)
    return tab
  }

  /** Asks nothing: the caller has settled any unsaved edits. */
  remove(tab: Tab): void {
    const index = this.tabs.indexOf(tab)
    if (index < 0) return
    this.tabs.splice(index, 1)
    this.unsubscribes.get(tab)?.()
    this.unsubscribes.delete(tab)
    tab.onStatus = () => undefined
    if (this.active === tab) this.active = this.tabs[index] ?? this.tabs.at(-1) ?? null
    this.emit('removed', tab)
    this.changed()
  }

  activate(tab: Tab): void {
    this.active = tab
    this.changed()
  }

  /** Call this after changing a tab's own properties, so that the window hears of it. */
  changed(): void {
    this.emit('changed')
  }

  state(): WorkspaceState {
    return { tabs: this.tabs.map((tab) => tab.info()), activeId: this.active?.id ?? null }
  }
}
