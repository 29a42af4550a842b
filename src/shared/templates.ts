import type { ByteRange } from './range'

/** The text of one `.ksy` file. */
export interface TemplateText {
  /** Its path, or `library:<id>` for one that is shipped. Text that was never saved has none. */
  file?: string
  text: string
  /** Which text each of its imports names: 0 is the template itself, and 1 the first of its `imports`. */
  links: Record<string, number>
}

/** A template with all that it needs, so that no thread has to read a file to apply it. */
export interface TemplateParser extends TemplateText {
  /** Its `meta/id`. */
  id: string
  /** Of all its texts. */
  hash: string
  imports: TemplateText[]
  /** The part of the file that it applies to, if not all. */
  range?: ByteRange
}

/** How the window names a tab's template as a parser. Its own id could be that of a built-in one. */
export const templateParserName = 'template'

/** A template verifies no checksum and skips data, so its silence must not pass for a full check. */
export const templateCaveat = 'Only what the template reads was checked.'

/** Lines and columns count from 1. `file` is set if the fault lies in an import. */
export interface TemplateFault {
  message: string
  line: number
  column: number
  file?: string
}

export interface TemplateEntry {
  id: string
  title: string
  /** In lower case, without dots. */
  extensions: string[]
  /** Null for one that is shipped. */
  path: string | null
}

/** A file, an id in the library, or unsaved text with the folder that its imports start from. */
export type TemplateOrigin = { file: string } | { id: string } | { text: string; folder?: string }

export interface TemplateMatches {
  /** The best is first. It is applied when no built-in parser fits. */
  bySignature: TemplateEntry[]
  /** These are only offered. */
  byExtension: TemplateEntry[]
}

export const faultText = ({ message, line, column, file }: TemplateFault, main = 'template'): string =>
  `${file ?? main}:${line}:${column}: ${message}`
