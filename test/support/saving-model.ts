import * as fs from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { expect } from 'vitest'
import { planReplace } from '@core/analysis/search/replace'
import { Content } from '@core/bytes/content'
import { plainRunLimit } from '@core/bytes/patched-backing'
import { copyTo } from '@core/files/copy'
import { fileChangedCode } from '@core/files/file-errors'
import { inTurn } from '@core/files/open-inode'
import { EditLog } from '@core/files/recovery/edit-log'
import { restoreLog } from '@core/files/recovery/restore-log'
import { FileDocument, openLinkedFile, type User } from '@core/files/standing/file-document'
import { loggedContent, loggedStanding, recoverDocument } from '@core/files/standing/recover-document'
import { saveDocument } from '@core/files/standing/save-document'
import { stampSchema } from '@core/files/stored-data'
import { writeAtomically } from '@core/files/write-atomically'
import { errorCode, isCancelled, CancelledError, UserError } from '@shared/errors'
import type { Random } from './random'
import { bytesOf } from './unit'

// Two documents, three paths and another program, against a model made of plain arrays. Each write by the user or the
// other program has a byte value of its own, so its bytes can be counted wherever they go.

interface Revision {
  bytes: number[]
  /** Each byte's offset in the file that the document knows, or -1 for an edit. Null where the model cannot tell. */
  from: number[] | null
  hasReplacements?: boolean
  /** Files were disturbed before the save that followed it. */
  wasDisturbed?: boolean
}

interface ModelTab {
  open: FileDocument
  log: EditLog
  history: Revision[]
  saved: Revision | null
  /** What its file held when the document last loaded or saved it. */
  known: Buffer
  /** Whether any file has been written, moved or deleted since. */
  disturbed: boolean
}

const loggedSchema = v.object({
  file: v.nullable(v.object({ path: v.string(), stamp: stampSchema })),
  unsaved: v.boolean(),
})

const whole = (bytes: Buffer): Revision => ({ bytes: [...bytes], from: Array.from(bytes, (_, at) => at) })
const present = (tab: ModelTab) => tab.history.at(-1)!
const countOf = (value: number, bytes: Iterable<number>) => [...bytes].filter((byte) => byte === value).length
const onDisk = (path: string) => (fs.existsSync(path) ? fs.readFileSync(path) : null)
const same = (a: Buffer | null, b: Buffer | null) => (a && b ? a.equals(b) : a === b)
const ownValues = (bytes: Iterable<number>, known: Buffer) =>
  [...new Set(bytes)].filter((value) => value >= 128 && !known.includes(value))

export class SavingModel {
  /** Every standing and outcome that was reached, so that a test can see that it was not idle. */
  readonly seen = new Set<string>()
  readonly trace: string[] = []
  private readonly paths: string[]
  private tabs: ModelTab[] = []
  /** What each path must hold. */
  private readonly files = new Map<string, Buffer | null>()
  private asked: string[] = []
  private chosen: string | null = null
  /** What the files held when the user last agreed to lose something. */
  private agreedTo = new Map<string, Buffer | null>()
  private values = 0
  private clock = 1_000_000
  private logs = 0

  private readonly user: User = {
    tell: ({ text }) => expect.fail(text),
    ask: async ({ message, choices }) => {
      this.asked.push(message)
      if (this.random.below(5) === 0) throw new CancelledError()
      this.agreedTo = new Map(this.files)
      // A question takes time, and other programs do not wait for it.
      if (choices.length > 1 && this.random.below(6) === 0) this.interfere()
      return this.random.pick([...choices, choices.at(-1)!, choices.at(-1)!])
    },
    chooseSavePath: async () => (this.chosen = this.random.pick(this.paths)),
  }

  constructor(
    private readonly folder: string,
    private readonly random: Random,
    private readonly sizes: number[],
  ) {
    this.paths = ['a', 'b', 'c'].map((name) => join(folder, name))
    for (const path of this.paths) this.outside(path, () => fs.writeFileSync(path, this.freshText()))
  }

