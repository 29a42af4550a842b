import { createHash } from 'node:crypto'
import { unwatchFile, watchFile } from 'node:fs'
import { basename, dirname } from 'node:path'
import * as v from 'valibot'
import { realPathOf, writeFully } from '@core/files/disk'
import { writeAtomically } from '@core/files/write-atomically'
import { loadTemplate } from '@core/templates/library'
import { rangeSchema } from '@shared/bridge/contract'
import { templateChanged, type TemplateState } from '@shared/bridge/templates'
import { errorMessage, isCancelled } from '@shared/errors'
import type { ByteRange } from '@shared/range'
import type { TemplateFault } from '@shared/templates'
import { userStore } from '../../app/settings/user-store'
import type { AppWindow } from '../../app/windows/app-window'
import { ask, chooseSavePath } from '../../app/windows/dialogs'
import { windowOf } from '../../app/workspace/all-tabs'
import type { Tab } from '../../app/workspace/tab'

const choiceSchema = v.object({
  origin: v.nullable(v.union([v.object({ file: v.string() }), v.object({ id: v.string() })])),
  draft: v.nullable(v.string()),
  /** The digest of the origin's text that the draft started from. */
  base: v.optional(v.string()),
  range: v.nullable(rangeSchema),
})

/** What is remembered for a file. With neither origin nor draft, the user wants no template. */
export type Choice = v.InferOutput<typeof choiceSchema>

export const store = userStore('templates.json', {
  version: 1,
  schema: v.object({ folders: v.array(v.string()), files: v.record(v.string(), choiceSchema) }),
  initial: (): { folders: string[]; files: Record<string, Choice> } => ({ folders: [], files: {} }),
})

export const libraryFolders = async (): Promise<string[]> => (await store().read()).folders

const typingPauseMs = 200
const none: Choice = { origin: null, draft: null, range: null }
const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex')

/** A tab's template: where it came from, its text as edited, and the parser that the tab gets from it. */
export class TabTemplate {
  /** Null until the user, or a signature, has chosen. */
  private choice: Choice | null = null
  private isAutomatic = false
  /** The origin's text, as last read or written. */
  private savedText: string | null = null
  private faults: TemplateFault[] = []
  private revision = 0
  private parsing = new AbortController()
  private typingTimer: NodeJS.Timeout | undefined
  private watched: string[] = []
  private storedKey: string | null = null

  constructor(private readonly tab: Tab) {}

  get isChosen(): boolean {
    return this.choice !== null
  }

  get text(): string | null {
    return this.choice?.draft ?? this.savedText
  }

  /** The part of the document that it applies to. */
  get part(): ByteRange {
    const { size } = this.tab.content
    const offset = Math.min(this.choice?.range?.offset ?? 0, size)
    return { offset, length: Math.min(this.choice?.range?.length ?? size, size - offset) }
  }

  get state(): TemplateState | null {
    const { choice, text, revision, isAutomatic, faults } = this
    if (!choice || text === null) return null
    const { origin, draft, range } = choice
    const name = !origin ? 'New template' : 'file' in origin ? basename(origin.file) : `${origin.id}.ksy`
    return {
      name,
      text,
      revision,
      isUnsaved: draft !== null,
      isAutomatic,
      offset: range?.offset ?? 0,
      faults,
    }
  }

  /** A new tab with no file has only its name to go by, which says nothing unless it is a slice or came back. */
  async restore(): Promise<void> {
    const { path, origin, recovered, name } = this.tab
    const key = await this.key()
    const choice = (await store().read()).files[key]
    if (!choice || !(path || origin || recovered)) return
    this.storedKey = key
    await this.adopt(choice).catch((error: unknown) =>
      this.warn(`The template of ${name} was not applied.`, error),
    )
  }

  async apply(choice: Choice, { isAutomatic = false } = {}): Promise<void> {
    await this.settleDraft()
    this.isAutomatic = isAutomatic
    if (!isAutomatic) this.tab.forcedParser = null
    await this.adopt(choice)
    await this.remember()
  }

  remove(): Promise<void> {
    return this.apply(none)
  }

  /** The editor already shows this text. It is stored, and parsed, once the typing pauses. */
  typed(text: string): void {
    this.setText(text)
    clearTimeout(this.typingTimer)
    const failed = (error: unknown): void => this.warn('The template could not be kept.', error)
    this.typingTimer = setTimeout(() => this.changed().catch(failed), typingPauseMs)
  }

  async rewrite(text: string): Promise<void> {
    this.tab.forcedParser = null
    this.setText(text)
    this.revision++
    await this.changed()
  }

  async save(window: AppWindow, as = false): Promise<void> {
    const { text, choice, file } = this
    if (text === null || !choice) return
    const name = file ? basename(file) : `${this.tab.template?.id ?? 'template'}.ksy`
    const path = (!as && file) || (await chooseSavePath(window, 'Save Template', name))
    const onDisk = !as && file ? await this.read({ file }).catch(() => null) : null
    if (onDisk !== null && onDisk !== this.savedText && onDisk !== text)
      await ask(window, { message: `Another program has changed ${name}.`, choices: ['Replace Its Changes'] })
    await writeAtomically(path, (fd) => writeFully(fd, Buffer.from(text)), { replace: true })
    const latest = this.text ?? text
    this.savedText = text
    this.choice = { ...choice, origin: { file: path } }
    this.setText(latest)
    await this.changed()
  }

