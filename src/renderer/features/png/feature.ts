import { defineAsyncComponent, watch } from 'vue'
import { exportFrames } from '@shared/bridge/png'
import { plural } from '@shared/display'
import { always } from '../../app/commands'
import type { Feature } from '../../app/features'
import { focusedInspection, inspectionOf } from '../../app/inspection'
import { useLayout } from '../../app/layout'
import { showInfo } from '../../app/messages'
import { runTask } from '../../app/tasks'
import { useWorkspace } from '../../app/workspace'
import { enlarged } from './state'

const PicturePreview = defineAsyncComponent(() => import('./PicturePreview.vue'))
const JoinDialog = defineAsyncComponent(() => import('./JoinDialog.vue'))

const isPng = (): boolean => focusedInspection()?.identity?.parser === 'png'

export default function setup(): Feature {
  const workspace = useWorkspace()
  watch([() => workspace.tab?.id, isPng], () => (enlarged.value = false))

  const change = (label: string, name: string): Promise<void> =>
    inspectionOf(workspace.active().view.document).performOnFile({
      kind: 'change',
      label,
      change: { owner: 'png', name },
    })
  const offers = (name: string): boolean =>
    isPng() &&
    !!focusedInspection()?.report?.actions?.some(
      (action) => action.kind === 'change' && action.change.name === name,
    )

  async function saveFrames(): Promise<void> {
    const { count, folder } = await runTask('Exporting frames', exportFrames, {
      id: workspace.active().tab.id,
    })
    showInfo(`Exported ${plural(count, 'frame')} to ${folder}.`)
  }

  return {
    previews: [{ accepts: ({ parser }) => parser === 'png', component: PicturePreview }],
    takeover: () => (enlarged.value ? PicturePreview : null),
    commands: [
      {
        id: 'png.enlarge',
        label: 'Large Picture View',
        menu: { name: 'Tools', order: 300 },
        enabled: isPng,
        checked: () => enlarged.value,
        run: () => (enlarged.value = !enlarged.value),
      },
      {
        id: 'png.addText',
        label: 'Add PNG Text Chunk',
        menu: { name: 'Tools', order: 310 },
        edits: true,
        enabled: () => offers('addText'),
        run: () => change('Add Text Chunk', 'addText'),
      },
      {
        id: 'png.strip',
        label: 'Strip PNG Metadata',
        menu: { name: 'Tools', order: 320 },
        edits: true,
        enabled: () => offers('strip'),
        run: () => change('Strip Metadata', 'strip'),
      },
      {
        id: 'png.exportFrames',
        label: 'Export APNG Frames…',
        menu: { name: 'Tools', order: 330 },
        enabled: () => isPng() && focusedInspection()?.report?.summary.plays !== undefined,
        run: saveFrames,
      },
      {
        id: 'png.join',
        label: 'Join PNGs into an Animation…',
        menu: { name: 'Tools', order: 340 },
        enabled: always,
        run: () => useLayout().openDialog(JoinDialog),
      },
    ],
  }
}
