import { hexDigits } from './display'
import { safeFileName } from './file-names'
import type { ByteRange } from './range'

/** A file inside a document. */
export interface Embedded extends ByteRange {
  name: string
  mime: string
  extension: string
}

export type Extractable = Pick<Embedded, 'offset' | 'length' | 'extension'>

/** A scan stops after this many files. */
export const embeddedLimit = 100_000

/** Made from the offset and our own extension, so nothing in the document chooses it. */
export const embeddedFileName = ({ offset, extension }: Extractable): string =>
  safeFileName(`${hexDigits(offset, 8)}.${extension}`)

/** An archive is confirmed at its end, after what it holds, so results need sorting. */
export const byPlace = (a: ByteRange, b: ByteRange): number => a.offset - b.offset || b.length - a.length
