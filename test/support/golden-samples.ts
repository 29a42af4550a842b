import { crc32, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { compressed } from './compressed'
import * as containers from './containers'
import * as formats from './formats'
import * as media from './media'
import * as meshes from './meshes'
import { makeApng, withBadCrc } from './png'
import { everyChunk, exifBlock } from './png-chunks'
import { seededRandom } from './random'
import { asciiStl, binaryStl, tetrahedron } from './stl'

const { join, jpegSegment, le16, le32, le64, riffChunk } = formats
const words = Buffer.from('the same words again and '.repeat(12))

const jpeg = () =>
  formats.makeJpeg({
    segments: [
      jpegSegment(0xe1, 'Exif\0\0', exifBlock),
      jpegSegment(0xe1, 'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta/>'),
      jpegSegment(0xe2, 'ICC_PROFILE\0', [1, 1], 'profile'),
      jpegSegment(0xee, 'Adobe', [0, 100, 0, 0, 0, 0, 1]),
      jpegSegment(0xfe, 'A comment'),
    ],
  })

function gif() {
  const localFrame = join(',', le16(1, 1, 1, 1), [0xc0], 'abcdef', [2, 2, 0x44, 1, 0])
  const extensions = join('!\xfe\x05Hello\x01!\0', '!\x01\x02hi\0', '!\x55\0', '!\xff\x0bOTHERAPP1.0\x01x\0')
  return join(
    formats.makeGif({ width: 9, height: 7, frames: 2 }).subarray(0, -1),
    extensions,
    localFrame,
    ';',
  )
}

function gzip() {
  const header = join([0x1f, 0x8b, 8, 0x1e], le32(1_700_000_000), [2, 3], le16(3), 'xyzwords.txt\0A note\0')
  const first = join(
    header,
    le16(crc32(header) & 0xffff),
    deflateRawSync(words),
    le32(crc32(words), words.length),
  )
  return join(first, gzipSync('second'))
}

/** One streamed entry, with ZIP64 records and a comment at each level. */
function zip64() {
  const data = deflateRawSync(words)
  const extra = join(le16(1, 16), le64(words.length, data.length), le16(0x5455, 5), [1], le32(1_700_000_000))
  const shared = (crc: number) =>
    join(le16(45, 8, 8, 0x6000, 0x5821), le32(crc, 0xffffffff, 0xffffffff), le16(5, extra.length))
  const descriptor = join('PK\x07\x08', le32(crc32(words)), le64(data.length, words.length))
  const local = join('PK\x03\x04', shared(0), 'a.txt', extra, data, descriptor)
  const central = join(
    'PK\x01\x02',
    le16(0x32d),
    shared(crc32(words)),
    le16(4, 0, 0),
    le32(0o100644 * 65_536, 0),
    'a.txt',
    extra,
    'note',
  )
  return join(
    local,
    central,
    join('PK\x06\x06', le64(44), le16(45, 45), le32(0, 0), le64(1, 1, central.length, local.length)),
    join('PK\x06\x07', le32(0), le64(local.length + central.length), le32(1)),
    join('PK\x05\x06', le16(0, 0, 1, 1), le32(central.length, 0xffffffff), le16(3), 'bye'),
  )
}

const animatedWebp = () =>
  riffChunk(
    'RIFF',
    'WEBP',
    riffChunk('VP8X', [0x0e, 0, 0, 0, 4, 0, 0, 2, 0, 0]),
    riffChunk('ANIM', le32(0xff00ff00), le16(0)),
    riffChunk('ANMF', [0, 0, 0, 0, 0, 0, 4, 0, 0, 2, 0, 0, 40, 0, 0, 2], formats.makeWebp().subarray(12)),
    riffChunk('EXIF', exifBlock),
    riffChunk('XMP ', '<x:xmpmeta/> '),
  )

/** A 32-bit library with an interpreter, symbols and a dynamic section. */
function elfLibrary() {
  const strings = '\0.interp\0.dynstr\0.dynsym\0.dynamic\0.bss\0libc.so.6\0main\0'
  const at = (name: string) => strings.indexOf(name)
  const contents = [
    { name: '.interp', type: 1, bytes: join('/lib/ld.so\0') },
    { name: '.dynstr', type: 3, bytes: join(strings) },
    {
      name: '.dynsym',
      type: 11,
      bytes: join(Buffer.alloc(16), le32(at('main'), 0x100, 8), [0x12, 0], le16(1)),
    },
    { name: '.dynamic', type: 6, bytes: le32(1, at('libc'), 12, 0x100, 0, 0) },
    { name: '.bss', type: 8, bytes: join() },
  ]
  let end = 84
  const sections = contents.map(({ name, type, bytes }) =>
    le32(at(name), type, 2, 0, (end += bytes.length) - bytes.length, bytes.length, 2, 0, 1, 0),
  )
  return join(
    join(
      '\x7fELF\x01\x01\x01',
      Buffer.alloc(9),
      le16(3, 3),
      le32(1, 0x100, 52, end + 3, 0),
      le16(52, 32, 1, 40, 6, 2),
    ),
    le32(3, 84, 0, 0, 11, 11, 4, 1),
    ...contents.map(({ bytes }) => bytes),
    Buffer.alloc(3 + 40),
    ...sections,
  )
}

/** Each sample's parser and maker, by its name in test/golden. */
export const goldenSamples: Record<string, [parser: string, make: () => Buffer]> = {
  'segments.jpg': ['jpeg', jpeg],
  'blocks.gif': ['gif', gif],
  'members.gz': ['gzip', gzip],
  'words.zlib': ['zlib', () => deflateSync(words)],
  'words.zst': ['zstd', () => compressed('zstd', words)],
  'words.xz': ['xz', () => compressed('xz', words, '-0')],
  'words.bz2': ['bzip2', () => compressed('bzip2', words)],
  'plain.zip': [
    'zip',
    () => formats.makeZip({ 'a.txt': words, 'b/': '', 'b/c.bin': seededRandom(1).bytes(90) }),
  ],
  'wide.zip': ['zip', zip64],
  'sound.wav': ['riff', () => formats.makeWav({ samples: 50 })],
  'frames.webp': ['riff', animatedWebp],
  'frames.avi': ['riff', () => formats.makeAvi(2)],
  'sound.au': ['au', () => formats.makeAu(Buffer.alloc(80, 0x7f))],
  'movie.mp4': ['mp4', () => media.makeMp4({ samples: 4, sampleSize: 200 })],
  'fragments.mp4': ['mp4', () => media.makeFragments()],
  'items.avif': ['mp4', () => media.makeAvif(exifBlock)],
  'pages.tif': ['tiff', () => media.makeTiff({ pages: 2, side: 4 })],
  'wide.tif': ['tiff', () => media.makeTiff({ isBig: true, side: 4 })],
  'rows.bmp': ['bmp', () => media.makeBmp(3, 2)],
  'frames.flac': ['flac', () => media.makeFlac(2, 16)],
  'pages.opus': ['ogg', () => media.makeOgg(1)],
  'tagged.mp3': ['mp3', () => media.makeMp3(1)],
  'blocks.webm': ['matroska', () => media.makeWebm({ clusters: 1 })],
  'page.pdf': ['pdf', () => formats.makePdf()],
  'program.elf': ['elf', () => formats.makeElf()],
  'library.elf': ['elf', elfLibrary],
  'members.tar': [
    'tar',
    () =>
      containers.makeTar(
        { 'sound.au': formats.makeAu(Buffer.alloc(8)) },
        containers.tarEntry('pax', '18 path=long name\n', { type: 'x' }),
        containers.tarEntry('long', 'text'),
      ),
  ],
  'triangle.glb': ['glb', () => meshes.makeGlb()],
  'binary.ply': ['ply', () => meshes.makePly()],
  'text.ply': ['ply', () => meshes.makeTextPly()],
  'library.dll': ['pe', () => containers.makePe(formats.makeAu(Buffer.alloc(8)))],
  'fat.macho': [
    'macho',
    () => containers.makeFat(containers.makeMachO(), containers.makeMachO(words, 0x1000007)),
  ],
  'module.wasm': ['wasm', () => containers.makeWasm()],
  'row.sqlite': ['sqlite', () => containers.makeSqlite(seededRandom(1).bytes(1100))],
  'tiny.ttf': ['font', () => containers.makeFont()],
  'packets.pcap': [
    'pcap',
    () => containers.makePcap([containers.makePacket('TCP', 'one'), containers.makePacket('UDP', 'two')]),
  ],
  'packets.pcapng': ['pcapng', () => containers.makePcapng([containers.makePacket('UDP', 'one')])],
  'chunks.png': ['png', () => everyChunk],
  'frames.png': ['png', () => withBadCrc(makeApng([{}, { width: 4, height: 3, x: 1 }]), 'fdAT')],
  'binary.stl': ['stl', () => binaryStl(tetrahedron(), { header: 'part COLOR=\x10\x20\x30\xff' })],
  'text.stl': ['stl', () => asciiStl(tetrahedron())],
}
