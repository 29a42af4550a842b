import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { deflateSync, gzipSync } from 'node:zlib'
import {
  makeFont,
  makeMachO,
  makePacket,
  makePcap,
  makePcapng,
  makePe,
  makeSqlite,
  makeWasm,
} from '../../test/support/containers'
import { makeAu, makeAvi, makeElf, makePdf, makeWav, makeZip } from '../../test/support/formats'
import { makeGlb, makePly } from '../../test/support/meshes'
import { chunk, makeApng, makePng, u32 } from '../../test/support/png'
import { seededRandom } from '../../test/support/random'
import { makeScratch } from '../../test/support/scratch'
import { asciiStl, binaryStl, torus } from '../../test/support/stl'
import { readers, type Reader } from './readers'

export interface Sample {
  name: string
  extension: string
  make(seed: number): Buffer
  read: Reader
}

/** Noise with a CR LF pair of its own, which is what makes line-end conversion hard to undo. */
function noise(seed: number, length: number): Buffer {
  const bytes = seededRandom(seed).bytes(length)
  bytes.write('\r\n', Math.floor(length / 3))
  return bytes
}

function prose(seed: number, words: number): string {
  const random = seededRandom(seed)
  return Array.from({ length: words }, () =>
    random.pick(['byte', 'scope', 'of', 'a\n', `${random.below(999)}`]),
  ).join(' ')
}

function speckled(seed: number, channels: number): { width: number; height: number; pixel: () => number[] } {
  const random = seededRandom(seed)
  return { width: 64, height: 40, pixel: () => Array.from(random.bytes(channels), (byte) => byte & 0x7f) }
}

const photo = (seed: number): Buffer =>
  Buffer.concat([Buffer.from('P6 64 48 255\n'), noise(seed, 64 * 48 * 3)])
const encoded = (seed: number, command: string, ...args: string[]): Buffer =>
  execFileSync(command, args, { input: photo(seed) })
const converted = (seed: number, form: string, ...options: string[]): Buffer =>
  encoded(seed, 'convert', 'ppm:-', ...options, `${form}:-`)

/** What a tool writes to the file `to`, given a WAV as the file `from`. */
function recorded(seed: number, command: string, args: (from: string, to: string) => string[]): Buffer {
  const { file, path, remove } = makeScratch()
  try {
    execFileSync(command, args(file('in.wav', makeWav({ samples: 3000, seed })), path('out')), {
      stdio: 'pipe',
    })
    return readFileSync(path('out'))
  } finally {
    remove()
  }
}

const packed = (seed: number, command: string): Buffer =>
  execFileSync(command, ['-c'], { input: prose(seed, 5000) })

const scene = { scene: 0, scenes: [{ nodes: [0] }], nodes: [{ mesh: 0 }] }
const packets = (seed: number): Buffer[] =>
  (['TCP', 'UDP', 'TCP', 'UDP'] as const).map((protocol, index) =>
    makePacket(protocol, noise(seed + index, 500)),
  )

const metadata = [chunk('pHYs', u32(2835, 2835), [1]), chunk('tEXt', 'Title\0A picture of noise')]
const ring = (seed: number): Parameters<typeof binaryStl>[0] => [...torus(12, 8, 30 + (seed % 7), 9.3)]
const entries = (seed: number): Record<string, Buffer | string> => ({
  'a.txt': prose(seed, 900),
  'b/c.bin': noise(seed, 2500),
  'd.txt': prose(seed + 1, 400),
})

function tarOf(seed: number): Buffer {
  const { folder, file, remove } = makeScratch()
  try {
    const names = Object.values(entries(seed)).map((content, index) =>
      basename(file(`${index}.dat`, content)),
    )
    return execFileSync('tar', [
      '-c',
      '-b1',
      '--mtime=@0',
      '--owner=0',
      '--group=0',
      '--mode=644',
      '-C',
      folder,
      ...names,
    ])
  } finally {
    remove()
  }
}

