import { formatSize, plural, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Json } from '@shared/structure'
import { Content } from '../../bytes/content'
import { inflateRange, openLimit, tooLargeToOpen } from '../../bytes/inflate'
import type { Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import { decoderFor, decodeTree, inputOf } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { chainLists, indexedList, listOf, once, type Field, type FieldList } from '../../structure/field-list'
import { inside, openAction } from '../../structure/inside'
import { offsetArgument } from '../../structure/operations'
import { derivedList } from '../../structure/placing'
import { PdfDocument } from './document'
import { decodedData, filtersOf, isPictureFilter } from './filters'
import { objectAt, pieceAt, startsRevision, textAt, type PdfObject, type Piece } from './pieces'
import { entryOf, Lexer, nameOf, stringText, typeOf, type Value } from './syntax'
import { streamLayout, tableRow } from './xref'

const longestString = 4096

function kindOf(value: Value | undefined): string | undefined {
  const names = [typeOf(value), nameOf(entryOf(value, 'Subtype'))].filter(Boolean)
  return printable(names.join(', ')) || undefined
}

/** An edit keeps the length, since every later object is found by its offset. */
function numberEditor(d: Decoder, range: ByteRange, text: string): Field['edit'] {
  return d.editor(range, text, (typed) => {
    if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(typed.trim()) || typed.trim().length > range.length)
      throw new UserError(`This must be a number of at most ${plural(range.length, 'character')}.`)
    return Buffer.from(typed.trim().padEnd(range.length))
  })
}

function factsOf(d: Decoder, value: Value): Partial<Field> {
  const type = value.kind
  const spelt = (): string => d.shownText(value, 'latin1').replace(/\s+/g, ' ')
  switch (value.kind) {
    case 'number':
      return { type, value: spelt(), raw: value.number, edit: numberEditor(d, value, spelt()) }
    case 'string': {
      if (value.length > longestString) return { type, value: formatSize(value.length) }
      const text = textAt(d, value.offset, value.length)
      const raw = stringText(text)
      const isBinary = text.startsWith('<') && !/^<feff/i.test(text) && /[^ -~]/.test(raw)
      return isBinary ? { type, value: spelt() } : { type, value: printable(raw), raw }
    }
    case 'array': {
      const { items } = value
      const fieldAt = (index: number): Field => valueField(d, String(index), items[index])
      const children = (): FieldList => indexedList(items.length, (index) => items[index].offset, fieldAt)
      const shown =
        value.length <= 60
          ? printable(textAt(d, value.offset, value.length).replace(/\s+/g, ' '))
          : plural(items.length, 'item')
      return { type, value: shown, ...(items.length > 0 && { children }) }
    }
    case 'dictionary': {
      const children = (): FieldList => listOf(entryFields(d, value))
      const { size } = value.entries
      return { type, value: kindOf(value) ?? plural(size, 'entry', 'entries'), ...(size > 0 && { children }) }
    }
    default:
      return { type, value: spelt() }
  }
}

const valueField = (d: Decoder, name: string, value: Value, start = value.offset): Field => ({
  name: printable(name) || '/',
  ...between(start, rangeEnd(value)),
  ...factsOf(d, value),
})

const entryFields = (d: Decoder, value: Value | undefined): Field[] =>
  value?.kind === 'dictionary'
    ? [...value.entries].map(([key, entry]) => valueField(d, key, entry.value, entry.start))
    : value
      ? [valueField(d, 'value', value)]
      : []

const rowTypes = { names: { 0: 'Free', 1: 'In use', 2: 'In an object stream' } }

function xrefRows(d: Decoder, { widths, runs }: NonNullable<ReturnType<typeof streamLayout>>): void {
  for (const [first, count] of runs)
    d.array(count, widths[0] + widths[1] + widths[2], (d, index) => {
      d.name = `Object ${first + index}`
      const type = widths[0] > 0 ? d.uint('type', widths[0], rowTypes) : 1
      const where = d.uint(['nextFree', 'offset', 'objectStream'][type] ?? 'value', widths[1])
      if (widths[2] > 0) d.uint(type === 2 ? 'index' : 'generation', widths[2])
      d.describe(() => ({ value: ['free', `at ${where}`, `in object ${where}`][type] }))
    })
}

function decodedFields(d: Decoder, document: PdfDocument, object: PdfObject): FieldList {
  const packed = typeOf(object.value) === 'ObjStm' ? document.unpack(object) : undefined
  const layout = typeOf(object.value) === 'XRef' ? streamLayout(object) : undefined
  const source = packed?.input.source ?? Content.fromBytes(decodedData(d, object, document.resolve))
  function contents(d: Decoder): void {
    if (layout) return xrefRows(d, layout)
    if (!packed)
      return /^[\t-\r -~]+$/.test(textAt(d, 0, 256)) ? void d.text('text') : inside(d, 'data', d.left, '')
    const offsets = [...packed.offsets].sort((a, b) => a[1] - b[1])
    d.text('index', offsets[0]?.[1] ?? d.left)
    for (const [index, [number, offset]] of offsets.entries()) {
      const value = new Lexer(d, offset).value()
      d.field(`Object ${number}`, (offsets[index + 1]?.[1] ?? d.limit) - offset, () =>
        value ? factsOf(d, value) : {},
      )
    }
  }
  return decodeTree(contents, source, d.control)
}

