import { printable } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags } from '../../structure/integers'
import { dated, directory, hex, versions, type Directory } from './headers'
import type { Image } from './image'
import { relocationBlock } from './linking'

const debugTypes = {
  1: 'COFF',
  2: 'CodeView',
  3: 'FPO',
  4: 'Miscellaneous',
  12: 'Compiler features',
  13: 'Profile-guided optimisation',
  14: 'Incremental link',
  16: 'Reproducible build',
  17: 'Embedded PDB',
  19: 'PDB checksum',
  20: 'Extended DLL characteristics',
} as Record<number, string | undefined>

function debugEntry(d: Decoder): { type: number; size: number; offset: number } {
  d.u32('flags', hex)
  d.u32('timestamp', dated)
  versions(d, 2, 'version')
  const [type, size] = [d.u32('type', { names: debugTypes }), d.u32('size')]
  d.name = debugTypes[type]
  d.u32('address', hex)
  return { type, size, offset: d.u32('offset', hex) }
}

function codeView(d: Decoder): void {
  if (d.tag('signature', 4) !== 'RSDS') return
  d.hex('guid', 16)
  d.u32('age')
  d.zeroText('pdbPath')
}

function debug(image: Image, { address, size, entry }: Directory): void {
  const { file } = image
  const room = image.follow(address, 'the debug directory', entry)
  if (!room) return
  const count = Math.min(Math.floor(Math.min(size, room.length) / 28), 64)
  image.add('Debug directory', room, 28 * count, (d) => d.array(count, 28, debugEntry))
  for (let index = 0; index < count; index++) {
    const data = file.probe(room.offset + 28 * index, debugEntry)
    if (data?.offset)
      image.add(
        `Debug data: ${debugTypes[data.type] ?? data.type}`,
        between(data.offset, file.limit),
        data.size,
        data.type === 2 ? codeView : undefined,
      )
  }
}

const runtimeFlags = flags({
  1: 'IL only',
  2: '32-bit required',
  4: 'IL library',
  8: 'strong name',
  0x10: 'native entry',
  0x20000: '32-bit preferred',
})

function runtimeHeader(d: Decoder): Record<string, Directory> {
  d.u32('size')
  versions(d, 2, 'runtime')
  const found: Record<string, Directory> = { Metadata: directory(d, 'Metadata') }
  d.u32('flags', { hex: true, meaning: runtimeFlags })
  d.u32('entryToken', hex)
  for (const name of [
    'Managed resources',
    'Strong name',
    'Code manager',
    'VTable fixups',
    'Export jumps',
    'Native header',
  ])
    found[name] = directory(d, name)
  return found
}

/** Gives the version of the runtime. */
function metadata(d: Decoder): string {
  d.magic('signature', 'BSJB')
  versions(d, 2, 'version')
  d.u32('reserved')
  const version = d.text('runtimeVersion', d.u32('runtimeVersionSize'), { padded: true })
  d.u16('flags', hex)
  const streams = Array.from({ length: Math.min(d.u16('streamCount'), 64) }, () =>
    d.group('Stream header', (d) => {
      const [offset, size] = [d.u32('offset', hex), d.u32('size')]
      const name = printable(d.text('name', (d.peek(32).indexOf(0) + 4) & ~3, { padded: true }))
      d.describe(() => ({ value: name }))
      return { name, offset, size }
    }),
  )
  for (const { name, offset, size } of streams)
    if (d.start + offset + size <= d.limit) d.at(d.start + offset, (d) => d.bytes(name, size))
  return printable(version)
}

/** Notes the .NET header and what it leads to, and gives the version of the runtime. */
export function dotNet(image: Image, found: Directory | undefined): string | null {
  const room = found && image.follow(found.address, 'the .NET header', found.entry)
  if (!room) return null
  image.add('.NET header', room, 72, runtimeHeader)
  let version: string | undefined
  for (const [name, { address, size, entry }] of Object.entries(
    image.file.probe(room.offset, runtimeHeader) ?? {},
  )) {
    const data = address && size ? image.follow(address, `the .NET ${name.toLowerCase()}`, entry) : undefined
    image.add(name, data, size, name === 'Metadata' ? metadata : undefined)
    if (!data || name !== 'Metadata') continue
    if (image.textAt(data.offset).startsWith('BSJB'))
      version = image.file.probe(data.offset, metadata, rangeEnd(data))
    if (version === undefined) image.file.warning('metadata', entry, 'The .NET metadata cannot be read.')
  }
  return version ?? 'unknown'
}

function threadStorage(d: Decoder, word: number): void {
  for (const name of ['dataStart', 'dataEnd', 'indexAddress', 'callbacksAddress']) d.uint(name, word, hex)
  d.u32('zeroFillSize')
  d.u32('characteristics', hex)
}

/** The directories that add nothing to the summary. */
export function otherDirectories(image: Image): void {
  const { directories, word } = image.header
  if (directories.Debug) debug(image, directories.Debug)
  const bodies = {
    Relocations: (d: Decoder) => d.repeatToEnd(relocationBlock),
    'Thread storage': (d: Decoder) => threadStorage(d, word),
    Exceptions: undefined,
    'Load configuration': undefined,
    'Bound imports': undefined,
    'Import addresses': undefined,
  }
  for (const name of Object.keys(bodies) as (keyof typeof bodies)[]) {
    const found = directories[name]
    if (found?.size)
      image.add(
        name,
        image.follow(found.address, `the ${name.toLowerCase()}`, found.entry),
        found.size,
        bodies[name],
      )
  }
}
