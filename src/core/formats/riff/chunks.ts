import { plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags, type IntegerRule } from '../../structure/integers'
import { decodeExif } from '../exif/exif'
import { waveFormat } from './wave-format'

export const chunkMeanings: Record<string, string> = {
  'fmt ': 'Audio format',
  data: 'Samples',
  fact: 'Sample count',
  ds64: '64-bit sizes',
  bext: 'Broadcast extension',
  'cue ': 'Cue points',
  JUNK: 'Padding',
  'VP8 ': 'Lossy image',
  VP8L: 'Lossless image',
  VP8X: 'Extended header',
  ALPH: 'Alpha',
  ANIM: 'Animation',
  ANMF: 'Frame',
  ICCP: 'ICC profile',
  avih: 'Main header',
  strh: 'Stream header',
  strf: 'Stream format',
  idx1: 'Index',
  IART: 'Artist',
  ICMT: 'Comment',
  ICOP: 'Copyright',
  ICRD: 'Date',
  INAM: 'Title',
  ISFT: 'Software',
}

type Size = Record<'width' | 'height', number>

const hex = { hex: true }
const flagRule = (names: Record<number, string>): IntegerRule => ({ hex: true, meaning: flags(names) })
const indexFlags = flagRule({ 1: 'list', 0x10: 'key frame' })
const plusOne: IntegerRule = { meaning: (value) => `${value + 1} pixels` }

const canvasSize = (d: Decoder): Size => ({
  width: d.uint('widthMinusOne', 3, plusOne) + 1,
  height: d.uint('heightMinusOne', 3, plusOne) + 1,
})

/** VP8L packs both dimensions, less one, into 14 bits each. */
const losslessSize = (packed: number): Size => ({
  width: (packed & 0x3fff) + 1,
  height: ((packed >>> 14) & 0x3fff) + 1,
})

function indexEntry(d: Decoder): void {
  d.tag('chunkId', 4)
  d.u32('flags', indexFlags)
  d.u32('offset', hex)
  d.u32('size')
}

/** How the data of each known chunk starts, by chunk id. Each gives what the summary needs of it. */
export const bodies = {
  'fmt ': waveFormat,
  fact: (d) => d.u32('samples'),
  ds64: (d) => ({ riffSize: d.u64('riffSize'), dataSize: d.u64('dataSize'), samples: d.u64('samples') }),
  'VP8 '(d): Size {
    // From the lowest bit: 0 for a key frame, a profile up to 3, 1 if it is shown, and its first partition's size.
    const tag = d.uint('frameTag', 3, hex)
    if (((tag & 0x19) !== 0x10 || tag >> 5 > d.left) && !d.measuring)
      d.error(
        'frame tag',
        d.last,
        'The VP8 frame tag should give a key frame that is shown, and fits in its chunk.',
      )
    if (d.hex('startCode', 3).toString('hex') !== '9d012a')
      d.error('start code', d.last, 'The VP8 start code should be 9D 01 2A.')
    return { width: d.u16('width') & 0x3fff, height: d.u16('height') & 0x3fff }
  },
  VP8L(d): Size {
    if (d.u8('signature', hex) !== 0x2f)
      d.error('lossless signature', d.last, 'The VP8L signature should be 2F.')
    const meaning = (packed: number): string => Object.values(losslessSize(packed)).join(' × ')
    const packed = d.u32('dimensions', { hex: true, meaning })
    if (packed >>> 29 && !d.measuring) d.error('lossless version', d.last, 'The VP8L version should be 0.')
    return losslessSize(packed)
  },
  VP8X(d): Size {
    d.u8('flags', flagRule({ 2: 'animation', 4: 'XMP', 8: 'Exif', 16: 'alpha', 32: 'ICC profile' }))
    d.hex('reserved', 3)
    return canvasSize(d)
  },
  ANIM(d): void {
    d.u32('background', hex)
    d.u16('loopCount', { names: { 0: 'Forever' } })
  },
  ANMF(d): void {
    for (const name of ['halfX', 'halfY']) d.uint(name, 3)
    canvasSize(d)
    d.uint('duration', 3, { meaning: (duration) => `${duration} ms` })
    d.u8('flags', flagRule({ 1: 'dispose to background', 2: 'do not blend' }))
  },
  EXIF(d): void {
    if (d.peek(6).toString('latin1') === 'Exif\0\0') d.skip(6)
    d.embed(d.left, decodeExif)
  },
  'XMP ': (d) => d.text('text'),
  avih(d): Size & Record<'frames' | 'streams' | 'seconds', number> {
    const [frameTime] = ['microsecondsPerFrame', 'maxByteRate', 'paddingGranularity'].map((name) =>
      d.u32(name),
    )
    d.u32('flags', flagRule({ 0x10: 'has index', 0x20: 'must use index', 0x100: 'interleaved' }))
    const [frames, , streams] = ['totalFrames', 'initialFrames', 'streams', 'suggestedBufferSize'].map(
      (name) => d.u32(name),
    )
    return {
      width: d.u32('width'),
      height: d.u32('height'),
      frames,
      streams,
      seconds: (frames * frameTime) / 1e6,
    }
  },
  strh(d): void {
    for (const name of ['streamType', 'handler']) d.tag(name, 4)
    d.u32('flags', hex)
    for (const name of ['priority', 'language']) d.u16(name)
    for (const name of ['initialFrames', 'scale', 'rate', 'start', 'length']) d.u32(name)
    for (const name of ['suggestedBufferSize', 'quality', 'sampleSize']) d.u32(name)
  },
  idx1(d): void {
    const count = Math.floor(d.left / 16)
    d.table('entries', count, 16, indexEntry, () => ({ value: plural(count, 'entry', 'entries') }))
  },
} satisfies Record<string, (d: Decoder, chunk: ByteRange) => unknown>
