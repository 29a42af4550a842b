import { isStateful } from '@shared/encodings'
import { effectScope, reactive, shallowReactive } from 'vue'
import { Addresses } from '@shared/addresses'
import type { TabInfo } from '@shared/bridge/workspace'
import { clamp, type ByteRange } from '@shared/range'

const placeLimit = 200

/** What all views of one document share. Make it with `open`, which makes it reactive. */
export class OpenDocument {
  readonly id: number
  /** Unlike the tab's, it already counts the pending edits. */
  size: number
  /** Edits on their way to the main process. */
  pendingEdits = 0
  addresses = new Addresses()
  /** What the file's own text encoding was found to be. It is settled once, so that it holds still while typing. */
  detectedEncoding: string | null = null
  /** The one that last had the focus comes first. */
  views: readonly DocumentView[] = []
  /** How many parts of the window show it. */
  showings = 0
  readonly closing = new AbortController()
  sizeVersion = 0

  private constructor(public tab: TabInfo) {
    this.id = tab.id
    this.size = tab.size
  }

  static open(tab: TabInfo): OpenDocument {
    const document = shallowReactive(new OpenDocument(tab))
    document.views = [reactive(new DocumentView(document)) as DocumentView]
    return document
  }

  /** Where a result goes that is for the document, and for no view in particular. */
  get view(): DocumentView {
    return this.views[0]
  }

  get isShown(): boolean {
    return this.showings > 0
  }

  /** Changes with the document, its bytes and its parser: watch it to know when to read again. */
  get stamp(): string {
    return `${this.id} ${this.tab.version} ${this.tab.forcedParser ?? this.tab.templateKey}`
  }

  /** Takes the size that the main process reports, unless typing has already run ahead of it. */
  follow({ size, version }: { size: number; version: number }): void {
    if (this.pendingEdits > 0 || version < this.sizeVersion) return
    this.sizeVersion = version
    this.resize(size)
  }

  resize(size: number): void {
    if (size === this.size) return
    this.size = size
    for (const view of this.views) view.keepWithin()
  }
}

/** One place of the user's in a document. A grid draws it; anything may move it. */
export class DocumentView {
  /** From 0 to the size: the place after the last byte is where typing appends. */
  cursor = 0
  /** Never empty. */
  selection: ByteRange | null = null
  mode: 'overwrite' | 'insert' = 'overwrite'
  column: 'hex' | 'text' = 'hex'
  /** The user's choice for the text column. Null follows the file. */
  encoding: string | null = null
  /** The first byte on screen. Setting it scrolls. */
  topOffset = 0
  /** How many bytes fit on screen. The grid sets it. */
  visibleLength = 0
  /** Grows when the cursor should be scrolled into sight. */
  revealCount = 0
  /** Grows when its grid should take the keyboard. */
  focusCount = 0
  /** How many grids draw it. */
  grids = 0
  back: number[] = []
  forward: number[] = []

  constructor(readonly document: OpenDocument) {}

  get closing(): AbortController {
    return this.document.closing
  }

  get size(): number {
    return this.document.size
  }

  get addresses(): Addresses {
    return this.document.addresses
  }

  /** The byte that the user points at: a selection counts from its first byte, wherever its cursor is. */
  get start(): number {
    return this.selection?.offset ?? this.cursor
  }

  /** The selection, or the whole document without one. */
  get range(): ByteRange {
    return this.selection ?? { offset: 0, length: this.document.tab.size }
  }

  /** The encoding of the text column: the user's choice, or else the file's own. */
  get textEncoding(): string {
    const name = this.encoding ?? this.document.tab.charset ?? this.document.detectedEncoding ?? 'ascii'
    return isStateful(name) ? 'ascii' : name
  }

  /** Whether its cursor can be seen. Its document can be shown without that, as in Compare. */
  get isOnScreen(): boolean {
    return this.grids > 0
  }

  /** Gives what the grid calls when it goes. */
  addGrid(): () => void {
    this.grids++
    return () => void this.grids--
  }

  focus(): void {
    this.focusCount++
  }

  /** Jumps to a byte, and remembers the place it left. */
  goTo(offset: number): void {
    this.rememberPlace(offset)
    this.place(offset)
  }

  /** Jumps to a range and selects it. */
  select({ offset, length }: ByteRange): void {
    this.rememberPlace(offset)
    this.place(offset, { offset, length })
  }

  /** Moves without an entry in the history of places. */
  place(cursor: number, selection: ByteRange | null = null): void {
    this.cursor = cursor
    this.selection = selection
    this.keepWithin()
    this.revealCount++
  }

  keepWithin(): void {
    this.cursor = clamp(this.cursor, 0, this.size)
    if (!this.selection) return
    const { offset } = this.selection
    const length = Math.min(this.selection.length, this.size - offset)
    this.selection = length > 0 ? { offset, length } : null
  }

  travel(direction: 'back' | 'forward'): void {
    const offset = this[direction].pop()
    if (offset === undefined) return
    this[direction === 'back' ? 'forward' : 'back'].push(this.cursor)
    this.place(offset)
  }

  private rememberPlace(destination: number): void {
    if (destination === this.cursor) return
    if (this.back.push(this.cursor) > placeLimit) this.back.shift()
    this.forward = []
  }
}

function perOwner<Owner extends { closing: AbortController }, State>(
  make: (owner: Owner) => State,
): (owner: Owner) => State {
  const states = new WeakMap<Owner, State>()
  return (owner) => {
    if (!states.has(owner)) {
      const scope = effectScope(true)
      scope.run(() => states.set(owner, make(owner)))
      const { signal } = owner.closing
      if (signal.aborted) scope.stop()
      else signal.addEventListener('abort', () => scope.stop())
    }
    return states.get(owner) as State
  }
}

/**
 * State that each document has one of, made when it is first asked for. The watchers, listeners and `onScopeDispose`
 * callbacks of `make` last until the document closes, whoever asked.
 */
export const perDocument: <State>(
  make: (document: OpenDocument) => State,
) => (document: OpenDocument) => State = perOwner

/** The same, for what follows one cursor. */
export const perView: <State>(make: (view: DocumentView) => State) => (view: DocumentView) => State = perOwner
