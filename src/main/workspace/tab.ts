import type { Content, Splice } from '@core/bytes/content'
import { Document, type EditOptions } from '@core/bytes/document'
import type { Subject } from '@core/formats/inspection/inspect'
import type { Origin, TabInfo } from '@shared/bridge/workspace'
import { UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'

export interface TabOptions {
  name: string
  content: Content
  path?: string
  origin?: Origin
  charset?: string
  /** The bytes exist nowhere else, as with a paste or an import, so closing the tab would lose them. */
  unsaved?: boolean
}

let nextId = 1

/** An open document, and what the app knows about it. */
export class Tab {
  readonly id = nextId++
  readonly document: Document
  name: string
  path: string | null
  origin: Origin | null
  charset: string | null
  readOnly = false
  forcedParser: string | null = null

  constructor({ name, content, path, origin, charset, unsaved }: TabOptions) {
    this.document = new Document(content)
    if (unsaved) this.document.markUnsaved()
    this.name = name
    this.path = path ?? null
    this.origin = origin ?? null
    this.charset = charset ?? null
  }

  /** A snapshot: later edits do not change it. */
  get content(): Content {
    return this.document.content
  }

  get subject(): Subject {
    return { source: this.content, parser: this.forcedParser ?? undefined, fileName: this.path ?? undefined }
  }

  /** The bytes of a range that the renderer named. */
  slice(range: ByteRange): Content {
    this.expectWithin(range)
    return this.content.slice(range)
  }

  /** One undo step. Give `basedOn` if the splices were worked out from a snapshot while the user could type on. */
  edit(splices: readonly Splice[], options: EditOptions & { basedOn?: Content }): void {
    this.expectEditable(options.basedOn)
    for (const splice of splices) this.expectWithin(splice)
    this.document.edit(splices, options)
  }

  expectEditable(basedOn = this.content): void {
    if (this.readOnly) throw new UserError(`${this.name} is read-only.`)
    if (basedOn !== this.content)
      throw new UserError(`${this.name} was edited meanwhile, so nothing was changed. Try again.`)
  }

  info(): TabInfo {
    const { id, name, path, origin, charset, readOnly, forcedParser } = this
    const { version, isDirty: dirty, undoLabel, redoLabel } = this.document
    return {
      id,
      name,
      path,
      size: this.content.size,
      version,
      dirty,
      readOnly,
      undoLabel,
      redoLabel,
      origin,
      forcedParser,
      charset,
    }
  }

  private expectWithin(range: ByteRange): void {
    if (rangeEnd(range) > this.content.size)
      throw new UserError(`That range goes past the end of ${this.name}.`)
  }
}
