import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Input } from '../../structure/scope'
import { findNext } from '../../structure/search'
import { entryOf, Lexer, numberOf, type Value } from './syntax'

// What stands at the top level of a PDF. Each piece takes the white space after it.

export interface PdfObject extends ByteRange {
  kind: 'object'
  number: number
  generation: number
  value?: Value
  data?: ByteRange
  /** The stream's end had to be searched for, as its Length does not lead there. */
  isSearched?: boolean
  fault?: 'cut' | 'syntax' | 'limit' | 'unclosed'
}

export type Piece =
  | PdfObject
  | (ByteRange &
      (
        | { kind: 'table' | 'end' | 'comment' | 'junk' }
        | { kind: 'trailer' | 'startxref'; value: Value | undefined }
      ))

export type Resolve = (value: Value | undefined) => Value | undefined

export const textAt = ({ reader }: Input, offset: number, length: number): string =>
  reader.bytes(offset, length).toString('latin1')

const pieceStart = /(?<!\d)\d{1,10}\s{1,4}\d{1,5}\s{1,4}obj|startxref|(?<![a-z])xref|trailer|%%EOF/g

/** Where the next piece seems to start, or else the end of the file. */
function nextPiece(input: Input, from: number): number {
  const { size } = input.source
  for (let at = from, step = 512; at < size; at += step, step = Math.min(4 * step, 1 << 20)) {
    input.control.checkCancelled()
    pieceStart.lastIndex = 1
    const match = pieceStart.exec(textAt(input, at - 1, step + 32))
    if (match && match.index <= step) return at - 1 + match.index
  }
  return size
}

/** Reads "12 0 obj". */
export function objectHeader(lexer: Lexer): { number: number; generation: number } | undefined {
  const [number, generation] = [lexer.integer(), lexer.integer()]
  return number !== undefined && generation !== undefined && lexer.accept('obj')
    ? { number, generation }
    : undefined
}

function readStream(input: Input, lexer: Lexer, object: PdfObject, resolve: Resolve): void {
  const start = lexer.at + (/^ *(\r\n|\n|\r)/.exec(textAt(input, lexer.at, 8))?.[0].length ?? 0)
  const length = numberOf(resolve(entryOf(object.value, 'Length'))) ?? -1
  const closing =
    Number.isInteger(length) && length >= 0 && /^[\s\0]*endstream/.exec(textAt(input, start + length, 64))
  if (closing) {
    object.data = { offset: start, length }
    lexer.at = start + length + closing[0].length
    return
  }
  object.isSearched = true
  const found = findNext(input.reader, 'endstream', start, input.control)
  if (found < 0) {
    object.data = between(start, (lexer.at = input.source.size))
    object.fault = 'cut'
    return
  }
  const lineEnd = /\r?\n$|\r$/.exec(textAt(input, found - 2, 2))?.[0].length ?? 0
  object.data = between(start, Math.max(start, found - lineEnd))
  lexer.at = found + 'endstream'.length
}

export function objectAt(input: Input, offset: number, resolve: Resolve): PdfObject | undefined {
  const lexer = new Lexer(input, offset)
  const header = objectHeader(lexer)
  if (!header) return undefined
  const object: PdfObject = { kind: 'object', ...header, offset, length: 0 }
  const body = lexer.at
  if (!lexer.accept('endobj')) {
    object.value = lexer.value()
    if (object.value?.kind === 'dictionary' && lexer.accept('stream'))
      readStream(input, lexer, object, resolve)
    const valueEnd = object.value ? lexer.at : body
    if (!object.value || !lexer.accept('endobj')) {
      const next = nextPiece(input, valueEnd)
      const isUnclosed = object.value && next <= lexer.at
      if (next === input.source.size) object.fault = 'cut'
      else object.fault = lexer.isPastLimit ? 'limit' : isUnclosed ? 'unclosed' : 'syntax'
      lexer.at = next
    }
  }
  object.length = lexer.skipBlanks() - offset
  return object
}

export function pieceAt(input: Input, offset: number, resolve: Resolve): Piece {
  const lexer = new Lexer(input, offset)
  const range = (): ByteRange => between(offset, lexer.skipBlanks())
  if (lexer.byte === 0x25) {
    if (textAt(input, offset, 5) === '%%EOF') {
      lexer.at += 5
      return { kind: 'end', ...range() }
    }
    lexer.skipLine()
    return { kind: 'comment', ...range() }
  }
  for (const kind of ['trailer', 'startxref'] as const) {
    if (!lexer.accept(kind)) continue
    const body = lexer.at
    const value = lexer.value()
    if (!value) lexer.at = nextPiece(input, body)
    return { kind, value, ...range() }
  }
  if (lexer.accept('xref')) return { kind: 'table', ...between(offset, nextPiece(input, lexer.at)) }
  return (
    objectAt(input, offset, resolve) ?? { kind: 'junk', ...between(offset, nextPiece(input, offset + 1)) }
  )
}

export function* piecesOf(input: Input, resolve: Resolve): Generator<Piece> {
  for (let at = 0; at < input.source.size;) {
    input.control.progress(at, input.source.size)
    const piece = pieceAt(input, at, resolve)
    yield piece
    at = rangeEnd(piece)
  }
}

/** Whether another revision starts at `offset`, which follows a %%EOF. Anything else there is trailing data. */
export function startsRevision(input: Input, offset: number): boolean {
  const lexer = new Lexer(input, offset)
  return lexer.accept('xref') || lexer.accept('startxref') || objectHeader(lexer) !== undefined
}
