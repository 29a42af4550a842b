import { ignore, statIfPresent } from '@core/files/disk'
import { explainFileError } from '@core/files/file-errors'
import { identityOf, type FileStamp } from '@core/files/file-stamp'
import { isWritable } from '@core/files/open-file'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { noteSuccession } from '../recovery/tab-logs'
import type { AppWindow } from '../../app/windows/app-window'
import { ask, chooseSavePath } from '../../app/windows/dialogs'
import { tabChanged } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'
import { checkFile, linkFile, withAccess } from './file-link'
import { reload } from './reload'

interface Destination {
  path: string
  /** For the tab's own file: what the user knows to be there. */
  expected?: FileStamp | null
}

const saves = new WeakMap<Tab, Promise<unknown>>()
const cancellers = new WeakMap<Tab, AbortController>()

export const cancelSave = (tab: Tab): void => cancellers.get(tab)?.abort()

/** Null if no save of the tab is running or waiting. */
export const savesEnded = (tab: Tab): Promise<unknown> | null => saves.get(tab) ?? null

/** Saves after any save that is under way. Throws CancelledError if the user backs out. */
export function saveTab(tab: Tab, window: AppWindow, saveAs = false): Promise<void> {
  const saved = (saves.get(tab) ?? Promise.resolve()).then(async () => {
    const destination = await (saveAs ? chooseDestination(tab, window) : ownDestination(tab, window))
    if (destination) await write(tab, destination)
  })
  const ended: Promise<unknown> = saved
    .catch(ignore)
    .then(() => saves.get(tab) === ended && saves.delete(tab))
  saves.set(tab, ended)
  return saved
}

async function chooseDestination(tab: Tab, window: AppWindow): Promise<Destination> {
  const path = await chooseSavePath(window, 'Save As', tab.name)
  const [chosen, own] = await Promise.all(
    [path, tab.path].map((name) => name && statIfPresent(name).catch(ignore)),
  )
  return chosen && own && identityOf(chosen) === identityOf(own) ? overOwnFile(tab, window, path) : { path }
}

/** Null if there is nothing to write. */
async function ownDestination(tab: Tab, window: AppWindow): Promise<Destination | null> {
  const { file, name } = tab
  if (!file) return chooseDestination(tab, window)
  if (!(await isWritable(file))) {
    await ask(window, {
      message: `${name} is read-only.`,
      detail: 'You can save it under another name.',
      choices: ['Save As…'],
    })
    return chooseDestination(tab, window)
  }
  if (!tab.document.isDirty) {
    const change = (await checkFile(tab).catch(ignore))?.change
    if (change === 'changed' && !tab.document.isDirty) await reload(tab)
    if (change !== 'deleted' && !tab.document.isDirty) return null
  }
  return overOwnFile(tab, window, file.path)
}

async function overOwnFile(tab: Tab, window: AppWindow, path: string): Promise<Destination> {
  const state = await checkFile(tab).catch((error: unknown) => {
    throw explainFileError(error, `save ${path}`)
  })
  if (!state) return { path }
  const lost = tab.recovered ? (tab.laidOver?.lost ?? 0) : 0
  if (state.change === 'changed' || lost > 0) {
    const changed = `${tab.name} has been changed by another program.`
    if (!tab.disk?.intact) {
      const advice = 'Reapply your edits, or reload.'
      throw new UserError(`${changed} The bytes around your edits are gone, so nothing was saved. ${advice}`)
    }
    const message = lost > 0 ? `${plural(lost, 'byte')} of ${tab.name} could not be recovered.` : changed
    const detail = 'Overwriting leaves the file with just the bytes that this tab shows.'
    if ((await ask(window, { message, detail, choices: ['Save As…', 'Overwrite'] })) === 'Save As…')
      return chooseDestination(tab, window)
  }
  return { path, expected: state.stamp }
}

async function write(tab: Tab, { path, expected }: Destination): Promise<void> {
  const canceller = new AbortController()
  const showProgress = (fraction: number | null): void => {
    tab.saveProgress = fraction
    tabChanged(tab)
  }
  const written = tab.content
  cancellers.set(tab, canceller)
  showProgress(0)
  try {
    const { saveFile } = await import('@core/files/save-file')
    await saveFile(path, written, {
      expected,
      // A file that was deleted comes back no more public than it was.
      mode: path === tab.path ? tab.file?.mode : undefined,
      signal: canceller.signal,
      onProgress: (done, total) => showProgress(done / total),
      beforeReplacing: noteSuccession,
      // Before the write counts as ended, or the watcher could take it for somebody else's.
      onSaved: async (file) => {
        linkFile(tab, await withAccess(file))
        tab.document.markSaved(written, file.content)
      },
    })
  } finally {
    cancellers.delete(tab)
    showProgress(null)
  }
}
