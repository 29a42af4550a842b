import { formatSize, printable } from '@shared/display'
import { between } from '@shared/range'
import { Content } from '../../bytes/content'
import type { Decoder } from '../../structure/decoder'
import { inside } from '../../structure/inside'
import { flags } from '../../structure/integers'
import { id3Length, sevenBitNumber } from './audio-headers'
import { textAt } from './fields'

// Tags never stop the sound from playing, so their faults are warnings.

const frameNames = new Map(
  `TIT2 TT2 Title|TPE1 TP1 Artist|TPE2 TP2 Album artist|TALB TAL Album|TRCK TRK Track|TPOS TPA Disc|TYER TYE Year
  TDRC - Recording time|TCON TCO Genre|TCOM TCM Composer|TENC TEN Encoded by|TSSE TSS Encoder|TLEN TLE Length in ms
  TCOP TCR Copyright|TBPM TBP Beats a minute|TXXX TXX Named text|WXXX WXX Named link|COMM COM Comment|USLT ULT Lyrics
  APIC PIC Picture|GEOB GEO Attached file|POPM POP Rating|UFID UFI Identifier|PRIV - Private data|CHAP - Chapter
  CTOC - Table of contents`
    .split(/\s*[|\n]\s*/)
    .flatMap((entry) => {
      const [id, oldId, ...name] = entry.split(' ')
      return [id, oldId].map((key) => [key, name.join(' ')] as const)
    }),
)
const encodings = ['Latin-1', 'UTF-16', 'UTF-16, big-endian', 'UTF-8']
export const pictureTypes = {
  0: 'Other',
  1: 'Icon',
  3: 'Front cover',
  4: 'Back cover',
  5: 'Leaflet',
  6: 'Medium',
  8: 'Artist',
}
const unsynchronisedLimit = 16 * 2 ** 20

/** Text up to its terminator, or with `isLast` to the end. Gives it as it is shown. */
function text(d: Decoder, name: string, encoding: number, isLast = false): string {
  const unit = encoding === 1 || encoding === 2 ? 2 : 1
  const bytes = d.peek(4096)
  let end = 0
  while (end < bytes.length && (bytes[end] || (unit === 2 && bytes[end + 1]))) end += unit
  const length = isLast ? d.left : Math.min(end + unit, d.left)
  const mark = unit === 2 ? bytes.toString('hex', 0, 2) : ''
  if (encoding === 2 || mark === 'feff') {
    const value = printable(
      new TextDecoder('utf-16be').decode(bytes.subarray(0, Math.min(length, 512))).replace(/\0+$/, ''),
    )
    d.field(name, length, () => ({ type: 'text', value }))
    return value
  }
  if (mark === 'fffe') d.hex('byteOrderMark', 2)
  const kind = unit === 2 ? 'utf16le' : encoding === 3 ? 'utf8' : 'latin1'
  d.text(name, mark === 'fffe' ? length - 2 : length, { encoding: kind })
  return d.shownText(d.last, kind)
}

/** Gives the text that stands for the frame. */
function frameBody(d: Decoder, id: string, version: number): string | void {
  if (id === 'CHAP') {
    text(d, 'elementId', 0)
    for (const name of ['startTime', 'endTime']) d.u32(name, { unit: 'ms' })
    for (const name of ['startOffset', 'endOffset']) d.u32(name, { names: { 0xffffffff: 'Not given' } })
    return frames(d, version)
  }
  if (/^(PRIV|UFID?|POPM?)$/.test(id)) return text(d, 'owner', 0)
  if (/^W(?!XX)/.test(id)) return text(d, 'url', 0, true)
  if (!/^(T|WXX|COMM?$|USLT|ULT|A?PIC|GEO)/.test(id)) return
  const encoding = d.u8('encoding', { names: encodings })
  if (/PIC|GEO/.test(id) && id[0] !== 'T') {
    if (id === 'PIC') d.tag('imageFormat', 3)
    else text(d, 'mimeType', 0)
    const fileName =
      id[0] === 'G' ? text(d, 'fileName', encoding) : void d.u8('pictureType', { names: pictureTypes })
    text(d, 'description', encoding)
    return inside(d, id[0] === 'G' ? 'file' : 'picture', d.left, fileName || 'picture')
  }
  if (/^[CU]/.test(id)) d.tag('language', 3)
  if (/^([CU]|.XX)/.test(id)) text(d, 'description', encoding)
  return text(d, 'text', id[0] === 'W' ? 0 : encoding, true)
}

