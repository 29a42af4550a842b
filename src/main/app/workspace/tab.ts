import { Content, type Splice } from '@core/bytes/content'
import type { EditOptions } from '@core/bytes/document'
import { FileBacking } from '@core/files/file-backing'
import { fileChangedCode } from '@core/files/file-errors'
import { FileDocument } from '@core/files/standing/file-document'
import type { Subject } from '@core/inspection/inspect'
import type { Parsed } from '@core/structure/tree/tree'
import type { Place } from '@shared/bridge/saving'
import type { Origin, TabInfo } from '@shared/bridge/workspace'
import { CancelledError, errorCode, UserError } from '@shared/errors'
import { rangeEnd, type ByteRange } from '@shared/range'
import { parserKey } from '@shared/structure'
import { templateParserName, type TemplateParser } from '@shared/templates'

export interface TabOptions {
  name: string
  content: Content
  origin?: Origin
  charset?: string
  /** The bytes exist nowhere else, as with a paste or an import, so closing the tab would lose them. */
  unsaved?: boolean
}

let nextId = 1

/** An open document, and what the app knows about it. */
export class Tab extends FileDocument {
  readonly id = nextId++
  origin: Origin | null
  charset: string | null
  forcedParser: string | null = null
  /** Parses the tab, unless a built-in parser is forced. */
  template: TemplateParser | null = null
  /** Where the user last was, for a page that starts afresh. */
  place: Place | null = null

  constructor({ name, content, origin, charset, unsaved }: TabOptions) {
    super(name, content)
    if (unsaved) this.document.markUnsaved()
    this.origin = origin ?? null
    this.charset = charset ?? null
  }

  get subject(): Subject {
    const parser = this.forcedParser ?? this.template ?? undefined
    return { source: this.content, parser, fileName: this.path ?? undefined }
  }

  /** The bytes, with the parser that the window knows by that name. */
  parsedBy(name: string): Parsed {
    if (name !== templateParserName) return { source: this.content, parser: name }
    if (!this.template) throw new CancelledError()
    return { source: this.content, parser: this.template }
  }

  /** Reads for the screen alone. An unedited tab whose file has changed shows the new bytes until it is reloaded. */
  async forDisplay<Result>(read: (content: Content) => Promise<Result>): Promise<Result> {
    try {
      return await read(this.content)
    } catch (error) {
      const version = this.file?.version
      if (errorCode(error) !== fileChangedCode || this.document.isDirty || !version) throw error
      return read(Content.of(new FileBacking({ ...version.description, guarded: undefined })))
    }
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
    const {
      id,
      name,
      path,
      origin,
      charset,
      readOnly,
      forcedParser,
      disk,
      recovered,
      laidOver,
      saveProgress,
    } = this
    const { version, isDirty: dirty, undoLabel, redoLabel } = this.document
    return {
      id,
      name,
      path,
      size: this.content.size,
      savedSize: this.document.baseline[0].size,
      version,
      dirty,
      readOnly,
      undoLabel,
      redoLabel,
      origin,
      forcedParser,
      templateKey: this.template && parserKey(this.template),
      charset,
      disk,
      recovered: recovered && dirty,
      laidOver: dirty ? laidOver : null,
      saveProgress,
    }
  }

  private expectWithin(range: ByteRange): void {
    if (rangeEnd(range) > this.content.size)
      throw new UserError(`That range goes past the end of ${this.name}.`)
  }
}
