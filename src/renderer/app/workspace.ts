import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef } from 'vue'
import {
  activateTab,
  getWorkspace,
  workspaceChanged,
  type TabInfo,
  type WorkspaceState,
} from '@shared/bridge/workspace'
import { UserError } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import { call, onEvent } from './bridge'
import { DocumentView } from './document-view'

export interface ActiveDocument {
  tab: TabInfo
  view: DocumentView
  /** The selection, or the whole document without one. */
  range: ByteRange
}

/** This window's tabs, as the main process reports them, and the user's place in each. */
export const useWorkspace = defineStore('workspace', () => {
  const state = shallowRef<WorkspaceState>({ tabs: [], activeId: null })
  const views = new Map<number, DocumentView>()
  const gridFocusCount = ref(0)

  const tabs = computed(() => state.value.tabs)
  const tab = computed(() => tabs.value.find(({ id }) => id === state.value.activeId) ?? null)
  const view = computed(() => (tab.value && views.get(tab.value.id)) ?? null)
  /** Changes with the active tab, its bytes and its parser: watch it to know when to read again. */
  const stamp = computed(() => tab.value && `${tab.value.id} ${tab.value.version} ${tab.value.forcedParser}`)

  function receive(next: WorkspaceState): void {
    for (const id of views.keys()) if (!next.tabs.some((open) => open.id === id)) views.delete(id)
    for (const { id, size, version } of next.tabs) {
      if (!views.has(id)) views.set(id, reactive(new DocumentView(size)) as DocumentView)
      views.get(id)?.follow({ size, version })
    }
    state.value = next
  }
  onEvent(workspaceChanged, receive)

  /** For commands that need a document. */
  function active(): ActiveDocument {
    if (!tab.value || !view.value) throw new UserError('Open a file first.')
    return {
      tab: tab.value,
      view: view.value,
      range: view.value.selection ?? { offset: 0, length: tab.value.size },
    }
  }

  return {
    tabs,
    tab,
    view,
    stamp,
    gridFocusCount,
    active,
    viewOf: (id: number): DocumentView | undefined => views.get(id),
    activate: (id: number): Promise<void> => call(activateTab, { id }),
    focusGrid: (): void => void gridFocusCount.value++,
    load: async (): Promise<void> => receive(await call(getWorkspace, {})),
  }
})