const startsFrame = (d: Decoder, offset: number): boolean =>
  offset === d.limit ||
  (offset < d.limit && /^(\0+$|[A-Z\d]{4})/.test(textAt(d, offset, Math.min(4, d.limit - offset))))

function frameSize(d: Decoder, version: number): number {
  if (version < 4) return d.uint('size', version === 2 ? 3 : 4)
  const bytes = d.peek(4)
  const [size, plain] = [sevenBitNumber(bytes), bytes.readUInt32BE()]
  // Old iTunes wrote the sizes of version 3 into version 4.
  const isPlain =
    plain & 0x80808080 || (!startsFrame(d, d.offset + 6 + size) && startsFrame(d, d.offset + 6 + plain))
  if (isPlain) return d.u32('size')
  d.field('size', 4, () => ({ value: String(size), raw: size }))
  return size
}

/** Data in which a zero was put after each FF that could pass for the start of a frame of sound. */
function unsynchronised(d: Decoder, body: (d: Decoder) => unknown): void {
  if (d.left > unsynchronisedLimit) return d.bytes('Unsynchronised data')
  const restore = ({ offset, length }: { offset: number; length: number }): Content =>
    Content.fromBytes(Buffer.from(textAt(d, offset, length).replaceAll('\xff\0', '\xff'), 'latin1'))
  d.derive('Unsynchronised data', d.left, restore, (d) => {
    d.onCut = 'quiet'
    body(d)
  })
}

function frames(d: Decoder, version: number): void {
  const idSize = version === 2 ? 3 : 4
  const frame = (d: Decoder): void | 'none' | 'last' => {
    if (d.left < (version === 2 ? 6 : 10) || !/^[A-Z\d]{3}[A-Z\d \0]?$/.test(textAt(d, d.offset, idSize)))
      return 'none'
    const id = d.tag('id', idSize)
    d.name = printable(id)
    const size = frameSize(d, version)
    const format = version === 2 ? 0 : d.u16('flags', { hex: true })
    if (size > d.left && !d.hasError)
      d.warning(
        'tag frame',
        between(d.start, d.limit),
        `The ID3 frame ${d.name} runs ${formatSize(size - d.left)} past the end of its tag.`,
      )
    const shown = d.within(Math.min(size, d.left), (d) => {
      if (!d.showing || format & (version === 4 ? 0x4c : 0xe0)) return
      if (version === 4 && format & 1) d.hex('dataLength', 4)
      return version === 4 && format & 2
        ? unsynchronised(d, (d) => frameBody(d, id, version))
        : frameBody(d, id, version)
    })
    d.describe(() => ({ value: shown || formatSize(size), meaning: frameNames.get(id) }))
  }
  d.repeatToEnd(frame, (d) => {
    const isBlank = !d.peek(4096).some(Boolean)
    if (!isBlank && !d.hasError)
      d.warning(
        'tag rest',
        between(d.offset, d.limit),
        `The last ${formatSize(d.left)} of the ID3 tag are neither frames nor padding.`,
      )
    d.bytes(isBlank ? 'Padding' : 'Unreadable data')
  })
}

const tagFlags = flags({
  0x80: 'unsynchronised',
  0x40: 'extended header',
  0x20: 'experimental',
  0x10: 'footer',
})

