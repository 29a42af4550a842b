import { statSync } from 'node:fs'
import { basename } from 'node:path'
import type { DiskStatus, LaidOver, Message } from '@shared/bridge/workspace'
import { formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import type { Content } from '../../bytes/content'
import { Document } from '../../bytes/document'
import { ignore } from '../disk'
import { stateOf, type FileState } from '../file-state'
import { isWritable, largeFileSize, openFile, type OpenedFile } from '../open-file'
import { inTurn } from '../open-inode'
import { changesFrom } from '../rebase'
import { nextStanding, rules, type FileEvent, type Sighting, type Standing } from './standing'

/** Whoever is asked before bytes are lost. Both questions throw CancelledError if they back out. */
export interface User {
  ask<const Choice extends string>(question: {
    message: string
    detail?: string
    choices: Choice[]
  }): Promise<Choice>
  /** They have agreed to replace whatever is at the path that this gives. */
  chooseSavePath(suggestedName: string): Promise<string>
  tell(message: Message): void
}

export interface LinkedFile {
  file: OpenedFile
  writable: boolean
}

export const withAccess = async (file: OpenedFile): Promise<LinkedFile> => ({
  file,
  writable: await isWritable(file),
})

export async function openLinkedFile(path: string, user: User): Promise<LinkedFile> {
  const file = await openFile(path)
  for (const text of file.notices) user.tell({ severity: 'warning', text })
  return withAccess(file)
}

/** A file this small is copied aside as soon as it is opened. One up to `largeFileSize` is once it is edited or sliced. */
const copiedAtOnce = largeFileSize / 8

const hungAfterMs = 5000

const asOpened: Sighting = { change: 'none', intact: true }

/** A document, and how it stands to its file. It has no timer: whoever shows it says when to look. */
export class FileDocument {
  readonly document: Document
  readOnly = false
  /** It takes in what the file gains, while it has no edits. */
  following = false
  /** Its unsaved edits came back after a crash. */
  recovered = false
  laidOver: LaidOver | null = null
  /** From 0 to 1, while it is being saved. */
  saveProgress: number | null = null
  /** Hears of a change to anything but the bytes. */
  onStatus: () => void = ignore
  private linked: LinkedFile | null = null
  private state: Standing = 'untitled'
  private sighting = asOpened
  private looks = 0
  private lookingSince = 0

  constructor(
    public name: string,
    content: Content,
  ) {
    this.document = new Document(content)
    this.document.onChange(({ cause }) => {
      if (cause === 'saved' || cause === 'reset') return
      this.keepCopy()
      this.see(this.sighting)
    })
  }

  /** A snapshot: later edits do not change it. */
  get content(): Content {
    return this.document.content
  }

  /** The file as it was last opened or saved. */
  get file(): OpenedFile | null {
    return this.linked?.file ?? null
  }

  get path(): string | null {
    return this.file?.path ?? null
  }

  get standing(): Standing {
    return this.state
  }

  get disk(): DiskStatus | null {
    if (!this.linked) return null
    const { file, writable } = this.linked
    const { shown, canReapply } = rules[this.state]
    return {
      kind: file.kind,
      writable,
      change: shown,
      intact: this.sighting.intact,
      canReapply: Boolean(canReapply && file.version),
      following: this.following,
    }
  }

  /** Whether it has bytes that are in no file. */
  get isUnsaved(): boolean {
    return this.document.isDirty || Boolean(rules[this.state].onlyCopy)
  }

  get wantsReload(): boolean {
    const { reload } = rules[this.state]
    return this.saveProgress === null && (reload === 'always' || (reload === 'following' && this.following))
  }

  /** Makes a file the one that it saves to and watches. Its bytes are the caller's to put in the document. */
  link(linked: LinkedFile): void {
    const { file, writable } = linked
    if (writable !== (this.linked?.writable ?? true)) this.readOnly = !writable
    // All copies of one file's versions stay as long as any is in use, and a file may grow many times a second.
    const hasOnlyGrown = file.version?.era === this.file?.version?.era
    this.linked = linked
    this.name = basename(file.path)
    this.recovered = false
    this.laidOver = null
    this.sighting = asOpened
    this.enter({ is: 'linked' })
    if (!hasOnlyGrown) this.keepCopy(copiedAtOnce)
    this.onStatus()
  }

  /** Takes the name by which its file has just been opened, if the file has lost the old one. */
  async followRename({ file: { path, realPath, version } }: LinkedFile): Promise<void> {
    await this.look().catch(ignore)
    const { linked } = this
    if (this.state !== 'orphaned' || !linked?.file.version || linked.file.version.era !== version?.era) return
    linked.file.version.path = path
    this.link({ ...linked, file: { ...linked.file, path, realPath } })
    await this.look().catch(ignore)
  }

  /** With a copy, it keeps its own version when another program writes into the file. It works without one. */
  keepCopy(limit = largeFileSize): void {
    const version = this.file?.version
    if (version && !version.hasCopy && version.size < limit) version.keepCopy().catch(ignore)
  }

  /** Looks at what is at its path now. `closely` reads samples too, for a drive whose times are coarse. */
  async look({ closely = false } = {}): Promise<FileState | null> {
    const { file } = this
    if (file?.kind !== 'regular') return null
    const inode = file.version?.inode
    if (this.looks++ === 0) this.lookingSince = Date.now()
    try {
      if (closely && inode) await inTurn(inode.identity, () => inode.verify())
      const state = await stateOf(file)
      const intact = state.change === 'none' || ((await file.version?.isIntact()) ?? true)
      if (this.file !== file) return await this.look({ closely })
      this.see({ change: state.change, intact })
      return state
    } finally {
      this.looks--
    }
  }

  /** For a close, which cannot wait. It does not block on a drive that has stopped answering. */
  lookForDeletion(): void {
    const isHung = this.looks > 0 && Date.now() - this.lookingSince > hungAfterMs
    if (this.file?.kind !== 'regular' || isHung) return
    try {
      if (!statSync(this.file.path, { throwIfNoEntry: false }))
        this.see({ ...this.sighting, change: 'deleted' })
    } catch {
      // What cannot be looked at is not known to be gone.
    }
  }

  /** Reloads if its standing calls for that, and says whether it did. */
  async catchUp(user: User): Promise<boolean> {
    if (!this.wantsReload) return false
    try {
      await this.reload(user)
      return true
    } catch {
      // The banner offers Reload, which names the cause.
      if (this.wantsReload) this.enter({ is: 'reloadFailed' })
      return false
    }
  }

  async reload(user: User): Promise<void> {
    if (this.document.isDirty && this.file) {
      const detail = 'Your unsaved edits and the undo history will be lost.'
      await user.ask({ message: `Reload ${this.name} from disk?`, detail, choices: ['Reload'] })
    }
    const { content } = this
    this.startOver(await this.reopen(user), content)
  }

  /** Reloads, and makes the same edits at the same offsets as one undo step. */
  async reapply(user: User): Promise<void> {
    const { content: edited, name } = this
    const former = this.file?.version
    if (!former || !rules[this.state].canReapply) throw new UserError(`${name} has no edits to reapply.`)
    const { firstClash, layOver } = await import('../lay-over')
    const linked = await this.reopen(user)
    const present = linked.file.content
    const clash = await firstClash(edited, former, present)
    if (clash !== null) {
      const [has, where] =
        clash === 'unknown'
          ? ['may have', 'The two versions cannot be compared.']
          : ['has', `The first is at ${formatOffset(clash)}.`]
      const message = `The other program ${has} changed bytes of ${name} that you have edited too.`
      const detail = `${where} Where both have, your edits win. Nothing is written until you save.`
      await user.ask({ message, detail, choices: ['Reapply'] })
    }
    const { content, lost } = layOver(edited, former, present)
    this.startOver(linked, edited)
    this.laidOver = { names: [name], lost }
    this.document.commit(content, changesFrom(present, content), { label: 'Reapply Edits' })
  }

  private reopen(user: User): Promise<LinkedFile> {
    if (!this.path) throw new UserError(`${this.name} has no file to reload.`)
    return openLinkedFile(this.path, user)
  }

  private startOver(linked: LinkedFile, basedOn: Content): void {
    if (this.content !== basedOn || this.saveProgress !== null)
      throw new UserError(`${this.name} was edited or saved meanwhile, so it was not reloaded.`)
    this.link(linked)
    this.document.reset(linked.file.content)
  }

  private see(sighting: Sighting): void {
    const wasIntact = this.sighting.intact
    this.sighting = sighting
    this.enter({ is: 'seen', ...sighting, edited: this.document.isDirty })
    if (sighting.intact !== wasIntact) this.onStatus()
  }

  /** The one place where the standing changes. */
  private enter(event: FileEvent): void {
    const from = this.state
    this.state = nextStanding(from, event)
    if (this.state === from) return
    // Not from within the event of an edit, whose other listeners have yet to hear of it.
    if (rules[this.state].pinned) queueMicrotask(() => this.pin())
    this.onStatus()
  }

  private pin(): void {
    if (rules[this.state].pinned && this.document.savedContent) this.document.markUnsaved()
  }
}
