import { crc32 } from 'node:zlib'
import { be16, be32, join, le16, le32, le64 } from './formats'
import { seededRandom } from './random'

// Small sound files of the picture, sound and video formats. What they carry is noise.

type Parts = Parameters<typeof join>
const noise = (length: number, seed = 1) => seededRandom(seed).bytes(length)
const zeros = (length: number) => Buffer.alloc(length)
const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index))

/** Bit by bit, unlike the parsers' own. */
function crc(bytes: Buffer, width: number, polynomial: number) {
  let value = 0
  for (const byte of bytes)
    for (let bit = 7; bit >= 0; bit--)
      value = ((value << 1) ^ (((value >>> (width - 1)) ^ (byte >> bit)) & 1 ? polynomial : 0)) >>> 0
  return value % 2 ** width
}

export const box = (type: string, ...parts: Parts) => join(be32(8 + join(...parts).length), type, ...parts)
const fullBox = (type: string, ...parts: Parts) => box(type, zeros(4), ...parts)
const matrix = be32(65_536, 0, 0, 0, 65_536, 0, 0, 0, 2 ** 30)
const fileType = box('ftyp', 'isom', be32(512), 'isomiso2')

function words(count: number, valueAt: (index: number) => number) {
  const bytes = zeros(4 * count)
  for (let index = 0; index < count; index++) bytes.writeUInt32BE(valueAt(index), 4 * index)
  return bytes
}

/** One video track at 25 frames a second, in chunks of two samples. */
function movie(samples: number, sampleSize: number, start: number, ...more: Parts) {
  const entry = box(
    'avc1',
    zeros(6),
    be16(1),
    zeros(16),
    be16(64, 48),
    be32(72 << 16, 72 << 16, 0),
    be16(1),
    zeros(32),
    be16(24, 0xffff),
    box('avcC', [1, 66, 0, 30, 0xff, 0xe0, 0]),
  )
  const tables = box(
    'stbl',
    fullBox('stsd', be32(1), entry),
    fullBox('stts', be32(1, samples, 40)),
    fullBox('stsc', be32(1, 1, 2, 1)),
    fullBox(
      'stsz',
      be32(0, samples),
      words(samples, () => sampleSize),
    ),
    fullBox(
      'stco',
      be32(samples / 2),
      words(samples / 2, (chunk) => start + 2 * sampleSize * chunk),
    ),
  )
  const media = box(
    'mdia',
    fullBox('mdhd', be32(0, 0, 1000, 40 * samples), be16(0x55c4, 0)),
    fullBox('hdlr', zeros(4), 'vide', zeros(12), 'Video\0'),
    box('minf', box('dinf', fullBox('dref', be32(1), box('url ', be32(1)))), tables),
  )
  return box(
    'moov',
    fullBox(
      'mvhd',
      be32(3_800_000_000, 0, 1000, 40 * samples, 65_536),
      be16(256),
      zeros(10),
      matrix,
      zeros(24),
      be32(2),
    ),
    box(
      'trak',
      box('tkhd', be32(3, 0, 0, 1, 0, 40 * samples), zeros(16), matrix, be32(64 << 16, 48 << 16)),
      media,
    ),
    box('udta', fullBox('meta', box('ilst', box('\xa9nam', box('data', be32(1, 0), 'A film'))))),
    ...more,
  )
}

/** All of an MP4 but the samples, which end it. */
export function mp4Opening(samples: number, sampleSize: number) {
  const start = fileType.length + movie(samples, sampleSize, 0).length + 8
  return join(fileType, movie(samples, sampleSize, start), be32(8 + samples * sampleSize), 'mdat')
}

export function makeMp4({ samples = 10, sampleSize = 300, isIndexLast = false } = {}) {
  const data = noise(samples * sampleSize)
  return isIndexLast
    ? join(fileType, box('mdat', data), movie(samples, sampleSize, fileType.length + 8))
    : join(mp4Opening(samples, sampleSize), data)
}

export function makeFragments(count = 2) {
  const fragment = (index: number, start: number) =>
    box(
      'moof',
      fullBox('mfhd', be32(index + 1)),
      box('traf', box('tfhd', be32(0x20000, 1)), box('trun', be32(0x201, 2, start, 100, 150))),
    )
  return join(
    fileType,
    movie(0, 0, 0, box('mvex', fullBox('trex', be32(1, 1, 40, 0, 0)))),
    ...times(count, (index) =>
      join(fragment(index, fragment(0, 0).length + 8), box('mdat', noise(250, index))),
    ),
  )
}

/** Its first size is not that of the primary item. */
export function makeAvif(exif: Buffer) {
  const item = (id: number, type: string) => box('infe', be32(2 << 24), be16(id, 0), type, '\0')
  const opening = (start: number) =>
    join(
      box('ftyp', 'avif', be32(0), 'mif1'),
      fullBox(
        'meta',
        fullBox('hdlr', zeros(4), 'pict', zeros(13)),
        fullBox('pitm', be16(1)),
        fullBox(
          'iloc',
          [0x44, 0],
          be16(2, 1, 0, 1),
          be32(start, 500),
          be16(2, 0, 1),
          be32(start + 500, 4 + exif.length),
        ),
        fullBox('iinf', be16(2), item(1, 'av01'), item(2, 'Exif')),
        box(
          'iprp',
          box('ipco', fullBox('ispe', be32(8, 6)), fullBox('ispe', be32(80, 60))),
          fullBox('ipma', be32(1), be16(1), [1, 2]),
        ),
      ),
    )
  return join(opening(opening(0).length + 8), box('mdat', noise(500), be32(0), exif))
}

