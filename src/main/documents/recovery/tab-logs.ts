import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import type { Content } from '@core/bytes/content'
import { ignore } from '@core/files/disk'
import { explainFileError } from '@core/files/file-errors'
import { EditLog } from '@core/files/recovery/edit-log'
import type { Succession } from '@core/files/save-file'
import { loggedContent } from '@core/files/standing/recover-document'
import { errorMessage } from '@shared/errors'
import { logError } from '../../app/errors/log'
import { allTabs, windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'
import { describeTab, recoveryFolder } from './logged-tab'

const retryAfterMs = 5000

interface TabLog {
  log: EditLog
  updating?: boolean
  outdated?: boolean
  failedAt?: number
  /** The content of a tab that came back with bytes missing. Its log may do better at a later start. */
  incomplete?: Content
}

const logs = new WeakMap<Tab, TabLog>()
const removals = new Set<Promise<unknown>>()

export function adoptLog(tab: Tab, log: EditLog, incomplete?: Content): void {
  logs.set(tab, { log, incomplete })
}

export const isKeptForNextStart = (tab: Tab): boolean => logs.get(tab)?.incomplete === tab.content

async function update(tab: Tab): Promise<void> {
  const window = windowOf(tab)
  if (!window) return
  const state = logs.get(tab) ?? { log: new EditLog(join(recoveryFolder(), randomUUID())) }
  logs.set(tab, state)
  state.outdated = state.updating
  if (state.updating || Date.now() - (state.failedAt ?? 0) < retryAfterMs) return
  const unsaved = tab.document.isDirty
  state.updating = true
  try {
    const content = loggedContent(tab)
    await state.log.update({ tab: describeTab(tab, window.workspace.active === tab), content, unsaved })
    state.failedAt = undefined
  } catch (error) {
    if (!unsaved) return
    const cause = errorMessage(explainFileError(error, `write to ${recoveryFolder()}`))
    if (!state.failedAt)
      window.tell({
        severity: 'warning',
        text: `${cause} The latest edits to ${tab.name} would not survive a crash: save them.`,
      })
    state.failedAt = Date.now()
  } finally {
    state.updating = false
  }
  if (state.outdated) await update(tab)
}

export const updateLogs = (): void => allTabs().forEach((tab) => void update(tab))

/** A log that cannot be written is no reason to stop a save. */
export async function noteSuccession(succession: Succession, saved: Tab): Promise<void> {
  await Promise.all(
    allTabs().map((tab) =>
      logs
        .get(tab)
        ?.log.noteSuccession(succession, tab !== saved)
        .catch(ignore),
    ),
  )
}

export function endLog(tab: Tab, withWindow: boolean): void {
  if (withWindow && isKeptForNextStart(tab)) return
  const removal = logs.get(tab)?.log.remove().catch(logError)
  if (removal) removals.add(removal)
  void removal?.then(() => removals.delete(removal))
}

/** Null if no log is being removed. */
export const logsEnded = (): Promise<unknown> | null => (removals.size > 0 ? Promise.all(removals) : null)
