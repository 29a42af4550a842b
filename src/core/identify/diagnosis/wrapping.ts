import { isUtf8 } from 'node:buffer'
import { formatOffset, hexBytes, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { rangeEnd } from '@shared/range'
import { chunksSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { kinds, type Kind } from '../carving/kinds'
import type { Probe } from '../../structure/format'
import { askFileType } from '../sniffing/ask-file-type'
import { byteOrderMark, readsAsText } from '../sniffing/unicode'
import { headerSize, recordOffset, recordsStart } from '../../formats/stl/binary/records'
import { zipExtent } from '../../formats/zip/extent'
import type { Mangling, Undo } from './mangling'

const prefixed = (before: number, what: string): Mangling => ({
  kind: 'wrapped',
  before,
  after: 0,
  label: `given ${what} in front`,
})

/** Prefixes that say what they are: a byte-order mark, HTTP headers, or the envelope of an upload. */
export function suspectHeaders({ head, tail }: Probe): Mangling[] {
  const mark = byteOrderMark(head)
  if (mark) return [prefixed(mark.bomLength, 'a byte-order mark')]
  const text = head.toString('latin1')
  const headers =
    /^(?:(?:HTTP\/[\d.]+ \d{3}|(?:POST|PUT) \S+ HTTP\/|Content-\w+:).*\r?\n(?:.+\r?\n)*\r?\n)+/i.exec(
      text,
    )?.[0]
  if (headers) {
    const isChunked =
      /^Transfer-Encoding:.*chunked/im.test(headers) &&
      /^[\da-f]{1,12}(;.*)?\r\n/i.test(text.slice(headers.length))
    const before = headers.length
    return [
      isChunked
        ? { kind: 'chunked', before, label: 'saved with its HTTP header and chunk sizes' }
        : prefixed(before, 'an HTTP header'),
    ]
  }
  const [part, boundary] = /^(--.{1,70})\r\n(?:Content-.+\r\n)+\r\n/i.exec(text) ?? []
  const closing = part ? tail.toString('latin1').lastIndexOf(`\r\n${boundary}--`) : -1
  // With a second part, there is more to the upload than the file.
  if (!part || closing < 0 || [head, tail].some((bytes) => bytes.includes(`\r\n${boundary}\r\n`))) return []
  return [
    {
      kind: 'wrapped',
      before: part.length,
      after: tail.length - closing,
      label: 'saved with the envelope of its upload',
    },
  ]
}

const longestStray = 64
/** A server's warning can be printed in front of a download. */
const longestStrayText = 4096
const longestUnparsedStray = 16
const longestTrailer = 64

/** Where a known file starts, and its length if that is known. */
interface Held {
  offset: number
  length?: number
}

async function startsWholeFile(source: Content, head: Buffer, control: Control): Promise<Held | null> {
  const couldBeStray = (length: number): boolean =>
    length <= longestStray || readsAsText(head.toString('latin1', 0, length))
  const zipStart: Kind = {
    signature: 'PK\x03\x04',
    confirm: async (_: Content, offset: number) => {
      const length = zipExtent(source.slice({ offset, length: source.size }), control)
      return length === null ? null : { offset, length }
    },
  }
  const starts = [zipStart, ...kinds.filter(({ signature }) => !signature.startsWith('PK'))]
    .map((kind) => ({
      kind,
      offset: head.subarray(0, longestStrayText).indexOf(kind.signature, 0, 'latin1'),
    }))
    .filter(({ kind, offset }) => offset > 0 && couldBeStray(offset - (kind.depth ?? 0)))
    .sort((a, b) => a.offset - b.offset)
  for (const { kind, offset } of starts) {
    const range = await kind.confirm(source, offset, control)
    // A signature need not be at a file's start, as an MP4's is not.
    if (range?.offset === 0) return null
    if (range && !couldBeStray(range.offset)) continue
    // A file with much behind it is embedded, not mangled. A long signature convinces even before damage.
    if (range ? source.size - rangeEnd(range) <= longestTrailer : kind.signature.length >= 8)
      return range ?? { offset }
  }
  return null
}

/** A binary STL has no signature, but a count that fits the size to the byte does as well. */
function startsBinaryStl({ head, size }: Probe): Held | null {
  // A header that opens with a word has grown within, and cutting its start would not give the original.
  if (/^[!-~]/.test(head.toString('latin1', 0, 1))) return null
  for (let offset = 1; offset <= longestStray && offset + recordsStart < head.length; offset++)
    if (size - offset === recordOffset(head.readUInt32LE(offset + headerSize)))
      return { offset, length: size - offset }
  return null
}

async function startsSignature(head: Buffer): Promise<Held | null> {
  for (let offset = 1; offset <= longestUnparsedStray; offset++) {
    const format = (await askFileType(head.subarray(offset)))?.format
    // Only those that we cannot parse, and whose signatures are more than zeros and a byte or two.
    const isTelling =
      format &&
      !format.weak &&
      !format.text &&
      !/^(mpg|eot|jpg|gif|gz|pdf|zip|elf|png|apng|wav|avi|webp)$/.test(format.extension)
    if (isTelling) return { offset }
  }
  return null
}

/** Every number that the bytes in front may hold, as a field, a varint or digits, and where it ends. */
function* numbersIn(prefix: Buffer): Generator<{ value: number; end: number; width: number }> {
  for (let end = 1; end <= Math.min(prefix.length, longestStray); end++) {
    for (let width = 1; width <= Math.min(end, 4); width++) {
      const field = prefix.subarray(end - width, end)
      yield { value: field.readUIntBE(0, width), end, width }
      yield { value: field.readUIntLE(0, width), end, width }
      if (field.every((byte, index) => byte >= 0x80 === index < width - 1))
        yield { value: field.reduceRight((value, byte) => 128 * value + (byte & 0x7f), 0), end, width }
    }
  }
  for (const { 0: digits, index } of prefix.toString('latin1').matchAll(/\d{2,}/g))
    yield { value: Number(digits), end: index + digits.length, width: digits.length }
}

/** Whether the bytes in front give the length of what they hold, or of the whole. Stray bytes do not know it. */
function statesLength(prefix: Buffer, size: number, length?: number): boolean {
  const rest = size - prefix.length
  return [...numbersIn(prefix)].some(({ value, end, width }) => {
    const isLast = end === prefix.length
    // A short field would match by chance, unless it stands right before what it measures.
    if (width === 1 && !isLast) return false
    if ([length ?? rest, rest, size - end, size - end + width, size].includes(value)) return true
    const isRough = length === undefined && (isLast ? width > 1 : width > 3)
    return isRough && value < rest && value >= (isLast && width > 3 ? 16 : rest - longestTrailer)
  })
}

/** Whether what surrounds a known file is the frame of a container, such as a pickle, and so belongs there. */
function isContainer({ head, tail, size }: Probe, { offset, length }: Held): boolean {
  const prefix = head.subarray(0, offset)
  if (statesLength(prefix, size, length)) return true
  const front = prefix.toString('latin1')
  const behind = tail.toString('latin1', tail.length - (size - offset - (length ?? size - offset)))
  // What a server prints around a download is text on both sides.
  if (readsAsText(front) && isUtf8(prefix)) return !readsAsText(behind.replace(/\0+$/, ''))
  const hasFields = /^[^]?[a-z]{3}|[^\0]\0\0|\0\0[^\0]/i.test(front)
  return hasFields || /[^\s\0]/.test(behind)
}

export async function suspectStrayBytes(
  source: Content,
  probe: Probe,
  control: Control,
): Promise<Mangling[]> {
  const { head } = probe
  // A script in front of an archive is how it installs or starts itself.
  if (head.toString('latin1', 0, 2) === '#!') return []
  const held =
    (await startsWholeFile(source, head, control)) ?? startsBinaryStl(probe) ?? (await startsSignature(head))
  if (!held || isContainer(probe, held)) return []
  const before = held.offset
  return [
    prefixed(
      before,
      plural(before, 'stray byte') + (before <= 8 ? ` (${hexBytes(head.subarray(0, before))})` : ''),
    ),
  ]
}

export const undoWrapping: Undo<'wrapped'> = (source, sink, control, { before, after }) => {
  for (const { bytes, offset } of chunksSync(
    source,
    { offset: before, length: source.size - before - after },
    64 * 1024,
  )) {
    control.progress(offset, source.size)
    sink.write(bytes)
  }
}

export const undoChunking: Undo<'chunked'> = (source, sink, control, { before }) => {
  const reader = new SourceReader(source)
  for (let at = before; at < source.size;) {
    control.progress(at, source.size)
    const [line, digits] =
      /^([\da-f]{1,12})(?:;.*)?\r\n/i.exec(reader.bytes(at, 256).toString('latin1')) ?? []
    if (!line) throw new UserError(`there is no chunk size at ${formatOffset(at)}.`)
    const range = { offset: at + line.length, length: parseInt(digits, 16) }
    if (range.length === 0) return
    for (const { bytes } of chunksSync(source, range)) sink.write(bytes)
    at = range.offset + range.length + 2
  }
}
