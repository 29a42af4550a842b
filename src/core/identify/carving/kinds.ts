import type { ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import type { Format, MaybePromise } from '../../structure/format'
import { formatById } from '../../structure/registry'
import { startsBitmap } from '../../formats/bmp/format'
import { fontStart } from '../../formats/font/carving'
import { programStart } from '../../formats/pe/carving'
import { startsArchive } from '../../formats/tar/carving'
import { archiveEndingAt } from '../../formats/zip/extent'

/** A kind of file that carving looks for. */
export interface Kind {
  /** From 2 to 32 bytes, as Latin-1. */
  signature: string
  /** How far into its file the signature may lie, where that is more than a few bytes. */
  depth?: number
  /** A quick look at the 32 bytes from `at`, which spares parsing where a signature is merely common. */
  isPlausible?(bytes: Uint8Array, at: number): boolean
  /** A file may be several streams, each with the signature. The later ones are no files of their own. */
  hasMembers?: boolean
  /** Parses around a signature, and gives the exact range of the sound file that it belongs to. */
  confirm(source: Content, offset: number, control: Control): MaybePromise<ByteRange | null>
}

const extentOf =
  (id: string): NonNullable<Format['extent']> =>
  (source, control) =>
    formatById(id).extent?.(source, control) ?? null

const startingWith = (signature: string, extent: NonNullable<Format['extent']>): Kind => ({
  signature,
  async confirm(source, offset, control) {
    const length = await extent(source.slice({ offset, length: source.size - offset }), control)
    return length ? { offset, length } : null
  },
})

const gzipKind: Kind = {
  hasMembers: true,
  ...startingWith('\x1f\x8b\x08', extentOf('gzip')),
  // No reserved flag, and a known system.
  isPlausible: (bytes, at) => bytes[at + 3] < 0x20 && (bytes[at + 9] <= 20 || bytes[at + 9] === 0xff),
}

const jpegKind: Kind = {
  ...startingWith('\xff\xd8\xff', extentOf('jpeg')),
  // A marker that has a length. FF D8 FF is also a pale pink, repeated all over raw pictures.
  isPlausible: (bytes, at) =>
    bytes[at + 3] >= 0xc0 && bytes[at + 3] < 0xff && (bytes[at + 3] < 0xd0 || bytes[at + 3] > 0xda),
}

/** For a signature that lies some way into its file. `startOf` says where that starts, if anywhere. */
const holding = (
  signature: string,
  id: string,
  startOf: (source: Content, offset: number) => number | null,
): Kind => ({
  signature,
  confirm(source, offset, control) {
    const start = startOf(source, offset)
    return start === null || start < 0 ? null : startingWith('', extentOf(id)).confirm(source, start, control)
  },
})

const tarKind: Kind = {
  ...holding('ustar', 'tar', (source, at) =>
    at >= 257 && startsArchive(source, at - 257) ? at - 257 : null,
  ),
  isPlausible: (bytes, at) => bytes[at + 5] === 0 || (bytes[at + 5] === 0x20 && bytes[at + 6] === 0x20),
}

const bmpKind: Kind = {
  ...startingWith('BM', extentOf('bmp')),
  isPlausible: (bytes, at) => bytes[at + 13] === 0 && startsBitmap(bytes, at),
}

/** Without a checksum, a chance signature and one raw block would pass for a Zstandard frame. */
const startsCheckedFrame: Kind['isPlausible'] = (bytes, at) => (bytes[at + 4] & 0x1c) === 0x04

const programKinds: Kind[] = [
  // The optional header's magic is 0x10B or 0x20B.
  {
    ...holding('PE\0\0', 'pe', programStart),
    depth: 1024,
    isPlausible: (bytes, at) => bytes[at + 24] === 0x0b,
  },
  holding('\xfa\xed\xfe', 'macho', (_, at) => at - 1),
  startingWith('\xfe\xed\xfa', extentOf('macho')),
  // A Java class has its version where a fat binary has its count.
  {
    ...startingWith('\xca\xfe\xba', extentOf('macho')),
    isPlausible: (bytes, at) => bytes[at + 4] + bytes[at + 5] + bytes[at + 6] === 0 && bytes[at + 7] <= 30,
  },
  startingWith('\0asm', extentOf('wasm')),
]

const fontKinds: Kind[] = [
  // The table takes 6 or 32 bytes.
  {
    ...holding('maxp', 'font', fontStart),
    depth: 1024,
    isPlausible: (bytes, at) => bytes[at + 12] + bytes[at + 13] + bytes[at + 14] === 0,
  },
  startingWith('ttcf\0', extentOf('font')),
]

export const kinds: Kind[] = [
  startingWith('\x89PNG\r\n\x1a\n', extentOf('png')),
  jpegKind,
  startingWith('GIF8', extentOf('gif')),
  startingWith('RIFF', extentOf('riff')),
  startingWith('\x7fELF', extentOf('elf')),
  startingWith('%PDF-', extentOf('pdf')),
  gzipKind,
  // Every entry starts as the archive does, but there is only one end record, and it says where the start is.
  { signature: 'PK\x05\x06', confirm: archiveEndingAt },
  startingWith('RIFX', extentOf('riff')),
  startingWith('RF64', extentOf('riff')),
  startingWith('.snd\0', extentOf('au')),
  startingWith('glTF\x02\0\0\0', extentOf('glb')),
  startingWith('ply\nformat binary_', extentOf('ply')),
  tarKind,
  {
    ...startingWith('\x28\xb5\x2f\xfd', extentOf('zstd')),
    hasMembers: true,
    isPlausible: startsCheckedFrame,
  },
  { ...startingWith('\xfd7zXZ\0', extentOf('xz')), hasMembers: true },
  {
    ...startingWith('BZh', extentOf('bzip2')),
    hasMembers: true,
    isPlausible: (bytes, at) => bytes[at + 4] === 0x31,
  },
  holding('ftyp', 'mp4', (_, at) => at - 4),
  bmpKind,
  ...['II*\0', 'MM\0*', 'II+\0\x08\0', 'MM\0+\0\x08'].map((mark) => startingWith(mark, extentOf('tiff'))),
  // The first block, of 34 bytes. In Ogg and Matroska no frames follow the blocks, so those give no extent.
  { ...startingWith('fLaC', extentOf('flac')), isPlausible: (bytes, at) => bytes[at + 7] === 34 },
  startingWith('OggS\0\x02', extentOf('ogg')),
  {
    ...startingWith('ID3', extentOf('mp3')),
    isPlausible: (bytes, at) => bytes[at + 3] <= 4 && bytes[at + 4] === 0,
  },
  startingWith('\x1aE\xdf\xa3', extentOf('matroska')),
  ...programKinds,
  ...fontKinds,
  startingWith('SQLite format 3\0', extentOf('sqlite')),
]