  async run(steps: number) {
    const actions = { edit: 7, replaceAll: 3, undo: 2, save: 4, saveAs: 1, export: 1, interfere: 6 }
    const all = { ...actions, look: 4, reapply: 5, reload: 1, close: 1, restart: 2 }
    const urn = Object.entries(all).flatMap(([name, weight]) => Array<keyof typeof all>(weight).fill(name))
    for (let step = 0; step < steps; step++) {
      if (this.tabs.length < 2) await this.openTab()
      const index = this.random.below(4) === 0 ? this.tabs.length - 1 : 0
      const action = this.random.pick(urn)
      ;[this.asked, this.chosen] = [[], null]
      this.trace.push(`${action} ${index} (${this.tabs[index]?.open.standing})`)
      if (action === 'interfere' || !this.tabs[index]) this.interfere()
      else await this[action](this.tabs[index]).catch((error: unknown) => this.refused(error))
      await this.check()
    }
  }

  /** Backing out is always allowed. A refusal needs a cause in what others have done. */
  private refused(error: unknown) {
    if (isCancelled(error)) return
    const isFair = error instanceof UserError && /another program|no such file/.test(error.message)
    if (!isFair || !this.tabs.some(({ disturbed }) => disturbed)) throw error
  }

  private async check() {
    for (const path of this.paths)
      expect(same(onDisk(path), this.files.get(path)!), `${path} is as expected`).toBe(true)
    for (const tab of this.tabs) {
      await inTurn(tab.open.file?.version?.inode.identity ?? '', async () => undefined)
      this.seen.add(tab.open.standing)
      const shown = this.shown(tab)
      if (shown)
        expect(shown.equals(Buffer.from(present(tab).bytes)), 'the document has its bytes').toBe(true)
      if (present(tab) !== tab.saved) expect(tab.open.isUnsaved, 'edits count as unsaved').toBe(true)
    }
  }

  /** Null if another program has written over bytes of which there was no copy. */
  private shown(tab: ModelTab) {
    try {
      return bytesOf(tab.open.content)
    } catch (error) {
      if (errorCode(error) !== fileChangedCode || !tab.disturbed) throw error
      return null
    }
  }

  private freshText() {
    const words = Array.from(
      { length: this.random.pick(this.sizes) / 4 },
      () => `ab${10 + this.random.below(90)}`,
    )
    return Buffer.from(words.join(''))
  }

  private stroke() {
    return Buffer.alloc(1 + this.random.below(12), 128 + (this.values++ % 128))
  }

  private wrote(path: string, bytes: Buffer | null) {
    this.files.set(path, bytes)
    for (const tab of this.tabs) tab.disturbed = true
  }

  /** Each write gets a time of its own, as the system's clock may not have moved since the last. */
  private outside(path: string, write: () => void) {
    write()
    if (fs.existsSync(path)) fs.utimesSync(path, this.clock, this.clock++)
    this.wrote(path, onDisk(path))
  }

  private interfere() {
    const path = this.random.pick([
      ...this.paths,
      ...this.tabs.map(({ open }) => open.path!),
      this.tabs[0]?.open.path ?? this.paths[0],
    ])
    const [old, stroke] = [onDisk(path), this.stroke()]
    const how = old
      ? this.random.pick(['patch', 'patch', 'lengthen', 'swap', 'append', 'append', 'cut', 'move', 'delete'])
      : 'create'
    this.trace.push(`  another program: ${how} ${path.at(-1)}`)
    const patched = Buffer.from(old ?? stroke)
    stroke.copy(patched, this.random.below(patched.length))
    if (how === 'move') {
      const target = this.random.pick(this.paths.filter((other) => other !== path))
      fs.renameSync(path, target)
      this.wrote(target, old)
      return this.wrote(path, null)
    }
    this.outside(path, () => {
      if (how === 'create') fs.writeFileSync(path, this.freshText())
      if (how === 'patch') fs.writeFileSync(path, patched, { flag: 'r+' })
      if (how === 'lengthen') fs.writeFileSync(path, Buffer.concat([patched, this.stroke()]))
      if (how === 'append') fs.appendFileSync(path, stroke)
      if (how === 'cut') fs.truncateSync(path, Math.max(0, patched.length - 1 - this.random.below(100)))
      if (how === 'delete') fs.rmSync(path)
      if (how !== 'swap') return
      fs.writeFileSync(`${path}.new`, patched)
      fs.renameSync(`${path}.new`, path)
    })
  }

  private loaded(tab: ModelTab) {
    const known = this.files.get(tab.open.path!)!
    const saved = whole(known)
    Object.assign(tab, { known, saved, history: [saved], disturbed: false })
  }

