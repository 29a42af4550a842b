import { formatCount, formatOffset } from '@shared/display'
import { UserError } from '@shared/errors'
import { between, type ByteRange } from '@shared/range'
import type { Input } from '../../structure/scope'
import { decodedData, Undecodable } from './filters'
import { objectAt, textAt, type PdfObject } from './pieces'
import { entryOf, itemsOf, Lexer, numberOf, typeOf, type Value } from './syntax'

/** An object lies at an `offset` or within the object stream `container`. With neither, it is free. */
export interface Place {
  generation: number
  offset?: number
  container?: number
}

export interface Xref {
  /** By object number, as the newest revision has them. */
  places: Map<number, Place>
  trailer?: Value
  /** Where each section of the chain starts. */
  sections: Set<number>
  /** Why the chain could not be read to its end. */
  fault?: { range: ByteRange; message: string; isOurLimit?: boolean }
}

export const objectLimit = 2_000_000
const tailSize = 64 * 1024

type Add = (number: number, place: Place) => void

/** Reads a row of a table, such as "0000000017 00000 n". */
export function tableRow(lexer: Lexer): Place | undefined {
  const [offset, generation] = [lexer.integer(), lexer.integer()]
  if (offset === undefined || generation === undefined) return undefined
  // Some writers mark an unused number as in use at offset 0.
  if (lexer.accept('n')) return offset > 0 ? { offset, generation } : { generation }
  return lexer.accept('f') ? { generation } : undefined
}

function readTable(lexer: Lexer, add: Add): Value | undefined {
  while (!lexer.accept('trailer')) {
    const [first, count] = [lexer.integer(), lexer.integer()]
    if (first === undefined || count === undefined) return undefined
    for (let index = 0; index < count; index++) {
      const place = tableRow(lexer)
      if (!place) return undefined
      add(first + index, place)
    }
  }
  return lexer.value()
}

/** The widths of a cross-reference stream's three columns, and the runs of object numbers that its rows stand for. */
export function streamLayout({
  value,
}: PdfObject): { widths: number[]; runs: [number, number][] } | undefined {
  const numbers = (key: string): number[] => itemsOf(entryOf(value, key)).map((item) => numberOf(item) ?? -1)
  const widths = numbers('W')
  const index = entryOf(value, 'Index') ? numbers('Index') : [0, ...numbers('Size')]
  const isWhole = [...widths, ...index].every((number) => Number.isSafeInteger(number) && number >= 0)
  if (!isWhole || widths.length !== 3 || widths[1] === 0 || Math.max(...widths) > 8 || index.length % 2)
    return undefined
  return {
    widths,
    runs: Array.from({ length: index.length / 2 }, (_, at) => [index[2 * at], index[2 * at + 1]]),
  }
}

function readStream(input: Input, offset: number, add: Add): Value | undefined {
  const object = objectAt(input, offset, (value) => value)
  const layout = object && typeOf(object.value) === 'XRef' && streamLayout(object)
  if (!layout) return undefined
  const bytes = decodedData(input, object, (value) => value)
  let at = 0
  const column = (width: number): number => {
    let value = 0
    for (const end = at + width; at < end; at++) value = 256 * value + bytes[at]
    return value
  }
  for (const [first, count] of layout.runs)
    for (let index = 0; index < count; index++) {
      const [stated, where, generation] = layout.widths.map(column)
      if (at > bytes.length) return undefined
      const type = layout.widths[0] > 0 ? stated : 1
      if (type === 2) add(first + index, { container: where, generation: 0 })
      else add(first + index, type === 1 && where > 0 ? { offset: where, generation } : { generation })
    }
  return object.value
}

/** Follows the last startxref, and from there each earlier section. */
export function readXref(input: Input): Xref {
  const { size } = input.source
  const xref: Xref = { places: new Map(), sections: new Set() }
  const failed = (range: ByteRange, message: string, isOurLimit = false): Xref => ({
    ...xref,
    fault: { range, message, isOurLimit },
  })
  let keyword = -1
  for (let end = size; keyword < 0 && end > 0; end -= tailSize) {
    input.control.checkCancelled()
    const start = Math.max(0, end - tailSize)
    const found = textAt(input, start, end - start + 8).lastIndexOf('startxref')
    if (found >= 0) keyword = start + found
  }
  const first = keyword < 0 ? undefined : new Lexer(input, keyword + 'startxref'.length).value()
  if (!first) return failed(between(size, size), 'No startxref says where the cross-references are.')

  // A hybrid file's table calls free what its stream then places.
  let freedHere = new Set<number>()
  const pending = [{ pointer: first, isHybrid: false }]
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { pointer, isHybrid } = next
    const offset = numberOf(pointer) ?? -1
    if (!Number.isInteger(offset) || offset < 0 || offset >= size)
      return failed(pointer, 'This should point to cross-references, but it points outside the file.')
    const lexer = new Lexer(input, offset)
    if (xref.sections.has(lexer.skip())) {
      if (isHybrid) continue
      return failed(pointer, 'The cross-reference sections make a loop.')
    }
    xref.sections.add(lexer.at)
    if (!isHybrid) freedHere = new Set()
    const add: Add = (number, place) => {
      if (xref.places.has(number) && !freedHere.delete(number)) return
      if (xref.places.set(number, place).size > objectLimit)
        throw new Undecodable(`There are more than ${formatCount(objectLimit)} objects.`)
      if (place.offset === undefined && place.container === undefined) freedHere.add(number)
    }
    const lead = `The cross-references at ${formatOffset(offset)} cannot be read.`
    try {
      const trailer = lexer.accept('xref') ? readTable(lexer, add) : readStream(input, offset, add)
      if (trailer?.kind !== 'dictionary') return failed(pointer, lead)
      xref.trailer ??= trailer
      for (const key of isHybrid ? [] : ['Prev', 'XRefStm']) {
        const pointer = entryOf(trailer, key)
        if (pointer && numberOf(pointer)) pending.push({ pointer, isHybrid: key === 'XRefStm' })
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      return failed(pointer, `${lead} ${error.message}`, error instanceof Undecodable)
    }
  }
  return xref
}
