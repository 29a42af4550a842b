import { setTimeout as sleep } from 'node:timers/promises'
import { ignore } from '@core/files/disk'
import { sameStamp, type FileStamp } from '@core/files/file-stamp'
import { allTabs, windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'
import { releaseFilesSoon, userAt } from './save-tab'

const quietMs = 120
const quietTries = 6
const retellAfterMs = 30_000
const followIntervalMs = 250

const looking = new WeakSet<Tab>()
const followed = new WeakSet<Tab>()
const toldAt = new WeakMap<Tab, number>()

/** A file that is being rewritten is empty at first, and a reload at that moment would lose the user's place. */
async function untilQuiet(tab: Tab, first: FileStamp | null): Promise<void> {
  let stamp = first
  for (let tries = 0; tries < quietTries; tries++) {
    await sleep(quietMs)
    const next = (await tab.look())?.stamp ?? null
    if (sameStamp(next, stamp) && next?.size !== 0) return
    stamp = next
  }
}

async function look(tab: Tab): Promise<void> {
  const state = await tab.look()
  if (!state || !tab.wantsReload) return
  const hasOnlyGrown = state.change === 'grown'
  if (!hasOnlyGrown) await untilQuiet(tab, state.stamp)
  const window = windowOf(tab)
  if (!window || !(await tab.catchUp(userAt(window))) || hasOnlyGrown) return
  releaseFilesSoon()
  if (Date.now() - (toldAt.get(tab) ?? 0) > retellAfterMs)
    window.tell({ severity: 'info', text: `${tab.name} changed on disk, and has been reloaded.` })
  toldAt.set(tab, Date.now())
}

function lookAt(tab: Tab): void {
  if (!tab.file || looking.has(tab)) return
  looking.add(tab)
  // A disk that does not answer may be back at the next look.
  void look(tab)
    .catch(ignore)
    .finally(() => looking.delete(tab))
}

/** Notices what other programs have done to the open files. Unlike change events, this works on every file system. */
export const lookAtFiles = (): void => allTabs().forEach(lookAt)

/** Looks more often, for as long as the tab is open and follows its file. */
export async function follow(tab: Tab): Promise<void> {
  if (followed.has(tab)) return
  for (followed.add(tab); tab.following && windowOf(tab); await sleep(followIntervalMs)) lookAt(tab)
  followed.delete(tab)
}