/** Each page is its two strips, then its directory, then the values that do not fit there. */
export function makeTiff({ pages = 1, side = 50, isBig = false } = {}) {
  const word = isBig ? le64 : le32
  const wordSize = word(0).length
  const headerSize = 2 * wordSize
  const strip = (side * side) / 2
  const directorySize = (isBig ? 8 : 2) + 8 * (4 + 2 * wordSize) + wordSize
  const pageSize = 2 * strip + directorySize + 4 * wordSize
  const entry = (tag: number, count: number, value: number, type = isBig ? 16 : 4) =>
    join(le16(tag, type), word(count, value))
  const page = (index: number) => {
    const start = headerSize + index * pageSize
    const values = start + 2 * strip + directorySize
    return join(
      noise(2 * strip, index),
      isBig ? le64(8) : le16(8),
      ...[
        entry(256, 1, side, 3),
        entry(257, 1, side, 3),
        entry(258, 1, 8, 3),
        entry(259, 1, 1, 3),
        entry(262, 1, 1, 3),
      ],
      ...[entry(273, 2, values), entry(278, 1, side / 2, 3), entry(279, 2, values + 2 * wordSize)],
      word(index + 1 < pages ? start + pageSize + 2 * strip : 0, start, start + strip, strip, strip),
    )
  }
  return join(isBig ? 'II+\0\x08\0\0\0' : 'II*\0', word(headerSize + 2 * strip), ...times(pages, page))
}

export function makeBmp(width = 32, height = 30) {
  const pixels = noise(4 * Math.ceil((3 * width) / 4) * height)
  return join(
    'BM',
    le32(54 + pixels.length, 0, 54, 40, width, height),
    le16(1, 24),
    le32(0, pixels.length, 2835, 2835, 0, 0),
    pixels,
  )
}

const comments = join(le32(4), 'test', le32(1, 12), 'TITLE=A song')

/** Mono, 16 bits at 44,100 Hz, in verbatim subframes. */
export function makeFlac(frames = 6, blockSize = 250) {
  const frame = (index: number) => {
    const header = join([0xff, 0xf8, 0x69, 0x08, index, blockSize - 1])
    const body = join(header, [crc(header, 8, 7), 2], noise(2 * blockSize, index))
    return join(body, be16(crc(body, 16, 0x8005)))
  }
  const info = join(
    be16(blockSize, blockSize),
    zeros(6),
    [0x0a, 0xc4, 0x40, 0xf0],
    be32(frames * blockSize),
    zeros(16),
  )
  return join('fLaC', be32(34), info, [0x84, 0, 0, comments.length], comments, ...times(frames, frame))
}

export function oggPage(sequence: number, flags: number, granule: number, packet: Buffer, serial = 7) {
  const lacing = [...times(Math.floor(packet.length / 255), () => 255), packet.length % 255]
  const page = join(
    'OggS\0',
    [flags],
    le64(granule),
    le32(serial, sequence, 0),
    [lacing.length],
    lacing,
    packet,
  )
  page.writeUInt32LE(crc(page, 32, 0x04c11db7), 22)
  return page
}

export const makeOgg = (pages = 5) =>
  join(
    oggPage(0, 2, 0, join('OpusHead\x01\x02', le16(0), le32(44_100), zeros(3))),
    oggPage(1, 0, 0, join('OpusTags', comments)),
    ...times(pages, (index) =>
      oggPage(index + 2, index === pages - 1 ? 4 : 0, 960 * (index + 1), noise(601, index)),
    ),
  )

export const id3Tag = (version: number, flags: number, body: Buffer) =>
  join(
    'ID3',
    [version, 0, flags],
    [21, 14, 7, 0].map((shift) => (body.length >> shift) & 127),
    body,
  )

/** Mono frames of 417 bytes, behind a tag and a frame that counts them. */
export function makeMp3(frames = 7, tag = id3Tag(3, 0, join('TIT2', be32(7), zeros(3), 'A song', zeros(8)))) {
  const header = [0xff, 0xfb, 0x90, 0xc0]
  const index = join(header, zeros(17), 'Xing', be32(3, frames, 417 * (frames + 1)), zeros(380))
  return join(tag, index, ...times(frames, (seed) => join(header, noise(413, seed))))
}

const element = (id: string, ...parts: Parts) =>
  join(Buffer.from(id, 'hex'), be16(0x4000 + join(...parts).length), ...parts)
const guarded = (id: string, ...parts: Parts) =>
  element(id, [0xbf, 0x84], le32(crc32(join(...parts))), ...parts)

/** With `isLive`, neither the segment nor its clusters have a size. */
export function makeWebm({ clusters = 3, isLive = false } = {}) {
  const sized = (id: string, ...parts: Parts) =>
    isLive ? join(Buffer.from(id, 'hex'), [0xff], ...parts) : element(id, ...parts)
  const video = element('e0', element('b0', [64]), element('ba', [48]))
  const cluster = (index: number) =>
    sized(
      '1f43b675',
      element('e7', [index]),
      element('a3', [0x81, 0, 0, 0x80], noise(500, index)),
      element('a3', [0x81, 0, 1, 6, 2, 0xe4, 0xc9], noise(500, 9 + index)),
    )
  return join(
    element('1a45dfa3', element('4282', 'webm')),
    sized(
      '18538067',
      guarded(
        '1549a966',
        element('2ad7b1', be32(1_000_000)),
        element('4489', be32(0x447a0000)),
        element('7ba9', 'A film'),
      ),
      guarded(
        '1654ae6b',
        guarded('ae', element('d7', [1]), element('83', [1]), element('86', 'V_VP9'), video),
      ),
      ...times(clusters, cluster),
    ),
  )
}
