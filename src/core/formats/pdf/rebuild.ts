import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { between, rangeEnd } from '@shared/range'
import type { Fix, Grounds } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'
import { inputOf } from '../../structure/decode'
import { encodeInteger } from '../../structure/integers'
import type { Input } from '../../structure/scope'
import { findNext } from '../../structure/search'
import { PdfDocument } from './document'
import { piecesOf, textAt, type PdfObject, type Resolve } from './pieces'
import { entryOf, Lexer, numberOf, referencesIn, typeOf, type Value } from './syntax'
import { objectLimit, type Place, type Xref } from './xref'

/** What reading the file from the front finds, with no use of its cross-references. */
interface Survey extends Xref {
  /** Object streams, and streams whose end had to be searched for. */
  streams: PdfObject[]
  catalogs: Set<number>
  referred: Map<number, number>
  /** The last object, if the file ends within it. */
  cut?: PdfObject
  isFinished: boolean
  hasKeys: boolean
  doubt?: string
}

function survey(input: Input, resolve: Resolve): Survey | undefined {
  const found: Survey = {
    places: new Map(),
    sections: new Set(),
    streams: [],
    catalogs: new Set(),
    referred: new Map(),
    isFinished: false,
    hasKeys: false,
  }
  for (const piece of piecesOf(input, resolve)) {
    if (piece.kind !== 'comment' && piece.kind !== 'junk') found.isFinished = piece.kind === 'end'
    if (piece.kind !== 'object' && piece.kind !== 'trailer') continue
    const { value } = piece
    if (piece.kind === 'object' && piece.fault === 'cut') found.cut = piece
    if (piece.kind !== 'object' || typeOf(value) === 'XRef') {
      if (entryOf(value, 'Root')) found.trailer = value
    } else if (piece.fault === 'syntax' || piece.fault === 'limit')
      found.doubt = `Object ${piece.number} cannot be read, and is left out.`
    else if (piece.fault !== 'cut') {
      if (piece.number === 0 || piece.number > objectLimit || piece.generation > 65_535) return undefined
      enter(found, piece.number, { offset: piece.offset, generation: piece.generation }, value)
      if (piece.isSearched || typeOf(value) === 'ObjStm') found.streams.push(piece)
    }
  }
  return found
}

function enter(found: Survey, number: number, place: Place, value: Value | undefined): void {
  const position = ({ offset, container }: Place): number =>
    offset ?? found.places.get(container!)?.offset ?? 0
  const other = found.places.get(number)
  if (other) found.doubt = `Object ${number} is defined more than once, and the last is taken for the newest.`
  if (!other || position(place) > position(other)) found.places.set(number, place)
  if (typeOf(value) === 'Catalog') found.catalogs.add(number)
  found.hasKeys ||= Boolean(
    entryOf(value, 'Filter') && (entryOf(value, 'U') ?? entryOf(value, 'CF') ?? entryOf(value, 'Recipients')),
  )
  for (const reference of referencesIn(value)) found.referred.set(reference.number, reference.generation)
}

type Plan = Survey & { root: string; pages: number; indexes: Map<number, number> }

/** Undefined unless the objects that are found make a whole page tree. */
function plan(input: Input): Plan | undefined {
  if (textAt(input, 0, 5) !== '%PDF-') return undefined
  const found = survey(input, (value) => value)
  // Without its trailer's ID, nothing can decrypt an encrypted file.
  if (!found || (found.hasKeys && !entryOf(found.trailer, 'Encrypt'))) return undefined
  const direct = new PdfDocument(input, found)
  const indexes = new Map<number, number>()
  for (const stream of found.streams.filter(({ value }) => typeOf(value) === 'ObjStm')) {
    const packed = direct.unpack(stream)
    if (!packed) return undefined
    for (const [index, [number, offset]] of [...packed.offsets].entries()) {
      if (number === 0 || number > objectLimit) return undefined
      const place = { container: stream.number, generation: 0 }
      enter(found, number, place, new Lexer(packed.input, offset).value())
      if (found.places.get(number) === place) indexes.set(number, index)
    }
  }
  for (const { number, value, data } of found.streams) {
    // The objects of a PDF within a stream would have been taken for this file's.
    const stated = numberOf(direct.resolve(entryOf(value, 'Length')))
    if (!data || (stated !== undefined && stated >= data.length && stated <= data.length + 2)) continue
    if (findNext(input.reader, '%PDF-', data.offset, input.control, rangeEnd(data)) >= 0) return undefined
    found.doubt = `The stream of object ${number} is not of its stated length, so its data may be what broke.`
  }
  const named = entryOf(found.trailer, 'Root')
  const number = named?.kind === 'reference' ? named.number : [...found.catalogs].at(-1)
  if (number === undefined) return undefined
  if (!named && found.catalogs.size > 1) found.doubt = 'There are several catalogs, and the last is taken.'
  for (const reference of referencesIn(entryOf(found.trailer, 'Info')))
    found.referred.set(reference.number, reference.generation)
  const root = `${number} ${found.places.get(number)?.generation ?? 0} R`
  const document = new PdfDocument(input, found)
  const pages = document.pages(
    document.resolve({ kind: 'reference', number, generation: 0, ...between(0, 0) }),
  )
  if (pages.missing > 0 || pages.found === 0 || pages.found !== pages.stated) return undefined
  return { ...found, root, pages: pages.found, indexes }
}

