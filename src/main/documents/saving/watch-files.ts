import { setTimeout as sleep } from 'node:timers/promises'
import { ignore } from '@core/files/disk'
import { sameStamp, type FileStamp } from '@core/files/file-stamp'
import { allTabs, tabChanged, windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'
import { checkFile } from './file-link'
import { reload } from './reload'

const quietMs = 120
const quietTries = 6
const retellAfterMs = 30_000

const looking = new WeakSet<Tab>()
const toldAt = new WeakMap<Tab, number>()

/** A file that is being rewritten is empty at first, and a reload at that moment would lose the user's place. */
async function untilQuiet(tab: Tab, first: FileStamp | null): Promise<void> {
  let stamp = first
  for (let tries = 0; tries < quietTries; tries++) {
    await sleep(quietMs)
    const next = (await checkFile(tab))?.stamp ?? null
    if (sameStamp(next, stamp) && next?.size !== 0) return
    stamp = next
  }
}

async function look(tab: Tab): Promise<void> {
  const needsReload = (change?: string): boolean =>
    change === 'changed' && !tab.document.isDirty && tab.saveProgress === null
  const state = await checkFile(tab)
  if (!state || !needsReload(state.change)) return
  await untilQuiet(tab, state.stamp)
  if (!needsReload((await checkFile(tab))?.change)) return
  try {
    await reload(tab)
  } catch {
    // The banner offers Reload, which names the cause.
    const intact = (await tab.file?.version?.isIntact()) ?? true
    if (tab.document.isDirty || !tab.disk || tab.disk.change === 'changed') return
    tab.disk = { ...tab.disk, change: 'changed', intact }
    return tabChanged(tab)
  }
  if (Date.now() - (toldAt.get(tab) ?? 0) > retellAfterMs)
    windowOf(tab)?.tell({ severity: 'info', text: `${tab.name} changed on disk, and has been reloaded.` })
  toldAt.set(tab, Date.now())
}

/** Notices what other programs have done to the open files. Unlike change events, this works on every file system. */
export function lookAtFiles(): void {
  for (const tab of allTabs()) {
    if (!tab.file || looking.has(tab)) continue
    looking.add(tab)
    // A disk that does not answer may be back at the next look.
    void look(tab)
      .catch(ignore)
      .finally(() => looking.delete(tab))
  }
}
