import type { ExportOptions, FormInfo } from '@shared/forms'
import type { Content } from '../bytes/content'
import type { Sink } from '../bytes/sink'
import type { MaybePromise } from '../formats/format'
import type { Control } from '../jobs/job'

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
  encode(source: Content, sink: Sink, control: Control, options: ExportOptions): MaybePromise<void>
  /** The exact size of the output, where that is known without encoding. */
  size?(source: Content, options: ExportOptions): number
}