function groundsFor(found: Plan, isOneRow: boolean): Grounds {
  const lost = [...found.referred]
    .filter(([number, generation]) => found.places.get(number)?.generation !== generation)
    .map(([number]) => number)
  const losses = [
    found.cut && `Object ${found.cut.number} is cut, and is removed.`,
    lost.length > 0 &&
      `The document refers to ${plural(lost.length, 'missing object')}: ${lost.slice(0, 8).join(', ')}${lost.length > 8 ? '…' : '.'}`,
    !found.trailer &&
      "The trailer is lost, and with it the document's ID and the link to its title and author.",
    !found.isFinished && 'Whatever followed the cut is lost.',
  ].filter(Boolean)
  const whole = `The page tree is whole, with ${plural(found.pages, 'page')}.`
  if (found.doubt) return { kind: 'guess', note: [found.doubt, ...losses].join(' ') }
  if (isOneRow && losses.length === 0)
    return { kind: 'proved', note: `All other offsets are right, so no bytes have moved. ${whole}` }
  const caveat = 'If bytes were lost or added within an object, they are not restored.'
  return { kind: 'salvage', note: [whole, ...losses, caveat].join(' ') }
}

/** `isOneRow` says that the cross-references can be read, and are right for all objects but one. */
export function rebuildFix(input: Input, isOneRow: boolean): Fix | undefined {
  const found = plan(input)
  if (!found) return undefined
  const change = { owner: 'pdf', name: 'rebuild' }
  return { label: 'Rebuild the cross-references', change, ...groundsFor(found, isOneRow) }
}

/** A table cannot point into an object stream, so a file that has one gets a stream. */
function section(input: Input, { places, indexes, trailer, root }: Plan, offset: number): string {
  const kept = ['Info', 'ID', 'Encrypt'].map((key) => {
    const value = entryOf(trailer, key)
    return value ? ` /${key} ${textAt(input, value.offset, value.length)}` : ''
  })
  let size = 1
  for (const number of places.keys()) size = Math.max(size, number + 1)
  const isStream = indexes.size > 0 || offset >= 1e10
  if (isStream) places.set(size++, { offset, generation: 0 })
  const rows = Array.from({ length: size }, (_, number) => {
    const place = places.get(number) ?? { generation: 65_535 }
    const type = place.container !== undefined ? 2 : place.offset !== undefined ? 1 : 0
    const where = place.container ?? place.offset ?? 0
    if (!isStream)
      return `${String(where).padStart(10, '0')} ${String(place.generation).padStart(5, '0')} ${'fn'[type]} \n`
    const last = type === 2 ? indexes.get(number)! : place.generation
    return String.fromCharCode(type, ...encodeInteger(where, 6, 'big'), ...encodeInteger(last, 3, 'big'))
  }).join('')
  const entries = `/Size ${size} /Root ${root}${kept.join('')}`
  return isStream
    ? `${size - 1} 0 obj\n<< /Type /XRef /W [1 6 3] /Length ${rows.length} ${entries} >>\nstream\n${rows}\nendstream\nendobj`
    : `xref\n0 ${size}\n${rows}trailer\n<< ${entries} >>`
}

/** Appends one section that stands alone, so that no object moves. */
export function rebuildXref(source: Content, control: Control): Patch[] {
  const input = inputOf(source, control)
  const found = plan(input)
  if (!found) throw new UserError('The objects of this file do not make a whole document.')
  const start = found.cut?.offset ?? source.size
  const text = `\n${section(input, found, start + 1)}\nstartxref\n${start + 1}\n%%EOF\n`
  return [{ ...between(start, source.size), bytes: Buffer.from(text, 'latin1') }]
}
