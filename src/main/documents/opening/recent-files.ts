import { EventEmitter } from 'node:events'
import { access } from 'node:fs/promises'
import { basename, dirname, sep } from 'node:path'
import { app } from 'electron'
import * as v from 'valibot'
import type { RecentFile } from '@shared/bridge/opening'
import { UserError } from '@shared/errors'
import { userStore } from '../../app/settings/user-store'
import type { AppWindow } from '../../app/windows/app-window'
import { openPaths } from './open-queue'

const keptCount = 15

const store = userStore<string[]>('recent-files.json', {
  version: 1,
  schema: v.array(v.string()),
  initial: () => [],
})

/** A path's index here is the id by which a page may ask for it. */
const listedPaths: string[] = []

export const recentFiles = new EventEmitter<{ changed: [RecentFile[]] }>()

function describe(path: string): RecentFile {
  if (!listedPaths.includes(path)) listedPaths.push(path)
  const home = app.getPath('home')
  const folder = dirname(path)
  const inHome = process.platform !== 'win32' && `${folder}${sep}`.startsWith(`${home}${sep}`)
  return {
    id: listedPaths.indexOf(path),
    name: basename(path),
    folder: inHome ? `~${folder.slice(home.length)}` : folder,
  }
}

export const listRecentFiles = async (): Promise<RecentFile[]> => (await store().read()).map(describe)

async function change(edit: (paths: string[]) => string[]): Promise<void> {
  await store().update(edit)
  recentFiles.emit('changed', await listRecentFiles())
}

export function addRecentFile(path: string): Promise<void> {
  app.addRecentDocument(path)
  return change((paths) => [path, ...paths.filter((other) => other !== path)].slice(0, keptCount))
}

export function clearRecentFiles(): Promise<void> {
  app.clearRecentDocuments()
  return change(() => [])
}

/** A file that is gone gets the usual message, and leaves the list. */
export async function openRecentFile(id: number, window?: AppWindow): Promise<void> {
  const path = listedPaths[id]
  if (!(await store().read()).includes(path)) throw new UserError('That file is not in the recent list.')
  await openPaths([path], { window })
  await access(path).catch(() => change((paths) => paths.filter((other) => other !== path)))
}