  /** Stores the choice, under the tab's present name. One that a signature made is made again next time. */
  async remember(): Promise<void> {
    const key = await this.key()
    const { choice, storedKey } = this
    if (!choice || this.isAutomatic) return
    this.storedKey = key
    await store().update((stored) => {
      const files = { ...stored.files, [key]: choice }
      if (storedKey !== key && storedKey?.startsWith('tab:')) delete files[storedKey]
      return { ...stored, files }
    })
  }

  /** Call it when the tab may have got another file. */
  async follow(): Promise<void> {
    if (this.storedKey !== null && this.storedKey !== (await this.key())) await this.remember()
  }

  /** Stops watching files, and stores what was just typed. */
  async rest(): Promise<void> {
    clearTimeout(this.typingTimer)
    this.parsing.abort()
    this.watch([])
    if (this.choice?.draft != null) await this.remember()
  }

  /** Faulty text leaves the tab with the last parser that worked, so that the tree holds still while typing. */
  async parse(): Promise<void> {
    this.parsing.abort()
    const { signal } = (this.parsing = new AbortController())
    const { text, file, choice } = this
    try {
      const origin = text === null ? null : { text, folder: file && dirname(file) }
      const loaded = origin && (await loadTemplate(origin, await libraryFolders(), { signal }))
      if (signal.aborted) return
      this.faults = loaded?.faults ?? []
      if (loaded?.parser)
        this.tab.template = { ...loaded.parser, ...(choice?.range && { range: choice.range }) }
      this.watch([...(file ? [file] : []), ...(loaded?.files ?? [])])
      this.window?.workspace.changed()
      this.window?.send(templateChanged, { id: this.tab.id, state: this.state })
    } catch (error) {
      if (!isCancelled(error)) throw error
    }
  }

  private get file(): string | undefined {
    const origin = this.choice?.origin
    return origin && 'file' in origin ? origin.file : undefined
  }

  private get window(): AppWindow | undefined {
    return windowOf(this.tab)
  }

  private async key(): Promise<string> {
    const { path, name } = this.tab
    return path ? realPathOf(path) : `tab:${name}`
  }

  private async read(origin: NonNullable<Choice['origin']>): Promise<string> {
    return (await loadTemplate(origin, await libraryFolders())).text
  }

  private async adopt(choice: Choice): Promise<void> {
    const reading = choice.origin && this.read(choice.origin)
    // A draft needs its file no longer.
    const text = await (choice.draft === null ? reading : (reading?.catch(() => null) ?? null))
    // What another program wrote since the draft began has not been seen, so saving over it must ask.
    this.savedText = text !== null && choice.base && choice.base !== digestOf(text) ? null : text
    this.choice = choice
    this.tab.template = null
    this.revision++
    await this.parse()
  }

  private setText(text: string): void {
    this.isAutomatic = false
    this.setDraft(text === this.savedText ? null : text)
  }

  private setDraft(draft: string | null): void {
    const base = this.savedText === null ? this.choice?.base : digestOf(this.savedText)
    this.choice = { ...(this.choice ?? none), draft, base: draft === null ? undefined : base }
  }

  private async changed(): Promise<void> {
    await Promise.all([this.remember(), this.parse()])
  }

  private async settleDraft(): Promise<void> {
    const { window } = this
    if (this.choice?.draft == null || !window) return
    const message = `The template of ${this.tab.name} is not saved.`
    if ((await ask(window, { message, choices: ['Save', 'Discard'] })) === 'Save') await this.save(window)
  }

  private readonly reload = (): void => {
    this.reread().catch((error: unknown) => this.warn('The template stays as it was.', error))
  }

  /** A draft stays as it is, and saving it then asks. While the file is gone, its text is kept as a draft. */
  private async reread(): Promise<void> {
    const { file } = this
    if (!file) return this.parse()
    const isUnedited = (): boolean => file === this.file && this.text === this.savedText
    const text = await this.read({ file }).catch(async (error: unknown) => {
      if (isUnedited() && !this.isAutomatic) {
        this.setDraft(this.savedText)
        await this.changed()
      }
      throw error
    })
    if (!isUnedited()) return this.parse()
    if (text !== this.savedText) this.revision++
    this.savedText = text
    this.setDraft(null)
    await this.changed()
  }

  private watch(files: string[]): void {
    for (const file of this.watched) if (!files.includes(file)) unwatchFile(file, this.reload)
    for (const file of new Set(files))
      if (!this.watched.includes(file)) watchFile(file, { interval: 500, persistent: false }, this.reload)
    this.watched = files
  }

  private warn(text: string, error: unknown): void {
    this.window?.tell({ severity: 'warning', text: `${text} ${errorMessage(error)}` })
  }
}
