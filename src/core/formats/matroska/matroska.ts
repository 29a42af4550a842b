import { crc32 } from 'node:zlib'
import { formatOffset, formatSize } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { hexText } from '../../structure/integers'
import { findNext } from '../../structure/search'
import { crcOver, sealWith } from '../media/checksums'
import { secondsOf, sumUp, textAt, type MediaFacts } from '../media/fields'
import { childrenOf, elementAt, find, numberIn, textIn, type Element } from './layout'
import { definitions } from './schema'
import { blockLayout, contents, factsOf } from './values'

const clusterId = 0x1f43b675
const trackLimit = 4096

/** What the check has seen of the segment that it is in. */
interface Seen {
  segment?: Element
  info?: Element
  tracks?: Element
  numbers?: Set<number>
  clusters: number
  blocks: number
}

const nameOf = ({ name, id }: Element): string => name ?? `Element ${hexText(id, 8)}`

function checkPointer(
  d: Decoder,
  { segment }: Seen,
  position: Element | undefined,
  id: number | undefined,
): void {
  const distance = numberIn(d, position)
  if (!segment || !position || distance === undefined || id === undefined) return
  const offset = segment.start + distance
  if (segment.lacks && offset + 12 > d.source.size) return
  const size = Math.ceil(id.toString(16).length / 2)
  if (offset + size <= rangeEnd(segment) && d.reader.uint(offset, size, false) === id) return
  const message = (): string =>
    `This points to ${formatOffset(offset)} for ${definitions.get(id)?.name ?? 'an element'}, which is not there. Seeking may fail.`
  d.warning('pointer', position, message)
}

function check(d: Decoder, found: Element, seen: Seen): void {
  const { name } = found
  if (name === 'Segment') Object.assign(seen, { segment: found, numbers: undefined })
  else if (name === 'Cluster') seen.clusters++
  else if (name === 'Info') seen.info ??= found
  else if (name === 'Tracks') seen.tracks ??= found
  if (found.lacks) return
  if (name === 'TrackNumber' && (seen.numbers ??= new Set()).size < trackLimit)
    seen.numbers.add(numberIn(d, found) ?? 0)
  else if (name === 'Seek')
    checkPointer(d, seen, find(d, found, 'SeekPosition'), numberIn(d, find(d, found, 'SeekID')))
  else if (name === 'CueClusterPosition') checkPointer(d, seen, found, clusterId)
  else if (name === 'SimpleBlock' || name === 'Block') {
    seen.blocks++
    const layout = blockLayout(d, found)
    if (!layout) d.error('block', found, "This block's header and frames do not fit in it.")
    else if (seen.numbers && seen.numbers.size < trackLimit && !seen.numbers.has(layout.track))
      d.warning('track', found, `This block belongs to track ${layout.track}, which the file does not have.`)
  }
}

/** A master's first child may be a CRC of all the others. */
function crcIn(d: Decoder, found: Element): { place: ByteRange; covered: ByteRange } | undefined {
  const first =
    found.lacks || d.reader.byte(found.start) !== 0xbf
      ? undefined
      : elementAt(d, found.start, rangeEnd(found))
  if (!first || rangeEnd(first) - first.start !== 4) return undefined
  return { place: between(first.start, rangeEnd(first)), covered: between(rangeEnd(first), rangeEnd(found)) }
}

/** Takes bytes that are no element, up to the next cluster if they are in a segment. */
function unreadable(d: Decoder, parent: Element): void {
  const isCut = d.limit === d.source.size && d.left < 12 && (parent.lacks > 0 || parent.isOpen)
  const next =
    parent.name === 'Segment' && !d.measuring
      ? findNext(d.reader, '\x1fC\xb6u', d.offset + 1, d.control, d.limit)
      : -1
  d.bytes('Unreadable data', (next < 0 ? d.limit : next) - d.offset)
  if (!isCut)
    d.error(
      'unreadable',
      d.last,
      `These ${formatSize(d.last.length)} of ${nameOf(parent)} cannot be read as elements.`,
    )
  else if (!d.hasError) d.error('cut', d.last, 'The file is truncated within the header of an element.')
}

function child(d: Decoder, parent: Element, seen: Seen): void {
  const found = elementAt(d, d.offset, d.limit)
  const isCut = d.limit === d.source.size && (parent.lacks > 0 || parent.isOpen)
  // Nearly any bytes pass for an unknown element, and would hide the clusters after them.
  const isStray =
    parent.name === 'Segment' &&
    !(found?.idLength === 4 ? found.name || !found.lacks : /^(Void|CRC)/.test(found?.name ?? ''))
  if (!found || isStray || (found.lacks && !isCut)) return unreadable(d, parent)
  if (found.lacks && !d.hasError) reportCut(d, found)
  element(d, found, parent, seen)
}

