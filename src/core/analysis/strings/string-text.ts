import { StringDecoder } from 'node:string_decoder'
import type { Hit, StringEncoding } from '@shared/analysis/queries'
import type { SourceWindow } from '../source-window'

const pieceLength = 64 * 1024

export function decodeString(bytes: Buffer, encoding: StringEncoding | undefined): string {
  if (encoding === 'utf-16be') return Buffer.from(bytes).swap16().toString('utf16le')
  return bytes.toString(encoding === 'ascii' ? 'latin1' : encoding)
}

/** A string of any length, in pieces that end between characters. */
export function* stringPieces({ offset, length, encoding }: Hit, window: SourceWindow): Generator<string> {
  const utf8 = encoding === 'utf-8' && length > pieceLength ? new StringDecoder('utf8') : null
  for (let done = 0; done < length; done += pieceLength) {
    const bytes = window.bytes(offset + done, Math.min(pieceLength, length - done))
    yield utf8 ? utf8.write(bytes) : decodeString(bytes, encoding)
  }
}