  private async openTab() {
    const path = this.paths.find(
      (path) => this.files.get(path) && !this.tabs.some(({ open }) => open.path === path),
    )
    if (!path) return
    const linked = await openLinkedFile(path, this.user)
    const open = new FileDocument('', linked.file.content)
    open.link(linked)
    open.following = this.random.below(3) === 0
    const tab = { open, log: new EditLog(join(this.folder, `log-${this.logs++}`)) } as ModelTab
    this.loaded(tab)
    this.tabs.push(tab)
  }

  private async edit(tab: ModelTab) {
    const [now, stroke] = [present(tab), this.stroke()]
    const offset = this.random.below(now.bytes.length + 1)
    const wanted = this.random.pick([stroke.length, stroke.length, 0, this.random.below(150)])
    const length = Math.min(wanted, now.bytes.length - offset)
    tab.open.document.edit([{ offset, length, content: Content.fromBytes(stroke) }], { label: 'Edit' })
    const from = now.from?.toSpliced(offset, length, ...Array(stroke.length).fill(-1)) ?? null
    tab.history.push({ ...now, bytes: now.bytes.toSpliced(offset, length, ...stroke), from })
  }

  private async replaceAll(tab: ModelTab) {
    const now = present(tab)
    const [found, text] = now.bytes.includes(97) ? ['a', this.random.pick(['x', 'xy'])] : ['x', 'a']
    const source = tab.open.content
    const query = { kind: 'text', text: found, encoding: 'utf-8', ignoreCase: false } as const
    const { splices, count } = await planReplace({ source, query, replacement: { text, isHex: false } })
    if (count === 0) return
    tab.open.document.edit(splices, { label: 'Replace All' })
    const isHit = (at: number) => now.bytes[at] === found.charCodeAt(0)
    const added = [...Buffer.from(text)]
    tab.history.push({
      bytes: now.bytes.flatMap((byte, at) => (isHit(at) ? added : byte)),
      from: now.from?.flatMap((offset, at) => (isHit(at) ? added.map(() => -1) : offset)) ?? null,
      hasReplacements: now.hasReplacements || count > plainRunLimit,
    })
  }

  private async undo(tab: ModelTab) {
    tab.open.document.undo()
    if (tab.history.length > 1) tab.history.pop()
    tab.disturbed ||= Boolean(present(tab).wasDisturbed)
  }

  private async save(tab: ModelTab, saveAs = false) {
    const { open, known } = tab
    const [own, content, now] = [open.path!, open.content, present(tab)]
    const wasUnsaved = now !== tab.saved || (!this.files.get(own) && this.shown(tab) !== null)
    let isWritten = false
    open.onStatus = () => void (isWritten ||= open.saveProgress !== null)
    await saveDocument(open, this.user, {
      saveAs,
      beforeReplacing: async (succession) => {
        for (const other of this.tabs) await other.log.noteSuccession(succession, other !== tab)
      },
    })
    if (!isWritten) {
      expect(wasUnsaved, 'Save writes what is unsaved').toBe(false)
      return open.content === content ? undefined : this.reloaded(tab)
    }
    const path = open.path!
    const destroyed = this.files.get(path)!
    const isAgreed =
      path === own ? this.asked.length > 0 && same(this.agreedTo.get(path)!, destroyed) : this.chosen === path
    if (destroyed && !(path === own && destroyed.equals(known)))
      expect(isAgreed, 'a save asks before it destroys bytes that the document never had').toBe(true)
    if (this.asked.length > 0) this.seen.add('overwritten after a question')
    for (const revision of tab.history) {
      revision.from = null
      revision.wasDisturbed ||= tab.disturbed
    }
    this.wrote(path, Buffer.from(now.bytes))
    Object.assign(now, whole(Buffer.from(now.bytes)), { hasReplacements: false })
    Object.assign(tab, { saved: now, known: Buffer.from(now.bytes), disturbed: false })
  }

  private saveAs(tab: ModelTab) {
    return this.save(tab, true)
  }

  private async export(tab: ModelTab) {
    const path = this.random.pick([...this.paths, tab.open.path!])
    const range = { offset: this.random.below(50), length: present(tab).bytes.length }
    await writeAtomically(path, (fd) => copyTo(tab.open.content.slice(range), fd), { replace: true })
    this.wrote(path, Buffer.from(present(tab).bytes.slice(range.offset)))
  }

  private reloaded(tab: ModelTab) {
    if (present(tab) !== tab.saved) expect(this.asked, 'a reload asks before it drops edits').not.toEqual([])
    this.loaded(tab)
  }

  /** What the app does every second. */
  private async look() {
    for (const tab of this.tabs) {
      await tab.open.look()
      this.seen.add(tab.open.standing)
      if (await tab.open.catchUp(this.user)) this.reloaded(tab)
      await this.record(tab)
    }
  }

