import { ascii, flags, hex, raw, Struct, uint, type Member } from '../../structure/struct'

export const audioCodecs: Record<number, string> = {
  0x0001: 'PCM',
  0x0002: 'Microsoft ADPCM',
  0x0003: 'floating-point PCM',
  0x0006: 'A-law',
  0x0007: 'µ-law',
  0x0011: 'IMA ADPCM',
  0x0031: 'GSM 6.10',
  0x0050: 'MPEG audio',
  0x0055: 'MP3',
  0x2000: 'AC-3',
  0xfffe: 'extensible',
}

const plusOne = (value: number): string => `${value + 1} pixels`

/** VP8L packs both dimensions, less one, into 14 bits each. */
export const losslessSize = (packed: number): { width: number; height: number } => ({
  width: (packed & 0x3fff) + 1,
  height: ((packed >>> 14) & 0x3fff) + 1,
})

/** How the data of each known chunk starts, by chunk id. */
const members = {
  'fmt ': {
    format: hex(2, audioCodecs),
    channels: uint(2),
    sampleRate: uint(4),
    byteRate: uint(4),
    blockAlign: uint(2),
    bitsPerSample: uint(2),
  },
  fact: { samples: uint(4) },
  ds64: { riffSize: uint(8), dataSize: uint(8), samples: uint(8) },
  'VP8 ': { frameTag: hex(3), startCode: raw(3), width: uint(2), height: uint(2) },
  VP8L: {
    signature: hex(1),
    dimensions: hex(4, (packed) => Object.values(losslessSize(packed)).join(' × ')),
  },
  VP8X: {
    flags: hex(1, flags({ 2: 'animation', 4: 'XMP', 8: 'Exif', 16: 'alpha', 32: 'ICC profile' })),
    reserved: raw(3),
    widthMinusOne: uint(3, plusOne),
    heightMinusOne: uint(3, plusOne),
  },
  ANIM: { background: hex(4), loopCount: uint(2, { 0: 'Forever' }) },
  ANMF: {
    halfX: uint(3),
    halfY: uint(3),
    widthMinusOne: uint(3, plusOne),
    heightMinusOne: uint(3, plusOne),
    duration: uint(3, (duration) => `${duration} ms`),
    flags: hex(1, flags({ 1: 'dispose to background', 2: 'do not blend' })),
  },
  avih: {
    microsecondsPerFrame: uint(4),
    maxByteRate: uint(4),
    paddingGranularity: uint(4),
    flags: hex(4, flags({ 0x10: 'has index', 0x20: 'must use index', 0x100: 'interleaved' })),
    totalFrames: uint(4),
    initialFrames: uint(4),
    streams: uint(4),
    suggestedBufferSize: uint(4),
    width: uint(4),
    height: uint(4),
  },
  strh: {
    streamType: ascii(4),
    handler: ascii(4),
    flags: hex(4),
    priority: uint(2),
    language: uint(2),
    initialFrames: uint(4),
    scale: uint(4),
    rate: uint(4),
    start: uint(4),
    length: uint(4),
    suggestedBufferSize: uint(4),
    quality: uint(4),
    sampleSize: uint(4),
  },
} satisfies Record<string, Record<string, Member>>

export type BodyLayouts = { [Id in keyof typeof members]: Struct<keyof (typeof members)[Id] & string> }

export const bodyLayouts = (order: 'little' | 'big'): BodyLayouts =>
  Object.fromEntries(
    Object.entries(members).map(([id, layout]) => [id, new Struct<string>(order, layout)]),
  ) as BodyLayouts

export const indexEntry = new Struct('little', {
  chunkId: ascii(4),
  flags: hex(4, flags({ 1: 'list', 0x10: 'key frame' })),
  offset: hex(4),
  size: uint(4),
})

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
