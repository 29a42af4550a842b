import { basename } from 'node:path'
import { joinFiles, splitDocument } from '@shared/bridge/parts'
import { plural } from '@shared/display'
import { rangeName } from '@shared/file-names'
import { handle } from '../app/bridge/handle'
import { ask, chooseFiles, chooseFolder } from '../app/windows/dialogs'

handle(splitDocument, async ({ id, range, cut }, context) => {
  const { planSplit, writeParts } = await import('@core/parts/split')
  const tab = context.tab(id)
  const source = tab.slice(range)
  const folder = await chooseFolder(context.window, 'Folder for the Parts')
  const plan = await planSplit(source, cut, folder, rangeName(tab.info(), range))
  const existing = plan.parts.filter(({ exists }) => exists)
  if (existing.length > 0) {
    await ask(context.window, {
      message: `Replace ${plural(existing.length, 'file')} in this folder?`,
      detail: `${basename(existing[0].path)} already exists.`,
      choices: ['Replace'],
    })
  }
  await writeParts(plan, context)
  return { count: plan.parts.length, folder: basename(folder), notes: plan.notes }
})

handle(joinFiles, async (_args, context) => {
  const { openParts, planJoin } = await import('@core/parts/join')
  const { wholeName } = await import('@core/parts/part-names')
  const { window } = context
  const { paths, fault, notes } = planJoin(await chooseFiles(window, 'Parts to Join'))
  if (fault) {
    await ask(window, {
      message: fault,
      detail: 'The joined file would most likely be damaged.',
      choices: ['Join Anyway'],
    })
  }
  window.workspace.open({
    name: wholeName(paths[0]),
    content: await openParts(paths, context),
    unsaved: true,
  })
  return { first: basename(paths[0]), last: basename(paths[paths.length - 1]), count: paths.length, notes }
})
