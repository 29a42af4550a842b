import { basename } from 'node:path'
import { copyTo } from '@core/files/copy'
import { openFile } from '@core/files/open-file'
import { writeAtomically } from '@core/files/write-atomically'
import { closeTab, saveDocument } from '@shared/bridge/saving'
import { handle, type CallContext } from '../bridge/handle'
import { ask, chooseSavePath } from '../windows/dialogs'
import type { Tab } from '../workspace/tab'

async function save(tab: Tab, saveAs: boolean, context: CallContext): Promise<boolean> {
  const path = (!saveAs && tab.path) || (await chooseSavePath(context.window, 'Save As', tab.name))
  const written = tab.content
  await writeAtomically(path, (fd) => copyTo(written, fd, context), { replace: true })
  tab.path = path
  tab.name = basename(path)
  tab.document.markSaved(written, (await openFile(path)).content)
  return true
}

handle(saveDocument, ({ id, saveAs }, context) => save(context.tab(id), saveAs, context))

handle(closeTab, async ({ id }, context) => {
  const tab = context.tab(id)
  if (tab.document.isDirty) {
    const message = `Save the changes to ${tab.name}?`
    if ((await ask(context.window, { message, choices: ['Save', "Don't Save"] })) === 'Save')
      await save(tab, false, context)
  }
  context.window.workspace.remove(tab)
})
