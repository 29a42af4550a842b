import { basename } from 'node:path'
import { runJob } from '@core/jobs/run-job'
import * as library from '@core/templates/library'
import * as calls from '@shared/bridge/templates'
import { UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import { handle } from '../../app/bridge/handle'
import { logError } from '../../app/errors/log'
import { AppWindow } from '../../app/windows/app-window'
import { chooseFile, chooseFolder } from '../../app/windows/dialogs'
import type { Tab } from '../../app/workspace/tab'
import { libraryFolders, store, TabTemplate, type Choice } from './tab-template'

const templates = new WeakMap<Tab, Promise<TabTemplate>>()

/** A tab's template, once any that is remembered has been applied. */
function templateOf(tab: Tab): Promise<TabTemplate> {
  if (!templates.has(tab)) {
    const template = new TabTemplate(tab)
    templates.set(
      tab,
      template.restore().then(() => template),
    )
  }
  return templates.get(tab)!
}

AppWindow.onOpen(({ workspace, browserWindow }) => {
  const tell = (tab: Tab, step: 'parse' | 'rest' | 'follow'): void =>
    void templates
      .get(tab)
      ?.then((template) => template[step]())
      .catch(logError)
  // A tab that is added with a template has come from another window.
  workspace.on('added', (tab) => tell(tab, 'parse'))
  workspace.on('removed', (tab) => tell(tab, 'rest'))
  workspace.on('changed', () => workspace.active && tell(workspace.active, 'follow'))
  browserWindow.on('closed', () => workspace.tabs.forEach((tab) => tell(tab, 'rest')))
})

const drafts = async (): Promise<[key: string, Choice][]> =>
  Object.entries((await store().read()).files).filter(([, { draft }]) => draft !== null)

const blankFor = ({ name }: Tab): Promise<string> => runJob(library.blankJob, { fileName: name })

async function resolve(
  choice: calls.TemplateChoice,
  tab: Tab,
  window: AppWindow,
): Promise<Omit<Choice, 'range'>> {
  if (choice === 'new') return { origin: null, draft: await blankFor(tab) }
  if (choice === 'file') return { origin: { file: await chooseFile(window, 'Open Template') }, draft: null }
  if ('id' in choice) {
    const path = (await library.listTemplates(await libraryFolders())).find(
      ({ id }) => id === choice.id,
    )?.path
    return { origin: path ? { file: path } : choice, draft: null }
  }
  const found = (await drafts())[choice.draft]?.[1]
  if (!found) throw new UserError('That unsaved template is no longer there.')
  return found
}

/** A range of the document, as the template counts it. */
function within(part: ByteRange, range: ByteRange): ByteRange {
  if (range.offset < part.offset || rangeEnd(range) > rangeEnd(part))
    throw new UserError('These bytes lie outside the part that the template is applied to.')
  return { offset: range.offset - part.offset, length: range.length }
}

handle(calls.getTemplate, async ({ id }, { tab }) => (await templateOf(tab(id))).state)

handle(calls.findTemplates, async ({ id }, context) => {
  const tab = context.tab(id)
  const template = await templateOf(tab)
  const { bySignature, byExtension } = await library.matchTemplates(
    tab.subject,
    await libraryFolders(),
    context,
  )
  const [best] = bySignature
  if (best && !template.isChosen) {
    const origin = best.path ? { file: best.path } : { id: best.id }
    await template.apply({ origin, draft: null, range: null }, { isAutomatic: true })
  }
  return [...bySignature, ...byExtension]
})

handle(calls.applyTemplate, async ({ id, choice, range: { offset, length } }, { tab, window }) => {
  const range = offset + length > 0 ? { offset, length: length || Number.MAX_SAFE_INTEGER - offset } : null
  await (await templateOf(tab(id))).apply({ ...(await resolve(choice, tab(id), window)), range })
})

handle(calls.removeTemplate, async ({ id }, { tab }) => (await templateOf(tab(id))).remove())

handle(calls.typeTemplate, async ({ id, text }, { tab }) => (await templateOf(tab(id))).typed(text))

handle(calls.saveTemplate, async ({ id, as }, { tab, window }) =>
  (await templateOf(tab(id))).save(window, as),
)

handle(calls.readLibrary, async (_, context) => {
  const folders = await libraryFolders()
  const names = (await drafts()).map(([key]) => (key.startsWith('tab:') ? key.slice(4) : basename(key)))
  return { folders, entries: await library.listTemplates(folders, context), drafts: names }
})

handle(calls.addLibraryFolder, async (_, { window }) => {
  const folder = await chooseFolder(window, 'Add a Folder of Templates')
  await store().update((stored) => ({ ...stored, folders: [...new Set([...stored.folders, folder])] }))
})

handle(calls.removeLibraryFolder, ({ index }) =>
  store().update((stored) => ({ ...stored, folders: stored.folders.toSpliced(index, 1) })),
)

handle(calls.nameField, async ({ id, range, name, type }, { tab }) => {
  const template = await templateOf(tab(id))
  const naming = { ...within(template.part, range), name, type }
  const text = template.text ?? (await blankFor(tab(id)))
  await template.rewrite(await runJob(library.nameJob, { text, naming }))
})

handle(calls.suggestRecords, async ({ id, start }, context) => {
  const tab = context.tab(id)
  const { part, text } = await templateOf(tab)
  const params = {
    source: tab.slice(part),
    text: text ?? (await blankFor(tab)),
    start: start === null ? null : within(part, { offset: start, length: 0 }).offset,
  }
  const found = await runJob(library.suggestJob, params, context)
  return { ...found, start: part.offset + found.start, end: rangeEnd(part) }
})

handle(calls.repeatRecords, async ({ id, record }, { tab }) => {
  const template = await templateOf(tab(id))
  const { part } = template
  const text = template.text ?? (await blankFor(tab(id)))
  await template.rewrite(
    await runJob(library.repeatJob, { text, record: within(part, record), end: part.length }),
  )
})