function streamData(d: Decoder, document: PdfDocument, object: PdfObject, data: ByteRange): void {
  const tabName = `object ${object.number}`
  const filters = filtersOf(object, document.resolve)
  const stored = openAction('Open as stored', data, tabName)
  if (document.isEncrypted && typeOf(object.value) !== 'XRef')
    return d.bytes('stream', data.length, () => ({ meaning: 'Encrypted', actions: [stored] }))
  if (filters.every(isPictureFilter)) return inside(d, 'stream', data.length, tabName, 'Open stream')
  const children = once(() => {
    try {
      return derivedList(decodedFields(d, document, object), 'stream', data)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      return listOf([{ name: 'data', ...data, value: formatSize(data.length), meaning: error.message }])
    }
  })
  const stream = { owner: 'pdf', name: 'decode', args: object.offset }
  d.bytes('stream', data.length, () => ({
    meaning: printable(filters.map(({ name }) => name).join(', ')),
    actions: [{ kind: 'open', label: 'Open decoded', stream, tabName }, stored],
    children,
  }))
}

function table(d: Decoder): void {
  const lexer = new Lexer(d, d.offset + 'xref'.length)
  const upTo = (lexer: Lexer, d: Decoder): number => Math.min(lexer.skipBlanks(), d.limit) - d.offset
  d.gapName = 'Unreadable data'
  d.field('keyword', upTo(lexer, d), () => ({ value: 'xref' }))
  while (d.left > 0) {
    lexer.at = d.offset
    const [first, count] = [lexer.integer(), lexer.integer()]
    if (first === undefined || count === undefined) return
    d.field('subsection', upTo(lexer, d), () => ({ value: `${plural(count, 'object')} from ${first}` }))
    d.repeat((d, index) => {
      const lexer = new Lexer(d, d.offset)
      const row = tableRow(lexer)
      if (!row) return 'none'
      d.field(`Object ${first + index}`, upTo(lexer, d), () => ({
        value: row.offset === undefined ? 'free' : `at ${row.offset}`,
        raw: row.offset,
        meaning: `generation ${row.generation}`,
      }))
    }, count)
  }
}

function showObject(d: Decoder, document: PdfDocument, object: PdfObject): void {
  const { number, generation, value, data, fault } = object
  // Keywords and white space get no fields, which would outnumber the entries.
  const children = once(() => {
    const entries = listOf(entryFields(d, value))
    if (!data) return entries
    const stream = decoderFor(d, data)
    stream.run((d) => streamData(d, document, object, data))
    return chainLists(entries, stream.toList())
  })
  d.field(`Object ${number}${generation ? `, generation ${generation}` : ''}`, object.length, () => ({
    children: value && children,
    value: value && factsOf(d, value).value,
    meaning:
      fault === 'cut'
        ? 'Cut'
        : fault === 'syntax'
          ? 'Damaged'
          : data && `Stream of ${formatSize(data.length)}`,
  }))
}

function showPiece(d: Decoder, document: PdfDocument, piece: Piece): void {
  const { length } = piece
  const line = (): Partial<Field> => ({
    value: printable(textAt(d, piece.offset, Math.min(length, 200)).trim()),
  })
  switch (piece.kind) {
    case 'object':
      return showObject(d, document, piece)
    case 'table':
      return d.part('Cross-reference table', length, table)
    case 'trailer':
    case 'startxref':
      return d.field(piece.kind === 'trailer' ? 'Trailer' : piece.kind, length, () =>
        piece.value ? factsOf(d, piece.value) : {},
      )
    case 'end':
      return d.field('End of revision', length, line)
    case 'comment':
      return d.field(piece.offset === 0 ? 'Header' : 'Comment', length, line)
    case 'junk':
      return d.bytes('Unreadable data', length)
  }
}

export function showPdf(d: Decoder, document: PdfDocument): void {
  d.gapName = 'Trailing data'
  d.repeatToEnd((d) => {
    const piece = pieceAt(d, d.offset, document.resolve)
    showPiece(d, document, piece)
    if (piece.kind !== 'end' || d.left === 0 || startsRevision(d, d.offset)) return
    if (![...document.xref().sections].some((offset) => offset >= d.offset)) return 'last'
  })
}

/** Takes the offset of an object. A damaged deflate stream gives what comes before the damage. */
export function openDecoded(source: Content, args: Json | undefined, sink: Sink, control: Control): void {
  const document = new PdfDocument(inputOf(source, control))
  const { input, resolve } = document
  const object = objectAt(input, offsetArgument(args, source.size), resolve)
  if (!object?.data) throw new UserError('There is no stream here in this version of the file.')
  const [filter, ...more] = filtersOf(object, resolve)
  if (filter?.name !== 'FlateDecode' || more.length > 0 || filter.parameter('Predictor', 1) > 1)
    return sink.write(decodedData(input, object, resolve))
  const { outcome, size } = inflateRange(input.reader, object.data, {
    limit: openLimit,
    control,
    sink,
    raw: false,
  })
  if (outcome === 'capped') throw tooLargeToOpen('This stream')
  if (outcome !== 'complete' && size === 0)
    throw new UserError('Nothing can be inflated: the stream is damaged from its start.')
}
