import { extractFiles, scanDocument } from '@shared/bridge/carving'
import { UserError } from '@shared/errors'
import { handle } from '../app/bridge/handle'
import { ask, chooseFolder } from '../app/windows/dialogs'

handle(scanDocument, async ({ id }, { tab, signal, onProgress, emit }) => {
  const { content } = tab(id)
  const { scanForFiles } = await import('@core/identify/carving/carve')
  return scanForFiles(content, { signal, onProgress, onItem: emit })
})

handle(extractFiles, async ({ id, version, files }, context) => {
  const tab = context.tab(id)
  if (tab.document.version !== version)
    throw new UserError(`${tab.name} was edited after the scan. Scan it again.`)
  const { content } = tab
  for (const file of files) tab.slice(file)
  const folder = await chooseFolder(context.window, 'Extract Embedded Files')
  const { extractEmbedded, firstTakenName } = await import('@core/identify/carving/carve')
  const taken = await firstTakenName(folder, files)
  if (taken) {
    await ask(context.window, {
      message: 'Replace files with the same names?',
      detail: `${folder} already has ${taken}.`,
      choices: ['Replace'],
    })
  }
  await extractEmbedded(content, files, { folder, replace: taken !== undefined }, context)
  return { folder }
})
