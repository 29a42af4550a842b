import { isUtf8 } from 'node:buffer'
import { deflateSync } from 'node:zlib'
import { formatSize } from '@shared/display'
import { encodeChunk, rangeOf } from '../chunk'
import { openAction } from '../operation-names'
import {
  encodeText,
  encodingNames,
  excerpt,
  fitsLatin1,
  keywordRule,
  type ChunkReader,
  type Definition,
  type TextEncoding,
} from './chunk-reader'
import { compressionMethod, metadataLimit, peekInflated } from './packed'

function readText(
  read: ChunkReader,
  keyword: string,
  encoding: TextEncoding,
  compressed: boolean,
): string | undefined {
  const { chunk } = read
  const limit = metadataLimit(read)
  const { bytes, whole } = compressed
    ? peekInflated(read, 'text')
    : { bytes: read.peek(limit), whole: read.left <= limit }
  const field = read.take('text', read.left, {
    type: `${encodingNames[encoding]}${compressed ? ', zlib' : ''}`,
  })
  if (read.checking) {
    if (bytes.includes(0))
      read.fault('zero', `${chunk.type}'s text should hold no zero byte, but it does.`, field)
    if (whole && encoding === 'utf8' && !isUtf8(bytes))
      read.fault('utf8', `${chunk.type}'s text is not valid UTF-8.`, field)
    return undefined
  }

  const text = bytes.toString(encoding)
  const pack = (plain: Buffer): Buffer => (compressed ? deflateSync(plain) : plain)
  field.value = excerpt(text)
  if (compressed && whole) field.meaning = `${formatSize(bytes.length)} inflated`
  read.actions.push(
    openAction('Open Text', keyword || chunk.type, compressed ? 'inflated' : 'bytes', { ...rangeOf(field) }),
  )
  const edit = whole ? read.editor(field, text, (typed) => pack(encodeText(typed, encoding))) : undefined
  field.edit = edit && {
    text,
    apply(typed, control) {
      if (encoding === 'utf8' || fitsLatin1(typed)) return edit.apply(typed, control)
      // Only iTXt can hold these characters.
      const head = Buffer.concat([Buffer.from(keyword, 'latin1'), Buffer.of(0, Number(compressed), 0, 0, 0)])
      return [{ ...rangeOf(chunk), bytes: encodeChunk('iTXt', head, pack(encodeText(typed, 'utf8'))) }]
    },
  }
  return `${excerpt(keyword, 79)}: ${excerpt(text, 80)}`
}

const readKeyword = (read: ChunkReader): string => read.string('keyword', { rule: keywordRule })

export const tEXt: Definition = (read) => readText(read, readKeyword(read), 'latin1', false)

export const zTXt: Definition = (read) => {
  const keyword = readKeyword(read)
  compressionMethod(read)
  return readText(read, keyword, 'latin1', true)
}

const languageRule = (text: string): string | null =>
  /^([a-z\d]{1,8}(-[a-z\d]{1,8})*)?$/i.test(text) ? null : 'should be empty, or a tag such as en or pt-BR'

export const iTXt: Definition = (read) => {
  const keyword = readKeyword(read)
  const compressed = read.integer('compressionFlag', 'u8', { names: { 0: 'plain', 1: 'compressed' } }) === 1
  if (compressed) compressionMethod(read)
  else read.integer('compressionMethod', 'u8', { meaning: () => 'unused' })
  read.string('language', { rule: languageRule })
  read.string('translatedKeyword', { encoding: 'utf8' })
  return readText(read, keyword, 'utf8', compressed)
}