function id3v2(d: Decoder): void {
  d.onCut = 'quiet'
  d.magic('signature', 'ID3')
  const version = d.u8('version')
  d.u8('revision')
  const present = d.u8('flags', { hex: true, meaning: tagFlags })
  const size = sevenBitNumber(d.peek(4))
  d.field('size', 4, () => ({ value: String(size), raw: size }))
  const body = (d: Decoder): void => {
    if (present & 0x40 && version === 2) return d.bytes('Compressed data')
    if (present & 0x40 && d.left >= 4 && d.peek(1)[0] === 0)
      d.bytes('Extended header', version === 3 ? 4 + d.peek(4).readUInt32BE() : sevenBitNumber(d.peek(4)))
    frames(d, version)
  }
  d.within(size, (d) => (present & 0x80 && version < 4 ? unsynchronised(d, body) : body(d)))
  d.bytes('Footer')
}

function id3v1(d: Decoder): void {
  const padded = { encoding: 'latin1', padded: true } as const
  d.magic('signature', 'TAG')
  for (const name of ['title', 'artist', 'album']) d.text(name, 30, padded)
  d.text('year', 4, padded)
  const hasTrack = d.peek(30)[28] === 0 && d.peek(30)[29] > 0
  d.text('comment', hasTrack ? 28 : 30, padded)
  if (hasTrack) d.u16('track', { max: 255 })
  d.u8('genre', { names: { 255: 'None' } })
}

function apeTag(d: Decoder): void {
  d.order = 'little'
  d.onCut = 'quiet'
  const ends = (d: Decoder): void => {
    d.tag('signature', 8)
    for (const name of ['version', 'size', 'count']) d.u32(name)
    d.u32('flags', { hex: true })
    d.bytes('reserved', 8)
  }
  if (textAt(d, d.offset, 8) === 'APETAGEX' && d.left > 32) d.group('Header', ends)
  d.within(Math.max(0, d.left - 32), (d) =>
    d.repeatToEnd((d) => {
      const size = d.u32('size')
      const isBinary = d.u32('flags', { hex: true }) & 2
      d.name = printable(text(d, 'name', 0))
      if (isBinary) d.bytes('value', size)
      else d.text('value', size)
    }),
  )
  d.group('Footer', ends)
}

export interface TagFound {
  name: string
  length: number
  body(d: Decoder): void
}

/** The tag of any kind that starts at an offset. */
export function tagAt(d: Decoder, offset: number): TagFound | undefined {
  const head = d.reader.bytes(offset, 32)
  const opening = head.toString('latin1', 0, 11)
  const left = d.limit - offset
  if (id3Length(head) > 0) return { name: 'ID3v2 tag', length: id3Length(head), body: id3v2 }
  if (opening.startsWith('TAG') && left >= 128) return { name: 'ID3v1 tag', length: 128, body: id3v1 }
  if (opening.startsWith('APETAGEX') && head.length === 32) {
    const length = head[23] & 0x20 ? 32 + head.readUInt32LE(12) : 32
    if (length <= left) return { name: 'APE tag', length, body: apeTag }
  }
  if (opening === 'LYRICSBEGIN') {
    const end = /LYRICS(200|END)/.exec(textAt(d, offset, Math.min(left, 65_536)))
    if (end) return { name: 'Lyrics3 tag', length: end.index + 9, body: (d) => void d.text('text') }
  }
  // An APE tag may have a footer only, which counts back to its start.
  for (const end of left < 2 ** 24 ? [d.limit, d.limit - 128] : [])
    if (
      end - 32 > offset &&
      textAt(d, end - 32, 8) === 'APETAGEX' &&
      d.reader.uint(end - 20, 4, true) === end - offset
    )
      return { name: 'APE tag', length: end - offset, body: apeTag }
  return undefined
}

/** Takes the tag at the cursor, if there is one. */
export function takeTag(d: Decoder): boolean {
  const tag = tagAt(d, d.offset)
  if (tag) d.part(tag.name, tag.length, tag.body, () => ({ value: formatSize(tag.length) }))
  return tag !== undefined
}
