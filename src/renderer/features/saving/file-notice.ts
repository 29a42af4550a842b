import type { TabInfo } from '@shared/bridge/workspace'
import { plural, printable } from '@shared/display'

export interface FileNotice {
  tone: 'warning' | 'recovered' | 'locked' | 'growing'
  headline: string
  advice: string
  /** Labels by command id. */
  actions: Record<string, string>
}

const save = { 'file.save': 'Save' }
const saveAs = { 'file.saveAs': 'Save As…' }
const reload = { 'file.reload': 'Reload…' }

function laidOverNotice({ laidOver, recovered, path, disk }: TabInfo): FileNotice | null {
  if (!laidOver || (!recovered && disk?.change !== 'none')) return null
  const names = printable(laidOver.names.join(', '))
  const lost = laidOver.lost > 0 ? ` Left out: ${plural(laidOver.lost, 'byte')} that it no longer has.` : ''
  const advice = `They lie over the file as it is now, so check them before you save.${lost}`
  if (!recovered)
    return { tone: 'warning', headline: `Your edits are reapplied to ${names}.`, advice, actions: save }
  if (disk?.change !== 'deleted') {
    const headline = `Edits recovered, but ${names} has changed since.`
    return { tone: 'warning', headline, advice, actions: { ...saveAs, ...(path && reload) } }
  }
  return {
    tone: 'warning',
    headline: `Edits recovered, but ${names} is missing.`,
    advice: 'Only your edits are shown. Put it back and restart to get the rest.',
    actions: saveAs,
  }
}

function changeNotice({ disk, dirty, name, size }: TabInfo): FileNotice | null {
  if (!disk || disk.change === 'none') return null
  const notice = (what: string, advice: string, actions: Record<string, string>): FileNotice => ({
    tone: 'warning',
    headline: `${printable(name)} ${what}.`,
    advice,
    actions,
  })
  if (disk.change === 'deleted') {
    const what = 'has been deleted or moved'
    return disk.intact
      ? notice(what, 'This tab still has its bytes.', { ...save, ...saveAs })
      : notice(what, 'It was changed before that, so its bytes can no longer be read.', {})
  }
  if (disk.change === 'overwritten')
    return notice('has been replaced by an export or a save', 'This tab still has the earlier bytes.', {
      ...saveAs,
      ...reload,
    })
  if (disk.change === 'grown' && !dirty) {
    if (disk.following) return null
    const actions = { 'file.follow': 'Follow', 'file.reload': 'Reload' }
    return {
      ...notice('has grown', `This tab shows its first ${plural(size, 'byte')}.`, actions),
      tone: 'growing',
    }
  }
  const what = disk.change === 'grown' ? 'has grown' : 'has been changed by another program'
  if (!dirty) return notice(what, 'It could not be read again.', { 'file.reload': 'Reload' })
  const reapply = disk.canReapply && { 'file.reapply': 'Reapply Edits' }
  return disk.intact
    ? notice(what, 'This tab still has your version.', { 'file.save': 'Keep Mine…', ...reapply, ...reload })
    : notice(what, 'Your edits are safe, but the bytes around them are gone.', { ...reapply, ...reload })
}

function recoveredNotice({ recovered, path }: TabInfo): FileNotice | null {
  if (!recovered) return null
  const advice = 'Bytescope was closed before these edits were saved.'
  return {
    tone: 'recovered',
    headline: 'Recovered.',
    advice,
    actions: { ...save, ...(path && { 'file.reload': 'Discard…' }) },
  }
}

const lockCauses = {
  regular: 'You cannot write to this file.',
  device: 'Bytescope never writes to a device.',
  generated: 'The system makes this file up as it is read.',
}

function lockedNotice({ readOnly, disk }: TabInfo): FileNotice | null {
  if (!readOnly) return null
  const notice = { tone: 'locked', headline: 'Read-only.' } as const
  if (!disk || disk.writable)
    return { ...notice, advice: 'Editing is switched off.', actions: { 'file.readOnly': 'Allow Edits' } }
  return { ...notice, advice: lockCauses[disk.kind], actions: { ...saveAs, 'file.readOnly': 'Edit a Copy' } }
}

function followingNotice({ disk, dirty }: TabInfo): FileNotice | null {
  if (!disk?.following) return null
  const advice = dirty
    ? 'It waits while there are unsaved edits.'
    : 'Bytes appear as they are added to the file.'
  return { tone: 'growing', headline: 'Following.', advice, actions: { 'file.follow': 'Stop' } }
}

/** The most pressing thing to say about a tab's file. */
export const noticeFor = (tab: TabInfo): FileNotice | null =>
  laidOverNotice(tab) ??
  changeNotice(tab) ??
  recoveredNotice(tab) ??
  followingNotice(tab) ??
  lockedNotice(tab)
