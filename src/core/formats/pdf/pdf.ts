import { formatOffset, formatSize, plural } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import { checkLimit, inflateRange } from '../../bytes/inflate'
import { quietly } from '../../jobs/job'
import type { Decoder } from '../../structure/decoder'
import { PdfDocument } from './document'
import { filtersOf } from './filters'
import { objectHeader, piecesOf, startsRevision, textAt, type PdfObject } from './pieces'
import { rebuildFix } from './rebuild'
import { entryOf, Lexer, nameOf } from './syntax'
import { showPdf } from './tree'

type Fault = { range: ByteRange; message: string }

/** The entries that do not lead to their object. */
function misplaced(document: PdfDocument): { count: number; first?: Fault } {
  const { input } = document
  const { places } = document.xref()
  const result: ReturnType<typeof misplaced> = { count: 0 }
  const note = (offset: number, message: string): void => {
    result.count++
    result.first ??= { range: { offset, length: 1 }, message }
  }
  const packed = new Map<number, number[]>()
  for (const [number, { offset, container, generation }] of places) {
    input.control.checkCancelled()
    if (container !== undefined)
      (packed.get(container) ?? packed.set(container, []).get(container)!).push(number)
    if (offset === undefined) continue
    const header = objectHeader(new Lexer(input, offset))
    if (header?.number !== number || header.generation !== generation)
      note(
        offset,
        `The cross-references put object ${number} at ${formatOffset(offset)}, but it is not there.`,
      )
  }
  for (const [container, numbers] of packed) {
    const offsets = document.packedIn(container)?.offsets
    if (!offsets && document.hasHiddenObjects) continue
    for (const number of numbers.filter((number) => !offsets?.has(number)))
      note(
        places.get(container)?.offset ?? 0,
        `Object ${number} cannot be read from object stream ${container}.`,
      )
  }
  return result
}

/** Gives how much was inflated. Damage to an object that is no longer used is only a warning. */
function checkObject(d: Decoder, document: PdfDocument, object: PdfObject, limit: number): number {
  const { number, data, fault, offset } = object
  const xref = document.xref()
  const stated = xref.places.get(number)?.offset
  const isUsed = stated !== undefined && new Lexer(d, stated).skip() === offset
  const severity = isUsed || xref.fault ? 'error' : 'warning'
  if (fault === 'syntax') d.problem(severity, 'syntax', object, `Object ${number} is not well formed.`)
  if (fault === 'unclosed') d.warning('endobj', object, `Object ${number} has no endobj.`)
  if (fault === 'limit') d.info('limit', object, `Object ${number} is too large or too deep to be read.`)
  if (!data || fault === 'cut') return 0
  const stream = `The stream of object ${number}`
  const length = entryOf(object.value, 'Length')
  // A length that is another object is out of reach where that is superseded, or the cross-references are broken.
  if (object.isSearched && (length?.kind !== 'reference' || (isUsed && document.resolve(length))))
    d.warning(
      'length',
      length ?? data,
      `${stream} takes ${plural(data.length, 'byte')}, which is not its Length.`,
    )
  const isPlain = xref.trailer && !document.isEncrypted && !entryOf(object.value, 'F')
  if (!isPlain || limit <= 0 || data.length === 0) return 0
  if (filtersOf(object, document.resolve)[0]?.name !== 'FlateDecode') return 0
  const control = quietly(d.control)
  const { outcome, adler, size, end, reason } = inflateRange(d.reader, data, { limit, control, raw: false })
  if (outcome === 'corrupt')
    d.problem(severity, 'stream', { offset: end, length: 1 }, `${stream} is damaged (${reason}).`)
  else if (outcome === 'cut' || adler?.stored === null)
    d.warning('unfinished', data, `${stream} ends before its checksum, after ${formatSize(size)} of data.`)
  else if (adler) d.problem(severity, 'stream', data, `${stream} does not match its checksum.`)
  return size
}

