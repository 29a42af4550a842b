import { findEncoding } from '@shared/encodings'

/** A declared charset as the text column can use it, or nothing if it is unknown. */
export async function knownCharset(charset: string | null): Promise<string | undefined> {
  if (!charset) return undefined
  const listed = findEncoding(charset)?.id
  return listed ?? ((await import('@core/text/iconv')).iconv.encodingExists(charset) ? charset : undefined)
}
