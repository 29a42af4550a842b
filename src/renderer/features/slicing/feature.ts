import { Scissors } from '@lucide/vue'
import { defineAsyncComponent, defineComponent, h, watch } from 'vue'
import { Addresses } from '@shared/addresses'
import { applySlice, cropDocument, insertFile } from '@shared/bridge/slicing'
import { openSlice } from '@shared/bridge/workspace'
import { formatSize } from '@shared/display'
import { call } from '../../app/bridge'
import { hasBytes, hasSelection } from '../../app/commands'
import { useDocumentContext } from '../../app/document-context'
import { confirmLengthChange } from '../../app/editing'
import type { Feature } from '../../app/features'
import { useLayout } from '../../app/layout'
import { showInfo } from '../../app/messages'
import { forEveryDocument, useWorkspace } from '../../app/workspace'
import { parentOf, useAbsoluteOffsets } from './origin'
import SliceRangePrompt from './SliceRangePrompt.vue'

const OriginBanner = defineAsyncComponent(() => import('./OriginBanner.vue'))

/** Loads the banner only once there is a slice. */
const SliceBanner = defineComponent(() => {
  const context = useDocumentContext()
  return () => context.tab.origin && h(OriginBanner)
})

export default function slicing(): Feature {
  const workspace = useWorkspace()
  const isAbsolute = useAbsoluteOffsets()
  const isSlice = (): boolean => Boolean(workspace.tab?.origin)

  forEveryDocument((document) =>
    watch(
      () => (isAbsolute.value && document.tab.origin?.absoluteOffset) || 0,
      (base) => (document.addresses = new Addresses(BigInt(base))),
      { immediate: true },
    ),
  )

  const sliceByRange = (): void => useLayout().openDialog(SliceRangePrompt)

  return {
    slots: { banner: SliceBanner },
    commands: [
      {
        id: 'slice.open',
        label: 'Open as Slice',
        shortcut: 'CmdOrCtrl+Shift+L',
        menu: { name: 'Selection', order: 200 },
        toolbar: { icon: Scissors, order: 210 },
        gridMenuOrder: 200,
        enabled: hasBytes,
        run() {
          const { tab, view } = workspace.active()
          return view.selection ? call(openSlice, { id: tab.id, range: view.selection }) : sliceByRange()
        },
      },
      {
        id: 'slice.range',
        label: 'Slice by Range…',
        menu: { name: 'Selection', order: 210 },
        enabled: hasBytes,
        run: sliceByRange,
      },
      {
        id: 'slice.showInParent',
        label: 'Show Slice in Parent',
        menu: { name: 'Selection', order: 220 },
        enabled: () => parentOf(workspace.tab) !== undefined,
        async run() {
          const { origin } = workspace.active().tab
          if (!origin) return
          await workspace.activate(origin.parentId)
          workspace.view?.select(origin.range)
          workspace.focusGrid()
        },
      },
      {
        id: 'slice.apply',
        label: 'Apply Slice to Parent',
        menu: { name: 'Selection', order: 230 },
        edits: true,
        enabled: () => isSlice() && Boolean(workspace.tab?.dirty || workspace.tab?.undoLabel),
        async run() {
          const { id, origin } = workspace.active().tab
          const name = parentOf(workspace.tab)?.name ?? origin?.parentName
          const overwrite = workspace.documentOf(origin?.parentId ?? null)?.view.mode !== 'insert'
          await call(applySlice, { id, overwrite })
          showInfo(`Applied to ${name}. Save that document to keep the change.`)
          workspace.focusGrid()
        },
      },
      {
        id: 'slice.absoluteOffsets',
        label: 'Absolute Offsets in Slices',
        menu: { name: 'Selection', order: 240 },
        enabled: isSlice,
        checked: () => isAbsolute.value,
        run: () => (isAbsolute.value = !isAbsolute.value),
      },
      {
        id: 'edit.crop',
        label: 'Crop to Selection',
        menu: { name: 'Edit', order: 260 },
        gridMenuOrder: 210,
        edits: true,
        enabled: hasSelection,
        async run() {
          const { tab, view, range } = workspace.active()
          if (range.offset > 0) await confirmLengthChange(view, 'cropping', range.length - tab.size)
          await call(cropDocument, { id: tab.id, range })
          view.place(0)
        },
      },
      {
        id: 'edit.insertFile',
        label: 'Insert File…',
        menu: { name: 'Edit', order: 270 },
        edits: true,
        async run() {
          const { tab, view } = workspace.active()
          const overwrite = view.mode === 'overwrite'
          const { range } = await call(insertFile, { id: tab.id, offset: view.cursor, overwrite })
          view.select(range)
          showInfo(`Inserted ${formatSize(range.length)}.`)
        },
      },
    ],
  }
}
