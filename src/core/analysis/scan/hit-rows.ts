import type { Hit, HitRow, Query } from '@shared/analysis/queries'
import { hexDigits, printable } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { SourceWindow } from '../source-window'
import { decodeString } from '../strings/string-text'

const hexLimit = 16
const textLimit = 512
/** A whole number of characters in UTF-16 and UTF-32 too. */
const contextLength = 16
const hexOf = Array.from({ length: 256 }, (_, byte) => hexDigits(byte, 2))

/** Like `printable`, but for bytes whose encoding nobody has named. */
const asAscii = (bytes: Buffer): string => bytes.toString('latin1').replace(/[^ -~]/g, '.')

async function decoderFor(query: Query): Promise<(bytes: Buffer, hit: Hit) => string> {
  if (query.kind === 'strings')
    return (bytes, hit) => printable(decodeString(bytes, hit.encoding).replaceAll('\t', ' '))
  if (query.kind !== 'text') return asAscii
  const { iconv } = await import('../../text/iconv')
  return (bytes) => printable(iconv.decode(bytes, query.encoding))
}

export async function hitDescriber(
  query: Query,
  window: SourceWindow,
  withContext = false,
): Promise<(hit: Hit) => HitRow> {
  const decode = await decoderFor(query)
  const aside = (offset: number, length: number, hit: Hit): string =>
    decode(window.bytes(offset, length), hit).replace(/\\x[\dA-F]{2}|\ufffd/g, '.')
  function contextOf(hit: Hit): HitRow['context'] {
    const length = Math.min(hit.offset, contextLength)
    return {
      before: aside(hit.offset - length, length, hit),
      after: aside(rangeEnd(hit), 2 * contextLength, hit),
    }
  }
  return (hit) => {
    const { offset, length, encoding } = hit
    const bytes = window.bytes(offset, Math.min(length, textLimit))
    let hex = hexOf[bytes[0]]
    for (let index = 1; index < Math.min(length, hexLimit); index++) hex += ` ${hexOf[bytes[index]]}`
    const text = decode(bytes, hit)
    return {
      offset,
      length,
      encoding,
      context: withContext ? contextOf(hit) : undefined,
      hex: length > hexLimit ? `${hex} …` : hex,
      text: length > textLimit ? `${text.replace(/\ufffd$/, '')}…` : text,
    }
  }
}