  private record({ open, log }: ModelTab) {
    return log.update({
      tab: loggedStanding(open),
      content: loggedContent(open),
      unsaved: open.document.isDirty,
    })
  }

  private async reload(tab: ModelTab) {
    await tab.open.reload(this.user)
    this.reloaded(tab)
  }

  private async reapply(tab: ModelTab) {
    await tab.open.look()
    if (!tab.open.disk?.canReapply) return
    const [{ known }, now, theirs] = [tab, present(tab), this.files.get(tab.open.path!)!]
    await tab.open.reapply(this.user)
    this.loaded(tab)
    const laid = bytesOf(tab.open.content)
    const { lost } = tab.open.laidOver!
    const gained = theirs.subarray(known.length)
    expect(laid.length, 'what is left out is counted').toBe(now.bytes.length - lost + gained.length)
    for (const value of ownValues(now.bytes, known))
      expect(countOf(value, laid), "the user's bytes").toBeGreaterThanOrEqual(
        countOf(value, now.bytes) - lost,
      )
    for (const value of this.asked.length > 0 ? [] : ownValues(theirs, known))
      expect(countOf(value, laid), "the other program's bytes").toBeGreaterThanOrEqual(countOf(value, theirs))

    let from: number[] | null = null
    if (now.from && !(lost > 0 && now.hasReplacements)) {
      const places = [...now.from.keys()].filter((at) => now.from![at] < theirs.length)
      const bytes = places.map((at) => (now.from![at] < 0 ? now.bytes[at] : theirs[now.from![at]]))
      expect(
        laid.equals(Buffer.concat([Buffer.from(bytes), gained])),
        'the same edits over the new bytes',
      ).toBe(true)
      from = [...places.map((at) => now.from![at]), ...Array.from(gained, (_, at) => known.length + at)]
      this.seen.add(now.hasReplacements ? 'reapplied a large replace' : 'reapplied')
    }
    tab.history.push({ ...now, bytes: [...laid], from })
  }

  private async close(tab: ModelTab) {
    tab.open.lookForDeletion()
    if (!this.files.get(tab.open.path!) && this.shown(tab)) {
      expect(tab.open.isUnsaved, 'closing the only copy asks').toBe(true)
      this.seen.add('closed the only copy')
    }
    this.tabs = this.tabs.filter((other) => other !== tab)
    await tab.log.remove()
  }

  private async restart() {
    for (const tab of this.tabs) await tab.open.look().then(() => this.record(tab))
    const killed = this.tabs.map((tab) => ({ tab, isReadable: this.shown(tab) !== null }))
    const isMeddled = this.random.below(3) === 0
    if (isMeddled) this.interfere()
    this.tabs = []
    for (const { tab, isReadable } of killed) {
      const [now, wasDirty] = [present(tab), tab.open.document.isDirty]
      const restored = (await restoreLog(tab.log.folder, loggedSchema, expect.fail))!
      const open = await recoverDocument(
        restored,
        (content) => new FileDocument('', content),
        () => undefined,
      )
      if (!open) {
        expect(!wasDirty && (isMeddled || !isReadable), 'only bytes that others destroyed are gone').toBe(
          true,
        )
        continue
      }
      this.tabs.push(Object.assign(tab, { open, log: restored.log }))
      if (!wasDirty && restored.file) {
        this.loaded(tab)
        continue
      }
      const recovered = { ...now, from: tab.disturbed ? null : now.from }
      if (open.laidOver) {
        expect(isMeddled || tab.disturbed, 'edits are laid over only what has changed').toBe(true)
        recovered.bytes = [...bytesOf(open.content)]
        for (const value of ownValues(now.bytes, tab.known)) {
          const least = countOf(value, now.bytes) - open.laidOver.lost
          // Bytes that came of laying over once before are the file's, and follow it.
          if (now.from)
            expect(countOf(value, recovered.bytes), 'recovered bytes').toBeGreaterThanOrEqual(least)
        }
        recovered.from = null
      }
      this.seen.add(open.laidOver ? 'recovered over a change' : 'recovered')
      const under = wasDirty && restored.file ? whole(this.files.get(open.path!)!) : null
      if (under && !restored.fileIsKnown) under.from = null
      tab.history = under ? [under, recovered] : [recovered]
      tab.saved = under ?? (wasDirty ? null : recovered)
    }
  }
}
