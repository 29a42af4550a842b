import { formatSize, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { between } from '@shared/range'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'
import { decoderFor, inputOf } from '../../structure/decode'
import type { Decoder } from '../../structure/decoder'
import { zerosStart } from '../../structure/search'
import { blankBlocks, canBlank } from './coded/blank'
import { CodedData } from './coded/coded-data'
import { endMarker, reportMissingEnd } from './end-marker'
import { describeMarker, isReserved, isRestart, markers, processes } from './markers'
import { contents, fillFix, type Picture } from './segments'
import { afterPicture, findSamsungTrailer, type SamsungTrailer } from './trailers'

interface Walk extends Picture {
  previous?: number
  hasEnded?: boolean
  strayBytes: number
  /** Where a JPEG-LS frame starts. From there on, FF is escaped by any byte under 0x80 and not only by 0. */
  jpegLsFrom: number
  /** Finding the end of a long scan means reading all of it, which should happen once. */
  ends: Map<number, number>
  trailer?: SamsungTrailer
  /** Only the check decodes the coded data. */
  coded?: CodedData
}

/** Some cameras leave a few bytes between segments. More than that is noise after a chance signature. */
const strayLimit = 16
const searchStep = 32 * 1024

/** A Samsung trailer may follow the last scan with no EOI between. */
const imageEnd = (d: Decoder, { trailer }: Walk): number =>
  trailer && trailer.offset >= d.start ? trailer.offset : d.limit

/** The offset of the next FF that is followed by a byte from `lowest` to FE, or `limit`. */
function nextMarker({ reader, control }: Decoder, from: number, lowest: number, limit: number): number {
  for (let at = from, length = 1024; at < limit; at += length, length = searchStep) {
    if (length === searchStep) control.progress(at, limit)
    const bytes = reader.bytes(at, Math.min(length + 1, limit - at))
    for (let index = bytes.indexOf(0xff); index >= 0; index = bytes.indexOf(0xff, index + 1)) {
      while (bytes[index + 1] === 0xff) index++
      if (bytes[index + 1] >= lowest) return at + index
    }
  }
  return limit
}

function bytesUntil(d: Decoder, name: string, { ends }: Walk, findEnd: () => number): void {
  const end = ends.get(d.offset) ?? findEnd()
  if (end - d.offset > searchStep) ends.set(d.offset, end)
  d.bytes(name, end - d.offset)
}

function scanEnd(d: Decoder, lowest: number, limit: number): number {
  for (let at = d.offset, count = 0, isInOrder = true; ; at += 2, count++) {
    at = nextMarker(d, at, lowest, limit)
    const marker = at < limit ? d.reader.byte(at + 1)! : 0
    if (!isRestart(marker)) return at
    if (!isInOrder || marker % 8 === count % 8) continue
    isInOrder = false
    d.error(
      'restart',
      between(at, at + 2),
      'A restart marker is out of order, so image data is missing or damaged.',
    )
  }
}

function stray(d: Decoder, walk: Walk, previous = 0): void {
  bytesUntil(d, 'Stray bytes', walk, () => nextMarker(d, d.offset + 1, 0xc0, imageEnd(d, walk)))
  const { offset, length } = d.last
  // Any number of FF bytes may pad a marker.
  if (length <= 4096 && d.reader.bytes(offset, length).every((byte) => byte === 0xff)) return
  walk.strayBytes += length
  if (previous === markers.sos)
    return d.error(
      'image data',
      { offset, length: 2 },
      'The image data is damaged: this is no marker, and no escaped FF either.',
    )
  const message = (): string =>
    `A marker should be here, but the next one is ${plural(length, 'byte')} further on.`
  if (d.measuring)
    return d.problem(walk.strayBytes > strayLimit ? 'error' : 'warning', 'stray', d.last, message)
  if (!d.checking) return
  if (zerosStart(d, offset, d.offset) === offset) return d.warning('stray', d.last, message, fillFix(d.last))
  // A segment whose contents settle its length has gained or lost a byte. A long stretch is a lost segment.
  const isExact = [markers.app0, markers.dqt, markers.dht].includes(previous) || previous in processes
  if (isExact || length > strayLimit) return d.error('slip', d.last, message)
  d.warning(
    'stray',
    d.last,
    message,
    fillFix(d.last, 'They belong to no segment. Whatever they held is lost.'),
  )
}

/** A marker with its data, and after SOS also the coded data. */
function segment(d: Decoder, walk: Walk): void | 'none' | 'last' {
  if (d.offset === walk.trailer?.offset) return 'none'
  const { previous } = walk
  const marker = (d.reader.byte(d.offset) === 0xff && d.reader.byte(d.offset + 1)) || 0
  walk.previous = marker
  if (marker < 0xc0 || marker === 0xff) return stray(d, walk, previous)
  const [name, meaning] = describeMarker(marker)
  d.name = name
  d.called = `its ${name} segment`
  // A scan shows its size, even if it breaks off at its length.
  d.describe(() => ({ meaning, value: marker === markers.sos ? formatSize(Math.min(d.left, 4)) : undefined }))
  if (marker >= 0xd0 && marker <= markers.eoi) {
    d.skip(2)
    if (marker === markers.soi && d.start > 0)
      d.error('second image', d.last, 'A second image starts before the first has ended.')
    walk.hasEnded ||= marker === markers.eoi
    return marker === markers.eoi ? 'last' : undefined
  }

  if (marker === markers.jpegLs) walk.jpegLsFrom = Math.min(walk.jpegLsFrom, d.start)
  d.u16('marker', { hex: true })
  const length = d.u16('length') - 2
  if (length < 0)
    return d.error('length', d.range, `The length of ${name} is under 2, the size of the length itself.`)
  if (isReserved(marker) && !d.measuring)
    d.error('reserved', d.placeOf('marker'), `${name} is reserved, so readers refuse it.`)
  const isCut = length > d.left
  // What a cut segment lacks is no further problem.
  if (d.showing || (d.checking && !isCut)) {
    const value = d.within(length, (inner) =>
      contents(inner, { offset: d.start, length: length + 4, marker, name }, walk),
    )
    d.describe(() => ({ value: value ?? undefined }))
  } else d.skip(length)
  if (marker !== markers.sos) return
  const limit = Math.max(d.offset, imageEnd(d, walk))
  bytesUntil(d, 'imageData', walk, () => scanEnd(d, d.start > walk.jpegLsFrom ? 0x80 : 1, limit))
  d.describe(() => ({ value: formatSize(d.range.length) }))
  walk.coded?.check(d, walk.scanHeader, d.last, limit)
}

function ending(d: Decoder, walk: Walk): void {
  const { hasEnded, scans, coded, trailer } = walk
  if (!hasEnded) {
    if (coded) reportMissingEnd(d, walk, coded)
    if (d.left === 0) return
  } else {
    const marker = between(d.offset - 2, d.offset)
    const missing = coded?.isFollowed && coded.missing
    if (scans === 0) d.error('no scan', marker, 'The image ends before any scan, so it has no pixels.')
    else if (missing) d.error('no scan', marker, `The image ends before any scan of component ${missing.id}.`)
  }
  afterPicture(d, walk.hasMorePictures ?? false, trailer)
}

/** Deciding on the first segment spares a search through whatever follows a chance signature. */
function isChance(d: Decoder): boolean {
  const [, , , first = 0, high = 0, low = 0] = d.peek(6)
  return first < 0xc0 || (first < 0xff && !d.reader.bytes(4 + high * 256 + low, strayLimit).includes(0xff))
}

function segments(d: Decoder): Walk {
  if (d.peek(2).toString('hex') !== 'ffd8')
    d.error('signature', between(0, 2), 'A JPEG starts with FF D8, and this does not.')
  const walk: Walk = {
    scans: 0,
    quantisationTables: new Set(),
    huffmanTables: new Map(),
    restartInterval: 0,
    strayBytes: 0,
    jpegLsFrom: Infinity,
    ends: new Map(),
    trailer: d.measuring ? undefined : findSamsungTrailer(d),
  }
  if (d.checking && !d.measuring) walk.coded = new CodedData(walk)
  d.repeatToEnd(
    (d) => segment(d, walk),
    (d) => ending(d, walk),
  )
  return walk
}

/** The scans that can be decoded. */
export const scansOf = (source: Content, control: Control): CodedData['scans'] =>
  decoderFor(inputOf(source, control), undefined, () => undefined).run(segments)?.coded?.scans ?? []

/** Ends a picture that is cut short, with blank blocks for the rest of its scan. */
export function* fillCutScan(source: Content, control: Control): Generator<Patch> {
  const input = inputOf(source, control)
  const open = decoderFor(input, undefined, () => undefined).run(segments)?.coded?.open
  if (open?.stop.outcome !== 'short' || !canBlank(open.scan))
    throw new UserError('That action does not fit this version of the file.')
  const { offset } = open.stop
  yield { ...between(offset, source.size), bytes: Buffer.alloc(0) }
  const end = between(source.size, source.size)
  for (const bytes of blankBlocks(open.scan, open.stop, input.reader.byte(offset) ?? 0)) {
    control.checkCancelled()
    yield { ...end, bytes }
  }
  yield { ...end, bytes: endMarker }
}

export function decodeJpeg(d: Decoder): void {
  if (d.measuring && isChance(d)) return
  const { frame, scans, exif } = segments(d)
  if (!frame) return
  const { width, height, precision, components, process } = frame
  d.report.headline = `${width} × ${height}, ${process}`
  d.report.summary = {
    width,
    height,
    precision,
    components: components.length,
    process,
    scans,
    ...(exif && { exif }),
  }
}
