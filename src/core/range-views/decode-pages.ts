import { textPageSize } from '@shared/bridge/range-views'
import { readBytesSync, type ByteSource } from '../bytes/byte-source'
import { blockDecoder } from '../codecs/streams/block-decoder'

/**
 * The text of each page from `first` on. A character at the boundary belongs to the later page, so the pages
 * join to the whole text. The page before the first is decoded too, which brings the decoder into step.
 */
export function* decodePages(source: ByteSource, encoding: string, first: number): Generator<string, void> {
  const decoder = blockDecoder(encoding, { stripBOM: first <= 1 })
  let heldBack = ''
  for (let page = Math.max(0, first - 1); page * textPageSize < source.size; page++) {
    let text = heldBack + decoder.write(readBytesSync(source, page * textPageSize, textPageSize))
    const isLast = (page + 1) * textPageSize >= source.size
    if (isLast) text += decoder.end()
    // Neither a surrogate pair nor a CRLF is parted.
    heldBack = !isLast && /[\r\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
    if (page >= first) yield text.slice(0, text.length - heldBack.length)
  }
}
