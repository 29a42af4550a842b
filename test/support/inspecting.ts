import { execFileSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import { expect } from 'vitest'
import { Content } from '@core/bytes/content'
import { openStream } from '@core/structure/changes/changes'
import { repair } from '@core/inspection/repair'
import { identify, inspect } from '@core/inspection/inspect'
import { formatById } from '@core/structure/registry'
import { fieldEdit } from '@core/structure/tree/tree'
import { walk } from '@core/structure/tree/tree-queries'
import { unsupervised } from '@core/jobs/job'
import { compressed } from './compressed'
import { makeAu, makeAvi, makeElf, makeGif, makeJpeg, makePdf, makeWav, makeWebp, makeZip } from './formats'
import * as containers from './containers'
import * as media from './media'
import { makeGlb } from './meshes'
import { seededRandom } from './random'
import { bytesOf } from './unit'

const sourceOf = (bytes: Uint8Array | string) => Content.fromBytes(Buffer.from(bytes))

export const identified = (bytes: Uint8Array | string, fileName?: string) =>
  identify({ source: sourceOf(bytes), fileName })

export const inspected = (bytes: Uint8Array | string, parser?: string) =>
  inspect({ source: sourceOf(bytes), parser })

/** Each problem as "severity: message". */
export const problemsOf = async (bytes: Uint8Array | string) =>
  (await inspected(bytes)).problems.map(({ severity, message }) => `${severity}: ${message}`)

export const repaired = async (bytes: Uint8Array | string) =>
  bytesOf((await repair({ source: sourceOf(bytes) })).content)

/** A repair's result, with the kind and note of each fix, and each problem that is left as "severity: message". */
export async function mended(bytes: Uint8Array) {
  const { content, fixed, remaining } = await repair({ source: sourceOf(bytes) })
  return {
    bytes: bytesOf(content),
    kinds: fixed.map(({ fix }) => fix?.kind),
    notes: fixed.map(({ fix }) => fix?.note),
    remaining: remaining.map(({ severity, message }) => `${severity}: ${message}`),
  }
}

export const changed = (bytes: Buffer, offset: number, mask: number) =>
  Buffer.from(bytes).fill(bytes[offset] ^ mask, offset, offset + 1)

export const extentOf = async (parser: string, bytes: Uint8Array) =>
  formatById(parser).extent?.(sourceOf(bytes), unsupervised) ?? null

/** The whole tree, once it is seen that siblings ascend and lie within their parent. */
export async function treeOf(parser: string, bytes: Uint8Array) {
  const fields = [...walk(await formatById(parser).fields(sourceOf(bytes), unsupervised))]
  const parents = [{ next: 0, end: bytes.length }]
  for (const { name, offset, length, path } of fields) {
    const parent = parents[path.length - 1]
    if (!(offset >= parent.next && length > 0 && offset + length <= parent.end))
      expect.fail(`${name} at ${offset}+${length} lies outside ${parent.next}:${parent.end}`)
    parent.next = offset
    parents[path.length] = { next: offset, end: offset + length }
  }
  return fields
}

/** What the action of the first field of that name opens. */
export async function opened(parser: string, bytes: Uint8Array, name: string) {
  const action = (await treeOf(parser, bytes)).find((field) => field.name === name)?.actions?.[0]
  if (action?.kind !== 'open') throw new Error(`${name} opens nothing.`)
  return bytesOf(await openStream(sourceOf(bytes), action.stream))
}

/** The bytes after `text` is typed into the first field of that name. */
export async function edited(parser: string, bytes: Uint8Array, name: string, text: string) {
  const source = sourceOf(bytes)
  const { path } = (await treeOf(parser, bytes)).find((field) => field.name === name)!
  return bytesOf(source.splice(await fieldEdit({ source, parser }, path, text)))
}

export const runTool = (
  command: string,
  args: string[],
  options: { cwd?: string; input?: Uint8Array | string } = {},
) => execFileSync(command, args, { maxBuffer: 1 << 28, ...options })

const noise = seededRandom(7).bytes(3000)
const longNoise = seededRandom(9000).bytes(9000)

/** One sound file of each kind that these parsers read. */
export const soundFiles = [
  { kind: 'JPEG', parser: 'jpeg', mime: 'image/jpeg', bytes: makeJpeg() },
  { kind: 'GIF', parser: 'gif', mime: 'image/gif', bytes: makeGif({ frames: 2 }) },
  {
    kind: 'ZIP',
    parser: 'zip',
    mime: 'application/zip',
    bytes: makeZip({ 'a.bin': noise, 'b/c.txt': 'text\n'.repeat(50) }),
  },
  { kind: 'gzip', parser: 'gzip', mime: 'application/gzip', bytes: gzipSync(noise) },
  { kind: 'Zstandard', parser: 'zstd', mime: 'application/zstd', bytes: compressed('zstd', longNoise) },
  { kind: 'XZ', parser: 'xz', mime: 'application/x-xz', bytes: compressed('xz', longNoise, '-0') },
  {
    kind: 'bzip2',
    parser: 'bzip2',
    mime: 'application/x-bzip2',
    bytes: compressed('bzip2', longNoise, '-1'),
  },
  { kind: 'WAV', parser: 'riff', mime: 'audio/wav', bytes: makeWav() },
  { kind: 'WebP', parser: 'riff', mime: 'image/webp', bytes: makeWebp(11, 3) },
  { kind: 'AVI', parser: 'riff', mime: 'video/x-msvideo', bytes: makeAvi(10) },
  { kind: 'Sun audio', parser: 'au', mime: 'audio/basic', bytes: makeAu(noise) },
  { kind: 'MP4', parser: 'mp4', mime: 'video/mp4', bytes: media.makeMp4() },
  { kind: 'TIFF', parser: 'tiff', mime: 'image/tiff', bytes: media.makeTiff() },
  { kind: 'BMP', parser: 'bmp', mime: 'image/bmp', bytes: media.makeBmp() },
  { kind: 'FLAC', parser: 'flac', mime: 'audio/flac', bytes: media.makeFlac() },
  { kind: 'Ogg', parser: 'ogg', mime: 'audio/ogg', bytes: media.makeOgg() },
  { kind: 'MP3', parser: 'mp3', mime: 'audio/mpeg', bytes: media.makeMp3() },
  { kind: 'WebM', parser: 'matroska', mime: 'video/webm', bytes: media.makeWebm() },
  { kind: 'PDF', parser: 'pdf', mime: 'application/pdf', bytes: makePdf(longNoise) },
  { kind: 'glTF', parser: 'glb', mime: 'model/gltf-binary', bytes: makeGlb({ image: longNoise }) },
  { kind: 'ELF', parser: 'elf', mime: 'application/x-elf', bytes: makeElf(noise) },
  {
    kind: 'tar',
    parser: 'tar',
    mime: 'application/x-tar',
    bytes: containers.makeTar({ 'a.bin': noise, 'b/c': 'text' }),
  },
  {
    kind: 'PE',
    parser: 'pe',
    mime: 'application/vnd.microsoft.portable-executable',
    bytes: containers.makePe(noise),
  },
  { kind: 'Mach-O', parser: 'macho', mime: 'application/x-mach-binary', bytes: containers.makeMachO(noise) },
  { kind: 'WebAssembly', parser: 'wasm', mime: 'application/wasm', bytes: containers.makeWasm(noise) },
  { kind: 'SQLite', parser: 'sqlite', mime: 'application/vnd.sqlite3', bytes: containers.makeSqlite(noise) },
  { kind: 'TrueType', parser: 'font', mime: 'font/ttf', bytes: containers.makeFont(noise) },
]

const packets = [containers.makePacket('TCP', noise.subarray(0, 300)), containers.makePacket('UDP', 'text')]

/** Sound files that carving does not list as one file. */
export const uncarvedFiles = [
  {
    kind: 'fat Mach-O',
    parser: 'macho',
    mime: 'application/x-mach-binary',
    bytes: containers.makeFat(containers.makeMachO(), containers.makeMachO()),
  },
  { kind: 'pcap', parser: 'pcap', mime: 'application/vnd.tcpdump.pcap', bytes: containers.makePcap(packets) },
  { kind: 'pcapng', parser: 'pcapng', mime: 'application/x-pcapng', bytes: containers.makePcapng(packets) },
]

/** The lengths at which those files, in formats that mark no end, are whole files still. */
export const soundCuts: Record<string, number[] | undefined> = {
  WebAssembly: [8, 17, 31],
  pcap: [24],
  pcapng: [28, 68],
}