const reportCut = (d: Decoder, found: Element): void =>
  d.error('cut', found, `The file is truncated: its ${nameOf(found)} lacks ${formatSize(found.lacks)}.`)

function element(d: Decoder, found: Element, parent: Element | undefined, seen: Seen): void {
  const { offset, length, start, idLength, kind } = found
  if (d.checking) check(d, found, seen)
  if (kind !== 'master' && !d.showing) return d.skip(length)
  const fields = (d: Decoder): void => {
    d.onCut = 'quiet'
    const crc = kind === 'master' ? crcIn(d, found) : undefined
    if (crc && d.showing) sealWith(d, crc.place, 'little', crc.covered, crc32)
    else if (crc && crcOver(d, crc.covered, crc32) !== d.reader.uint(crc.place.offset, 4, true))
      d.error('crc', found, `The CRC of this ${nameOf(found)} is wrong, so it is damaged.`)
    d.field('id', idLength, () => ({ value: hexText(found.id, 8), raw: found.id }))
    const size = offset + length + found.lacks - start
    d.field('size', start - d.offset, () =>
      found.isOpen ? { value: 'Unknown' } : { value: String(size), raw: size },
    )
    if (kind === 'master') d.repeatToEnd((d) => child(d, found, seen))
    else contents(d, found, parent)
  }
  d.part(nameOf(found), length, fields, () => factsOf(d, found))
}

function trackFacts(d: Decoder, tracks: Element | undefined): MediaFacts {
  let facts: MediaFacts = {}
  let count = 0
  const codecs = new Set<string>()
  for (const entry of childrenOf(d, tracks)) {
    if (entry.name !== 'TrackEntry' || ++count > trackLimit) continue
    const value = (...path: string[]): number | undefined => numberIn(d, find(d, entry, ...path))
    const codec = textIn(d, find(d, entry, 'CodecID'))
    if (!entry.lacks && !d.hasError && (!codec || !value('TrackNumber')))
      d.error('entry', entry, `Track entry ${count} has no ${codec ? 'TrackNumber' : 'CodecID'}.`)
    if (codec && /^[AV]_/.test(codec) && codecs.size < 4) codecs.add(codec.slice(2))
    if (find(d, entry, 'Video'))
      facts = { width: value('Video', 'PixelWidth'), height: value('Video', 'PixelHeight'), ...facts }
    if (find(d, entry, 'Audio')) {
      const sampleRate =
        value('Audio', 'OutputSamplingFrequency') ?? value('Audio', 'SamplingFrequency') ?? 8000
      facts = { sampleRate, channels: value('Audio', 'Channels') ?? 1, ...facts }
    }
  }
  return { tracks: count, codec: [...codecs].join(' and ') || undefined, ...facts }
}

function finish(d: Decoder, { segment, info, tracks, clusters, blocks }: Seen): void {
  const scale = numberIn(d, find(d, info, 'TimestampScale')) ?? 1e6
  sumUp(d, {
    docType: textIn(d, find(d, elementAt(d, 0, d.limit), 'DocType')),
    ...trackFacts(d, tracks),
    seconds: secondsOf((numberIn(d, find(d, info, 'Duration')) ?? NaN) * scale, 1e9),
    clusters,
    blocks,
  })
  const missing = !segment ? 'Segment' : !info ? 'Info' : !tracks && blocks > 0 ? 'Tracks' : undefined
  if (missing && !d.hasError)
    d.error('missing', segment ?? between(d.offset, d.limit), `The file has no ${missing} element.`)
}

export function decodeMatroska(d: Decoder): void {
  if (textAt(d, 0) !== '\x1aE\xdf\xa3')
    d.stop('signature', between(0, 4), 'A Matroska file starts with an EBML header, and this does not.')
  const seen: Seen = { clusters: 0, blocks: 0 }
  d.repeatToEnd(
    (d) => {
      const found = elementAt(d, d.offset, d.limit)
      const isKnown =
        found?.name === 'EBML' ||
        found?.name === 'Segment' ||
        (found?.name === 'Void' && !found.lacks && textAt(d, rangeEnd(found)) === '\x18S\x80g')
      // A segment of unknown size leaves no exact length.
      if (!found || !isKnown || (d.measuring && (found.isOpen || seen.segment))) return 'none'
      if (found.lacks) reportCut(d, found)
      element(d, found, undefined, seen)
    },
    (d) => {
      if (d.checking) finish(d, seen)
      if (d.hasError) d.bytes('Trailing data')
      else d.finish('its segment')
    },
  )
}
