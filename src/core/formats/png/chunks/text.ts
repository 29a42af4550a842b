import { isUtf8 } from 'node:buffer'
import { deflateSync } from 'node:zlib'
import { formatSize } from '@shared/display'
import type { Decoder } from '../../../structure/decoder'
import { encodeChunk, rangeOf } from '../chunk'
import { openAction } from '../operation-names'
import { compressionMethod, metadataLimit, peekInflated } from './packed'
import { encodeText, encodingNames, excerpt, fitsLatin1, keyword, oneOf, string } from './values'
import type { ChunkContext, Definition, TextEncoding } from './values'

function body(
  d: Decoder,
  context: ChunkContext,
  title: string,
  encoding: TextEncoding,
  compressed: boolean,
): string | undefined {
  const { chunk } = context
  const limit = metadataLimit(d)
  const { bytes, whole } = compressed
    ? peekInflated(d, context, 'text')
    : { bytes: d.peek(limit), whole: d.left <= limit }
  d.skip(d.left)
  const range = d.last
  if (d.checking) {
    if (bytes.includes(0))
      d.error('zero', range, `${chunk.type}'s text should hold no zero byte, but it does.`)
    if (whole && encoding === 'utf8' && !isUtf8(bytes))
      d.error('utf8', range, `${chunk.type}'s text is not valid UTF-8.`)
    return undefined
  }

  const text = bytes.toString(encoding)
  const pack = (plain: Buffer): Buffer => (compressed ? deflateSync(plain) : plain)
  const edit = whole ? d.editor(range, text, (typed) => pack(encodeText(typed, encoding))) : undefined
  d.add({
    name: 'text',
    ...range,
    type: `${encodingNames[encoding]}${compressed ? ', zlib' : ''}`,
    value: excerpt(text),
    raw: whole ? text : undefined,
    meaning: compressed && whole ? `${formatSize(bytes.length)} inflated` : undefined,
    edit: edit && {
      text,
      apply(typed, control) {
        if (encoding === 'utf8' || fitsLatin1(typed)) return edit.apply(typed, control)
        // Only iTXt can hold these characters.
        const head = Buffer.concat([Buffer.from(title, 'latin1'), Buffer.of(0, Number(compressed), 0, 0, 0)])
        return [{ ...rangeOf(chunk), bytes: encodeChunk('iTXt', head, pack(encodeText(typed, 'utf8'))) }]
      },
    },
  })
  d.describe(() => ({
    actions: [openAction('Open Text', title || chunk.type, compressed ? 'inflated' : 'bytes', { ...range })],
  }))
  return `${excerpt(title, 79)}: ${excerpt(text, 80)}`
}

export const tEXt: Definition = (d, context) =>
  body(d, context, string(d, context.chunk, 'keyword', keyword), 'latin1', false)

export const zTXt: Definition = (d, context) => {
  const title = string(d, context.chunk, 'keyword', keyword)
  compressionMethod(d)
  return body(d, context, title, 'latin1', true)
}

const languageRule = (text: string): string | null =>
  /^([a-z\d]{1,8}(-[a-z\d]{1,8})*)?$/i.test(text) ? null : 'should be empty, or a tag such as en or pt-BR'

export const iTXt: Definition = (d, context) => {
  const { chunk } = context
  const title = string(d, chunk, 'keyword', keyword)
  const compressed = d.u8('compressionFlag', oneOf(['plain', 'compressed'])) === 1
  if (compressed) compressionMethod(d)
  else d.u8('compressionMethod', { unit: 'unused' })
  string(d, chunk, 'language', { rule: languageRule })
  string(d, chunk, 'translatedKeyword', { encoding: 'utf8' })
  return body(d, context, title, 'utf8', compressed)
}
