import { formatCount, formatSize, plural } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags, hexText } from '../../structure/integers'
import { oggCrc, sealWith } from '../media/checksums'
import { secondsOf, sumUp, textAt, type MediaFacts } from '../media/fields'
import { takeTag } from '../media/id3'
import { headerPacket, type Codec } from './packets'
import {
  begins,
  changedByteFix,
  continues,
  crcOffset,
  ends,
  headerSize,
  nextPage,
  pageAt,
  type Page,
} from './page'

const streamLimit = 1024
/** Looking for a changed byte costs as much as many checks of the page. */
const fixLimit = 20
const pageFlags = flags({ [continues]: 'continues a packet', [begins]: 'first', [ends]: 'last' })

function codecOf(d: Decoder, page: Page | undefined): Codec | undefined {
  if (!page) return undefined
  const start = page.offset + headerSize + page.lacing.length
  const body = (d: Decoder): Codec | void => ((d.order = 'little'), headerPacket(d)?.body(d))
  return d.probe(start, body, Math.min(d.limit, rangeEnd(page))) || undefined
}

function pageFields(d: Decoder, page: Page, codec: string | undefined): void {
  d.onCut = 'quiet'
  const { difference, lacing } = page
  if (difference === undefined) d.isLocked = true
  else sealWith(d, { offset: page.offset + crcOffset, length: 4 }, 'little', page, oggCrc)
  d.tag('signature', 4)
  d.u8('version')
  d.u8('flags', { hex: true, meaning: pageFlags })
  d.int('granulePosition', 8, { names: { [-1]: 'No packet ends here' } })
  d.u32('serialNumber', { hex: true })
  d.u32('sequenceNumber')
  d.u32('crc', {
    hex: true,
    meaning: (crc) => (difference ? `should be ${hexText((crc ^ difference) >>> 0)}` : undefined),
  })
  // Another count or size would move the page's end, and so what its CRC covers.
  const wasLocked = d.isLocked
  d.isLocked = true
  const count = d.u8('segmentCount')
  d.table('segmentSizes', count, 1, (d) => d.u8('size'))
  d.isLocked = wasLocked
  let [length, isRest] = [0, (page.flags & continues) !== 0]
  for (const [index, size] of lacing.entries()) {
    length += size
    if (size === 255 && index < lacing.length - 1) continue
    const header = isRest || page.granule > 0 ? undefined : headerPacket(d, codec)
    const facts = {
      value: formatSize(length),
      meaning: size === 255 ? 'goes on in the next page' : undefined,
    }
    if (header) d.part(header.name, length, header.body, () => facts)
    else d.bytes(isRest ? 'Rest of a packet' : 'Packet', length, () => facts)
    ;[length, isRest] = [0, false]
  }
}

interface Stream {
  last: Page
  granule: number
  codec?: Codec
}

/** Follows each stream from page to page. */
class StreamCheck {
  pages = 0
  private readonly open = new Map<number, Stream>()
  private streams = 0
  private faults = 0
  /** Whether any page holds more than headers. */
  private hasContent = false
  /** Where damage was last seen. It explains a gap in any stream that has had no page since. */
  private damageAt = -1
  private facts: MediaFacts = {}
  private readonly codecs = new Set<string>()
  /** Streams that run together take as long as the longest; a chain adds those up. */
  private seconds = { earlier: 0, link: 0 }

  get isClosed(): boolean {
    return this.open.size === 0
  }

  damaged(d: Decoder, page: Page | undefined, length: number): void {
    const range = { offset: d.offset, length }
    this.damageAt = d.offset
    if (!page) return d.error('unreadable', range, `No page starts in these ${formatSize(length)}.`)
    const name = `page ${formatCount(page.sequence)}`
    if (page.difference === undefined && length === d.left)
      return d.error('cut', range, `The file is truncated within ${name}.`)
    if (length !== page.length)
      return d.error(
        'crc',
        range,
        `The next page starts ${formatSize(length)} into ${name}, which declares ${formatSize(page.length)}.`,
      )
    const fix = ++this.faults <= fixLimit && !d.measuring ? changedByteFix(d, page) : undefined
    d.error('crc', range, `The CRC of ${name} is wrong, so the page is damaged.`, fix)
  }