/** Reads the file from the front. Gives the count of revisions, and what is wrong with the end. */
function checkPieces(d: Decoder, document: PdfDocument): { revisions: number; cut?: Fault } {
  const { size } = d.source
  const { sections } = document.xref()
  let lastSection = 0
  for (const offset of sections) lastSection = Math.max(lastSection, offset)
  let [revisions, inflated, objects] = [0, 0, 0]
  let isFirstPage = false
  let cut: Fault = {
    range: between(size, size),
    message: 'The file is truncated: it does not end with %%EOF.',
  }
  for (const piece of piecesOf(document.input, document.resolve)) {
    if (piece.kind === 'junk' && rangeEnd(piece) < size)
      d.warning('junk', piece, `These ${formatSize(piece.length)} belong to no object.`)
    if (piece.kind === 'object') {
      if (objects++ === 0) isFirstPage = entryOf(piece.value, 'Linearized') !== undefined
      if (piece.fault === 'cut')
        cut = { range: piece, message: `The file is truncated within object ${piece.number}.` }
      const limit = checkLimit - inflated
      inflated += checkObject(d, document, piece, limit)
      if (limit > 0 && inflated >= checkLimit)
        d.info('capped', piece, `Only the first ${formatSize(checkLimit)} of inflated data was checked.`)
    }
    if (piece.kind !== 'end') continue
    // A linearised file has one more %%EOF, after the cross-references of its first page.
    if (!isFirstPage) revisions++
    isFirstPage = false
    if (rangeEnd(piece) <= lastSection || startsRevision(d, rangeEnd(piece))) continue
    // Only one line end belongs to the marker, unless nothing but white space follows.
    const marker = /^%%EOF\r?\n?/.exec(textAt(d, piece.offset, 7))![0]
    d.skip(rangeEnd(piece) === size ? size : piece.offset + marker.length)
    d.finish('its last %%EOF')
    return { revisions: Math.max(1, revisions) }
  }
  return { revisions, cut }
}

function checkPages(d: Decoder, document: PdfDocument): number | null {
  const { found, missing, stated } = document.pages()
  const range = entryOf(document.xref().trailer, 'Root') ?? between(0, 0)
  if (missing > 0 && document.hasHiddenObjects) return null
  if (!document.catalog) d.error('catalog', range, 'The trailer leads to no catalog.')
  else if (missing > 0)
    d.error('pages', range, `The page tree lacks ${plural(missing, 'node')}, or makes a loop.`)
  else if (stated !== found)
    d.warning('count', range, `The page tree has ${plural(found, 'page')}, which is not its Count.`)
  return missing > 0 ? null : found
}

function checkPdf(d: Decoder, document: PdfDocument): void {
  const header = /^%PDF-(\d\.\d)/.exec(textAt(d, 0, 8))?.[1]
  if (!header) d.error('header', between(0, 8), 'A PDF starts with "%PDF-" and a version, and this does not.')
  const { fault, places } = document.xref()
  const wrong = fault ? { count: 0 } : misplaced(document)
  const { revisions, cut } = checkPieces(d, document)
  const broken = cut ?? (fault?.isOurLimit ? undefined : fault) ?? wrong.first
  if (fault?.isOurLimit) d.info('limit', fault.range, `${fault.message} They were not checked.`)
  if (broken) {
    const more =
      !cut && wrong.count > 1 ? ` The same goes for ${plural(wrong.count - 1, 'more object')}.` : ''
    const fix = rebuildFix(document.input, !cut && wrong.count === 1)
    d.error('xref', broken.range, broken.message + more, fix)
  }
  const pages = fault || wrong.count > 0 ? null : checkPages(d, document)
  const encrypted = document.isEncrypted
  if (encrypted)
    d.info('encrypted', between(0, 0), 'The document is encrypted, so its streams were not checked.')
  // A later revision raises the version in the catalog.
  const raised = nameOf(entryOf(document.catalog, 'Version')) ?? ''
  const version = /^\d\.\d$/.test(raised) && raised > (header ?? '') ? raised : (header ?? null)
  let objects = 0
  for (const { offset, container } of places.values()) if ((offset ?? container) !== undefined) objects++
  d.report.summary = { version, pages, objects: fault ? null : objects, revisions, encrypted }
  d.report.headline = [
    version && `version ${version}`,
    pages !== null && plural(pages, 'page'),
    encrypted && 'encrypted',
  ]
    .filter(Boolean)
    .join(', ')
}

export function decodePdf(d: Decoder): void {
  const document = new PdfDocument(d)
  if (d.showing) showPdf(d, document)
  else checkPdf(d, document)
}
