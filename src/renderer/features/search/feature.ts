import { Search } from '@lucide/vue'
import { defineAsyncComponent } from 'vue'
import { longestMatch, type Direction } from '@shared/analysis/queries'
import { readPage } from '@shared/bridge/editing'
import { hexBytes } from '@shared/display'
import { call, isMac } from '../../app/bridge'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import FindPanel from './FindPanel.vue'
import { matchLandmarks, matchMarks } from './match-marks'
import { matchesOf, useSearch } from './search'

export default (): Feature => {
  const workspace = useWorkspace()
  const layout = useLayout()
  const search = useSearch()

  function open(showsReplace: boolean): void {
    search.form.showsReplace = showsReplace
    layout.showPanel('find')
  }

  const step = (direction: Direction): unknown =>
    search.form.text ? search.step(workspace.active().view, direction) : open(false)

  async function findSelected(): Promise<void> {
    const { tab, view, range } = workspace.active()
    const { bytes } = await call(readPage, { id: tab.id, range })
    Object.assign(search.form, { kind: 'hex', text: hexBytes(new Uint8Array(bytes)) })
    matchesOf(view.document).state.scope = null
    open(false)
    await search.findAll(view)
  }

  return {
    commands: [
      {
        id: 'search.find',
        label: 'Find…',
        shortcut: 'CmdOrCtrl+F',
        menu: { name: 'Edit', order: 500 },
        toolbar: { icon: Search, order: 310 },
        run: () => open(false),
      },
      {
        id: 'search.next',
        label: 'Find Next',
        shortcut: 'F3',
        menu: { name: 'Edit', order: 510 },
        run: () => step('forwards'),
      },
      {
        id: 'search.previous',
        label: 'Find Previous',
        shortcut: 'Shift+F3',
        menu: { name: 'Edit', order: 520 },
        run: () => step('backwards'),
      },
      {
        id: 'search.selected',
        label: 'Find Selected Bytes',
        shortcut: 'CmdOrCtrl+F3',
        menu: { name: 'Edit', order: 530 },
        gridMenuOrder: 395,
        enabled: () => (workspace.view?.selection?.length ?? Infinity) <= longestMatch,
        run: findSelected,
      },
      {
        id: 'search.replace',
        label: 'Replace…',
        // macOS keeps Cmd+H for hiding the app.
        shortcut: isMac ? 'Cmd+Alt+F' : 'Ctrl+H',
        menu: { name: 'Edit', order: 540 },
        edits: true,
        run: () => open(true),
      },
    ],
    bottomPanels: [
      // Not loaded on demand, or the first keys after Ctrl+F would be lost.
      { id: 'find', title: 'Find', order: 10, component: FindPanel },
      {
        id: 'strings',
        title: 'Strings',
        order: 20,
        component: defineAsyncComponent(() => import('./StringsPanel.vue')),
      },
    ],
    marks: matchMarks,
    landmarks: matchLandmarks,
  }
}
