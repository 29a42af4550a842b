import type { ByteRange, Change } from '@shared/range'
import { Content, type Splice } from './content'
import { Coverage } from './coverage'

interface Revision {
  content: Content
  label: string
  /** What led here from the revision before, to be applied in order. */
  changes: Change[]
  run?: string
}

export interface DocumentEvent {
  cause: 'edit' | 'undo' | 'redo' | 'saved' | 'reset'
  /** In order: each counts offsets as the ones before it left them. */
  changes: Change[]
}

export interface EditOptions {
  label: string
  /** Consecutive edits with the same run undo as one step. */
  run?: string
}

/** Editable bytes with unlimited undo. Every state is an immutable Content, so history is a list of them. */
export class Document {
  /** Grows whenever the bytes may have changed. */
  version = 0
  private revisions: Revision[] = []
  private position = 0
  private saved: Revision | null = null
  private savedCoverage = new Coverage([])
  private savedAs: readonly Content[] = []
  private readonly listeners = new Set<(event: DocumentEvent) => void>()

  constructor(content: Content) {
    this.startAt(content)
  }

  get content(): Content {
    return this.current.content
  }

  /** The bytes as last opened or saved, or null if they are stored nowhere. */
  get savedContent(): Content | null {
    return this.saved?.content ?? null
  }

  /** The last opened or saved bytes: after a save, both as they were written and as read from the new file. */
  get baseline(): readonly Content[] {
    return this.savedAs
  }

  get isDirty(): boolean {
    return this.current !== this.saved
  }

  get undoLabel(): string | null {
    return this.position > 0 ? this.current.label : null
  }

  get redoLabel(): string | null {
    return this.revisions[this.position + 1]?.label ?? null
  }

  private get current(): Revision {
    return this.revisions[this.position]
  }

  onChange(listener: (event: DocumentEvent) => void): () => void {
    this.listeners.add(listener)
    return () => this.listeners.delete(listener)
  }

  /** Applies ascending splices as one undo step. */
  edit(splices: readonly Splice[], options: EditOptions): void {
    const effective = splices.filter(({ length, content }) => length > 0 || content.size > 0)
    if (effective.length > 0) this.commit(this.content.splice(effective), changesOf(effective), options)
  }

  /** Makes `content`, which `changes` derived from the present content, the next undo step. */
  commit(content: Content, changes: Change[], { label, run }: EditOptions): void {
    const { current } = this
    if (run !== undefined && run === current.run && this.redoLabel === null && current !== this.saved) {
      for (const change of changes) current.changes.push(change)
      this.revisions[this.position] = { ...current, content }
    } else {
      this.revisions.length = ++this.position
      this.revisions.push({ content, label, run, changes: [...changes] })
    }
    this.changed('edit', changes)
  }

  undo(): void {
    if (this.position === 0) return
    const { changes } = this.revisions[this.position--]
    this.changed('undo', changes.map(invert).reverse())
  }

  redo(): void {
    if (this.redoLabel !== null) this.changed('redo', [...this.revisions[++this.position].changes])
  }

  /**
   * Records that `written`, which was the content when a save began, is now on disk. `onDisk` reads the same bytes
   * from the saved file, and takes its place in history.
   */
  markSaved(written: Content, onDisk: Content = written): void {
    this.saved = this.revisions.findLast(({ content }) => content === written) ?? {
      content: written,
      label: '',
      changes: [],
    }
    this.saved.content = onDisk
    this.measureEditsFrom([written, onDisk])
    this.changed('saved', [])
  }

  /** Records that no state of this document is on disk. */
  markUnsaved(): void {
    this.saved = null
    this.changed('saved', [])
  }

  /** Starts afresh from `content`, with no history. */
  reset(content: Content): void {
    this.startAt(content)
    this.changed('reset', [])
  }

  /**
   * The byte that stood at `offset` before typing, which is any edit with a run, went over it. It is empty if typing
   * added the byte, and null if typing has not touched it since the last save or other edit of it.
   */
  beforeTyping(offset: number): Content | null {
    let found: Content | null = null
    let at = offset
    for (let index = this.position; index > 0 && this.revisions[index] !== this.saved; index--) {
      const { changes, run } = this.revisions[index]
      let isTypedOver = false
      for (const { offset: start, removed, inserted } of changes.toReversed()) {
        if (at < start) continue
        if (at >= start + inserted) at += removed - inserted
        else if (run === undefined) return found
        else if (at >= start + removed) return found ?? Content.empty
        else isTypedOver = true
      }
      if (isTypedOver) found = this.revisions[index - 1].content.slice({ offset: at, length: 1 })
    }
    return found
  }

  /** Where the bytes within `range` do not come from the saved state. */
  editedRanges(range?: ByteRange): ByteRange[] {
    return this.savedCoverage.uncovered(this.content, range)
  }

  /** The edited ranges at the precision of a map with `steps` steps. */
  editOutline(steps: number): ByteRange[] {
    return this.savedCoverage.uncovered(this.content, undefined, this.content.size / steps)
  }

  private startAt(content: Content): void {
    this.revisions = [{ content, label: '', changes: [] }]
    this.position = 0
    this.saved = this.current
    this.measureEditsFrom([content])
  }

  private measureEditsFrom(baseline: Content[]): void {
    this.savedAs = baseline
    this.savedCoverage = new Coverage(baseline)
  }

  private changed(cause: DocumentEvent['cause'], changes: Change[]): void {
    this.version++
    for (const listener of this.listeners) listener({ cause, changes })
  }
}

const invert = ({ offset, removed, inserted }: Change): Change => ({
  offset,
  removed: inserted,
  inserted: removed,
})

export function changesOf(splices: readonly Splice[]): Change[] {
  let shift = 0
  return splices.map(({ offset, length, content }) => {
    const change = { offset: offset + shift, removed: length, inserted: content.size }
    shift += content.size - length
    return change
  })
}
