import type { ExportOptions, FormInfo } from '@shared/forms'
import type { Identity, Parser } from '@shared/structure'
import type { Content } from '../bytes/content'
import type { ByteWriter, Sink } from '../bytes/sink'
import type { Control } from '../jobs/job'
import type { MaybePromise } from '../structure/format'
import type { Scanner } from './streams/scanner'

/** The user's options over the form's defaults. Only those that the form lists are sure to be there. */
export interface EncodeOptions extends Required<ExportOptions> {
  /** About how many bytes to read at a time. The output does not depend on it. */
  blockSize: number
  /** The parser that the user has forced on the document. */
  parser?: Parser
  /** Tells the user something about the output, such as that bytes were left over. */
  note(text: string): void
}

/**
 * One form that bytes can be written in. Any `*.codec.ts` file under src/core gives one, or an array of them, as
 * its default export. All of it runs inside jobs, so reads may block.
 */
export interface Codec extends FormInfo {
  /** Offers the form only for bytes that this format parses, such as "stl". */
  parser?: string
  /**
   * Streams `source` to `sink`. The preview stops it early by throwing from `sink` or `control`, and estimates the
   * whole size from the last progress.
   */
  encode(source: Content, sink: Sink, control: Control, options: EncodeOptions): MaybePromise<void>
  /** The exact size of the output, where that is known without encoding. */
  size?(source: Content, options: EncodeOptions): MaybePromise<number>
  /** Reads the form back. Forms that look alike share one. */
  reader?: Reader
}

/** How well a text fits a form. The best fit is taken, even if the text then proves faulty. */
export const fit = {
  /** Lines that announce the form, whatever stands around them. */
  announced: 6,
  /** A mark that no other form has, such as "data:". */
  marked: 5,
  /** Lines that start with offsets. */
  lined: 4.5,
  /** The form's own punctuation, such as brackets. */
  shaped: 4,
  /** Escapes of bytes, which other forms have too. */
  escaped: 3.5,
  /** Nothing but the form's characters, in an alphabet that chance would not keep to. */
  narrow: 3,
  /** As `narrow` but for a few characters, which are more likely slips than another form. */
  nearly: 2,
  /** Characters that much other text has too. */
  broad: 1,
  /** Only for want of anything better. */
  weak: 0,
} as const

export interface Recognition {
  fit: number
  /** More exact than the reader's own label. */
  label?: string
}

/** What the user may say about a text. Each reader takes what concerns it. */
export interface ReadOptions {
  /** For the form "text": the encoding of the bytes that it gives. */
  encoding?: string
  /** For a dump of words: the order of their bytes. Left out, the dump must tell. */
  byteOrder?: 'little' | 'big'
}

export interface Reader {
  /** Also a FORM of the command line. */
  id: string
  /** In running text. */
  label: string
  /** Judges the start of a text, which has no blank space at either end. */
  recognise(sample: string): Recognition | null
  /** Reads all of `text`, or stops through `text.fail`. */
  decode(text: Scanner, out: ByteWriter, options: ReadOptions): MaybePromise<void>
}

/** Identifies within the running job. The detectors load late, since most forms never need them. */
export const identifyHere = async (source: Content): Promise<Identity> =>
  (await import('../identify/sniffing/identify')).identifySource(source)
