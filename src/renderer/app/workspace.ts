import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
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
import { OpenDocument, perDocument, type DocumentView } from './document'

export interface ActiveDocument {
  tab: TabInfo
  view: DocumentView
  /** The selection, or the whole document without one. */
  range: ByteRange
}

/**
 * This window's documents, and the focused view. Commands and their dialogs act on that view. Grids and panels do not
 * ask for it: they are given theirs.
 */
export const useWorkspace = defineStore('workspace', () => {
  const state = shallowRef<{ documents: OpenDocument[]; frontId: number | null }>({
    documents: [],
    frontId: null,
  })

  const documents = computed(() => state.value.documents)
  /** The tab that is chosen in the strip. */
  const frontId = computed(() => state.value.frontId)
  const documentOf = (id: number | null): OpenDocument | undefined =>
    documents.value.find((document) => document.id === id)
  const view = computed(() => documentOf(frontId.value)?.view ?? null)

  function receive({ tabs, activeId }: WorkspaceState): void {
    const before = new Map(documents.value.map((document) => [document.id, document]))
    const now = tabs.map((tab) => {
      const document = before.get(tab.id) ?? OpenDocument.open(tab)
      before.delete(tab.id)
      document.tab = tab
      document.follow(tab)
      return document
    })
    state.value = { documents: now, frontId: activeId }
    for (const closed of before.values()) closed.closing.abort()
  }
  onEvent(workspaceChanged, receive)

  /** The focused view as it is now, for commands that need one. */
  function active(): ActiveDocument {
    if (!view.value) throw new UserError('Open a file first.')
    return { tab: view.value.document.tab, view: view.value, range: view.value.range }
  }

  return {
    documents,
    tabs: computed(() => documents.value.map(({ tab }) => tab)),
    frontId,
    view,
    tab: computed(() => view.value?.document.tab ?? null),
    active,
    documentOf,
    activate: (id: number): Promise<void> => call(activateTab, { id }),
    focusGrid: (): void => view.value?.focus(),
    load: async (): Promise<void> => receive(await call(getWorkspace, {})),
  }
})

/** Runs `setup` once for each document that is open or opens later, as `perDocument` would. */
export function forEveryDocument(setup: (document: OpenDocument) => void): void {
  const workspace = useWorkspace()
  const setUpOnce = perDocument(setup)
  watch(
    () => workspace.documents,
    (documents) => documents.forEach(setUpOnce),
    { immediate: true, flush: 'sync' },
  )
}
