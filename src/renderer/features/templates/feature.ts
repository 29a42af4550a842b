import { defineAsyncComponent } from 'vue'
import { applyTemplate, removeTemplate, saveTemplate } from '@shared/bridge/templates'
import { call } from '../../app/bridge'
import { always, hasBytes } from '../../app/commands'
import type { Command, Feature } from '../../app/features'
import { inspectionStarted } from '../../app/inspection'
import { useLayout } from '../../app/layout'
import { useWorkspace } from '../../app/workspace'
import { templateOf } from './state'

const TemplatePicker = defineAsyncComponent(() => import('./TemplatePicker.vue'))
const TemplateEditor = defineAsyncComponent(() => import('./TemplateEditor.vue'))
const NameDialog = defineAsyncComponent(() => import('./NameDialog.vue'))
const RepeatDialog = defineAsyncComponent(() => import('./RepeatDialog.vue'))
const FoldersDialog = defineAsyncComponent(() => import('./FoldersDialog.vue'))

export default (): Feature => {
  const workspace = useWorkspace()
  const { openDialog } = useLayout()
  const hasTemplate = (): boolean =>
    inspectionStarted.value && workspace.view !== null && templateOf(workspace.view.document).applied !== null
  const focused = (): { id: number } => ({ id: workspace.active().tab.id })

  function applyHere(): void {
    const { view } = workspace.active()
    openDialog(TemplatePicker, { range: view.selection ?? { offset: view.cursor, length: 0 } })
  }

  async function edit(): Promise<void> {
    const template = templateOf(workspace.active().view.document)
    // The focus leaves the grid before the editor has loaded, or keys meant for the template would edit bytes.
    ;(document.activeElement as HTMLElement | null)?.blur()
    if (!template.applied)
      await call(applyTemplate, { ...focused(), choice: 'new', range: { offset: 0, length: 0 } })
    Object.assign(template, { showsEditor: true, wantsFocus: true })
  }

  let order = 230
  const command = (id: string, label: string, run: () => unknown, more?: Partial<Command>): Command => ({
    id: `templates.${id}`,
    label,
    run,
    menu: { name: 'Tools', submenu: 'Template', order: order++ },
    ...more,
  })

  return {
    slots: { aboveTree: defineAsyncComponent(() => import('./TemplateNote.vue')) },
    editor({ document }) {
      const template = inspectionStarted.value ? templateOf(document) : null
      return template?.showsEditor && template.applied
        ? { label: 'Template', component: TemplateEditor }
        : null
    },
    commands: [
      command('name', 'Name This Field…', () => openDialog(NameDialog), {
        shortcut: 'CmdOrCtrl+K',
        gridMenuOrder: 231,
        enabled: hasBytes,
      }),
      command('repeat', 'Repeat to the End…', () => openDialog(RepeatDialog), {
        shortcut: 'CmdOrCtrl+Shift+K',
        gridMenuOrder: 232,
        enabled: hasBytes,
      }),
      command(
        'apply',
        'Apply a Template…',
        () => openDialog(TemplatePicker, { range: { offset: 0, length: 0 } }),
        {
          shortcut: 'CmdOrCtrl+T',
        },
      ),
      command('applyHere', 'Apply a Template Here…', applyHere, { gridMenuOrder: 233, enabled: hasBytes }),
      command('edit', 'Edit the Template', edit),
      command('save', 'Save the Template', () => call(saveTemplate, { ...focused(), as: false }), {
        enabled: hasTemplate,
      }),
      command('saveAs', 'Save the Template As…', () => call(saveTemplate, { ...focused(), as: true }), {
        enabled: hasTemplate,
      }),
      command('remove', 'Remove the Template', () => call(removeTemplate, focused()), {
        enabled: hasTemplate,
      }),
      command('folders', 'Library Folders…', () => openDialog(FoldersDialog), { enabled: always }),
    ],
  }
}
