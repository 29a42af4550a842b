import { opendir, stat } from 'node:fs/promises'
import { basename, dirname, join, relative } from 'node:path'
import { explainFileError } from '@core/files/file-errors'
import { folderOffered, listLimit } from '@shared/bridge/opening'
import { formatCount, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import type { AppWindow } from '../../app/windows/app-window'

interface Listing {
  files: { path: string; size: number }[]
  unreadableFolders: number
  cutShort: boolean
}

const offers = new WeakMap<AppWindow, { id: number; paths: string[] }>()
let nextId = 1

/** Breadth first, so that a list that is cut short holds the nearest files. Links to folders are not followed. */
export async function listFiles(roots: string[], limit = listLimit): Promise<Listing> {
  const listing: Listing = { files: [], unreadableFolders: 0, cutShort: false }
  const folders = [...roots]
  let seen = 0
  for (const folder of folders) {
    const paths: string[] = []
    try {
      for await (const entry of await opendir(folder, { bufferSize: 256 })) {
        listing.cutShort = ++seen > limit
        if (listing.cutShort) break
        ;(entry.isDirectory() ? folders : paths).push(join(folder, entry.name))
      }
    } catch (error) {
      if (roots.includes(folder)) throw explainFileError(error, `list ${folder}`)
      listing.unreadableFolders++
    }
    const stats = await Promise.all(paths.map((path) => stat(path).catch(() => null)))
    for (const [index, found] of stats.entries())
      if (found?.isFile()) listing.files.push({ path: paths[index], size: found.size })
      // A name that is not UTF-8 is listed all the same, so that opening it can name the cause.
      else if (!found && paths[index].includes('\ufffd')) listing.files.push({ path: paths[index], size: 0 })
    if (listing.cutShort) break
  }
  return listing
}

function noteOn({ cutShort, unreadableFolders }: Listing): string | null {
  if (cutShort)
    return `Only the first ${formatCount(listLimit)} entries are listed. Drop a smaller folder for the rest.`
  return unreadableFolders > 0 ? `${plural(unreadableFolders, 'folder')} could not be read.` : null
}

/** Asks the window which of the folders' files to open. The paths stay here, and the page answers by index. */
export async function offerFolder(folders: string[], window: AppWindow): Promise<void> {
  const listing = await listFiles(folders)
  const single = folders.length === 1
  const title = single ? basename(folders[0]) || folders[0] : plural(folders.length, 'folder')
  if (listing.files.length === 0)
    throw new UserError(`There are no files in ${title}. ${noteOn(listing) ?? ''}`.trim())
  const base = single ? folders[0] : dirname(folders[0])
  const { compare } = new Intl.Collator(undefined, { numeric: true })
  const sorted = listing.files
    .map((file) => ({ ...file, folder: dirname(file.path), name: relative(base, file.path) }))
    .sort((a, b) => compare(a.folder, b.folder) || compare(a.name, b.name))
  const id = nextId++
  offers.set(window, { id, paths: sorted.map(({ path }) => path) })
  const files = sorted.map(({ name, size }) => ({ name, size }))
  window.sendWhenReady(folderOffered, { id, title, files, note: noteOn(listing) })
}

export function takeOffered(window: AppWindow, id: number, indexes: number[]): string[] {
  const offer = offers.get(window)
  if (offer?.id !== id || indexes.some((index) => index >= offer.paths.length))
    throw new UserError('Those files were not offered to this window. Drop the folder again.')
  offers.delete(window)
  return indexes.map((index) => offer.paths[index])
}