const table: [name: string, extension: string, read: Reader, make: Sample['make']][] = [
  ['PNG', 'png', readers.png, (seed) => makePng({ ...speckled(seed, 4), before: metadata, idatSize: 4096 })],
  [
    'PNG, indexed',
    'png',
    readers.png,
    (seed) => makePng({ ...speckled(seed, 1), colorType: 3, after: metadata.slice(1) }),
  ],
  ['APNG', 'png', readers.png, (seed) => makeApng([{ ...speckled(seed, 4), height: 10 }, {}, {}])],
  ['STL, binary', 'stl', readers.stl, (seed) => binaryStl(ring(seed))],
  ['STL, ASCII', 'stl', readers.stl, (seed) => asciiStl(ring(seed))],
  ['JPEG', 'jpg', readers.jpeg, (seed) => encoded(seed, 'cjpeg', '-quality', '95')],
  [
    'JPEG, progressive',
    'jpg',
    readers.jpeg,
    (seed) => encoded(seed, 'cjpeg', '-quality', '95', '-progressive'),
  ],
  ['GIF', 'gif', readers.imageMagick, (seed) => converted(seed, 'gif')],
  ['WebP', 'webp', readers.imageMagick, (seed) => converted(seed, 'webp', '-quality', '95')],
  ['ZIP', 'zip', readers.zip, (seed) => makeZip(entries(seed))],
  ['ZIP, stored', 'zip', readers.zip, (seed) => makeZip(entries(seed), { method: 0 })],
  ['gzip', 'gz', readers.gzip, (seed) => gzipSync(prose(seed, 5000))],
  ['tar', 'tar', readers.tar, tarOf],
  ['WAV', 'wav', readers.wav, (seed) => makeWav({ samples: 3000, seed })],
  ['AVI', 'avi', readers.avi, () => makeAvi(100)],
  ['Sun audio', 'au', readers.au, (seed) => makeAu(noise(seed, 4000))],
  ['ELF', 'elf', readers.elf, (seed) => makeElf(noise(seed, 3000))],
  ['PE', 'dll', readers.pe, (seed) => makePe(noise(seed, 2000))],
  ['Mach-O', 'dylib', readers.machO, (seed) => makeMachO(noise(seed, 2000))],
  ['WebAssembly', 'wasm', readers.wasm, (seed) => makeWasm(noise(seed, 2000))],
  ['SQLite', 'sqlite', readers.sqlite, (seed) => makeSqlite(noise(seed, 2000))],
  ['TrueType', 'ttf', readers.font, (seed) => makeFont(noise(seed, 2000))],
  ['pcap', 'pcap', readers.pcap, (seed) => makePcap(packets(seed))],
  ['pcapng', 'pcapng', readers.pcap, (seed) => makePcapng(packets(seed))],
  ['BMP', 'bmp', readers.imageMagick, (seed) => converted(seed, 'bmp')],
  ['TIFF', 'tif', readers.imageMagick, (seed) => converted(seed, 'tiff', '-compress', 'lzw')],
  ['HEIF', 'heic', readers.imageMagick, (seed) => converted(seed, 'heic')],
  [
    'FLAC',
    'flac',
    readers.flac,
    (seed) => recorded(seed, 'flac', (from, to) => ['-s', '--no-padding', '-b', '1024', '-o', to, from]),
  ],
  [
    'Ogg',
    'ogg',
    readers.ogg,
    (seed) => recorded(seed, 'oggenc', (from, to) => ['-Q', '-s', '1', '-o', to, from]),
  ],
  [
    'MP3',
    'mp3',
    readers.mp3,
    (seed) => recorded(seed, 'lame', (from, to) => ['--quiet', '-b', '64', from, to]),
  ],
  [
    'Matroska',
    'mka',
    readers.matroska,
    (seed) => recorded(seed, 'mkvmerge', (from, to) => ['-q', '--deterministic', '1', '-o', to, from]),
  ],
  ['PDF', 'pdf', readers.pdf, (seed) => makePdf(`BT (${prose(seed, 600)}) Tj ET`)],
  ['zlib', 'zlib', readers.zlib, (seed) => deflateSync(prose(seed, 5000))],
  ['Zstandard', 'zst', readers.zstd, (seed) => packed(seed, 'zstd')],
  ['XZ', 'xz', readers.xz, (seed) => packed(seed, 'xz')],
  ['bzip2', 'bz2', readers.bzip2, (seed) => packed(seed, 'bzip2')],
  [
    'glTF binary',
    'glb',
    readers.model,
    (seed) => makeGlb({ image: makePng({ ...speckled(seed, 4), height: 4 }), more: scene }),
  ],
  ['PLY', 'ply', readers.model, (seed) => makePly(Buffer.from(noise(seed, 2400).map((byte) => byte & 0x3f)))],
]

/** A sound file of every format that is checked. */
export const samples: Sample[] = table.map(([name, extension, read, make]) => ({
  name,
  extension,
  read,
  make,
}))