  see(d: Decoder, page: Page): void {
    const { open } = this
    const { serial, sequence, flags } = page
    this.pages++
    this.hasContent ||= page.granule > 0
    let stream = open.get(serial)
    if (!stream || flags & begins) {
      if (!(flags & begins) && this.damageAt < 0)
        d.problem(
          d.measuring ? 'error' : 'warning',
          'start',
          page,
          `Stream ${hexText(serial)} has no first page before this one.`,
        )
      if (open.size === streamLimit)
        return d.info('streams', page, `Only ${formatCount(streamLimit)} streams are followed at once.`)
      if (this.isClosed) this.seconds = { earlier: this.seconds.earlier + this.seconds.link, link: 0 }
      open.set(serial, (stream = { last: page, granule: 0, codec: codecOf(d, page) }))
      this.streams++
      this.facts = { ...stream.codec?.facts, ...this.facts }
      if (stream.codec?.facts.codec) this.codecs.add(stream.codec.facts.codec)
    } else if (this.damageAt < stream.last.offset) {
      if (sequence !== stream.last.sequence + 1)
        d.warning(
          'sequence',
          page,
          `Page ${formatCount(sequence)} follows page ${formatCount(stream.last.sequence)} of its stream, so pages are missing or out of order.`,
        )
      else if (
        page.lacing.length > 0 &&
        stream.last.lacing.length > 0 &&
        (stream.last.lacing.at(-1) === 255) !== Boolean(flags & continues)
      )
        d.warning(
          'packet',
          page,
          `Page ${formatCount(sequence)} and the one before it disagree on whether a packet goes on.`,
        )
    }
    stream.last = page
    stream.granule = Math.max(stream.granule, page.granule)
    const { granuleRate = 0, skipped = 0 } = stream.codec ?? {}
    if (granuleRate > 0)
      this.seconds.link = Math.max(this.seconds.link, (stream.granule - skipped) / granuleRate)
    if (flags & ends) open.delete(serial)
  }

  finish(d: Decoder): void {
    const { pages, streams, seconds } = this
    const codec = [...this.codecs].join(' and ') || undefined
    sumUp(d, { ...this.facts, codec, seconds: secondsOf(seconds.earlier + seconds.link, 1), streams, pages })
    if (pages === 0 && !d.hasError) d.error('signature', between(0, d.limit), 'There is no whole Ogg page.')
    for (const [serial, { last }] of this.open) {
      if (this.damageAt > last.offset) continue
      // A recording of a live stream just stops, and plays.
      const isCut = d.measuring || d.left > 0 || !this.hasContent || last.lacing.at(-1) === 255
      const message = `Stream ${hexText(serial)} has no last page, so the file ${isCut ? 'is' : 'may be'} truncated.`
      d.problem(isCut ? 'error' : 'warning', 'end', d.left > 0 ? between(d.offset, d.limit) : last, message)
    }
  }
}

/** How many bytes to take as one page, or as one stretch of damage. 0 if no more pages follow. */
function lengthAt(d: Decoder, page: Page | undefined): number {
  if (page?.difference !== undefined) {
    const end = rangeEnd(page)
    if (page.difference === 0 || end === d.limit || textAt(d, end) === 'OggS') return page.length
  }
  const next = d.measuring ? -1 : nextPage(d, d.offset + (page ? headerSize : 1))
  return next > 0 ? next - d.offset : Math.min(page?.length ?? 0, d.left)
}

export function decodeOgg(d: Decoder): void {
  d.order = 'little'
  const check = new StreamCheck()
  const first = d.showing ? pageAt(d, 0) : undefined
  const firstCodec = codecOf(d, first)?.facts.codec
  d.repeatToEnd(
    (d) => {
      const page = pageAt(d, d.offset)
      const length = lengthAt(d, page)
      if (length === 0) return 'none'
      if (d.checking) {
        if (page?.difference === 0) check.see(d, page)
        else check.damaged(d, page, length)
        d.skip(length)
        // Each link of a chain is a sound file.
        return d.measuring && check.isClosed ? 'last' : undefined
      }
      if (!page) return d.bytes('Unreadable data', length)
      const hasHeaders = page.serial === first?.serial && (firstCodec !== 'Speex' || page.sequence === 1)
      d.part(
        'Page',
        length,
        (d) => pageFields(d, page, hasHeaders ? firstCodec : undefined),
        () => ({
          value: String(page.sequence),
          meaning:
            page.difference === 0
              ? (pageFlags(page.flags) ?? plural(page.lacing.length, 'segment'))
              : 'damaged',
        }),
      )
    },
    (d) => {
      if (!d.measuring) d.repeat((d) => (takeTag(d) ? undefined : 'none'))
      if (d.checking) check.finish(d)
      if (d.hasError) d.bytes('Trailing data')
      else d.finish('its last page')
    },
  )
}
