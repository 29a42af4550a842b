import { formatSize } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { flags, type IntegerRule } from '../../structure/integers'

type Names = Record<number, string | undefined>

export const machines: Names = {
  0: 'Any',
  0x14c: 'x86',
  0x166: 'MIPS',
  0x1a2: 'SH-3',
  0x1a6: 'SH-4',
  0x1c0: 'ARM',
  0x1c2: 'Thumb',
  0x1c4: 'ARM Thumb-2',
  0x1f0: 'PowerPC',
  0x200: 'Itanium',
  0xebc: 'EFI byte code',
  0x5032: 'RISC-V 32',
  0x5064: 'RISC-V 64',
  0x6264: 'LoongArch 64',
  0x8664: 'x86-64',
  0xaa64: 'ARM64',
}

export const subsystems: Names = {
  1: 'Native',
  2: 'Windows GUI',
  3: 'Windows console',
  5: 'OS/2 console',
  7: 'POSIX console',
  9: 'Windows CE',
  10: 'EFI application',
  11: 'EFI boot driver',
  12: 'EFI runtime driver',
  13: 'EFI ROM',
  14: 'Xbox',
  16: 'Windows boot application',
}

export const directoryNames = [
  'Exports',
  'Imports',
  'Resources',
  'Exceptions',
  'Signature',
  'Relocations',
  'Debug',
  'Architecture',
  'Global pointer',
  'Thread storage',
  'Load configuration',
  'Bound imports',
  'Import addresses',
  'Delayed imports',
  '.NET header',
  'Reserved',
] as const

const fileFlags = flags({
  1: 'no relocations',
  2: 'executable',
  4: 'no line numbers',
  8: 'no local symbols',
  0x20: 'large addresses',
  0x100: '32-bit',
  0x200: 'no debug data',
  0x1000: 'system file',
  0x2000: 'DLL',
})

const loaderFlags = flags({
  0x20: 'high-entropy addresses',
  0x40: 'ASLR',
  0x80: 'forced integrity',
  0x100: 'NX',
  0x200: 'no isolation',
  0x400: 'no SEH',
  0x800: 'no binding',
  0x1000: 'AppContainer',
  0x2000: 'WDM driver',
  0x4000: 'Control Flow Guard',
  0x8000: 'terminal server aware',
})

export const sectionFlags = flags({
  0x20: 'code',
  0x40: 'data',
  0x80: 'zeroed data',
  0x2000000: 'discardable',
  0x8000000: 'not paged',
  0x10000000: 'shared',
  0x20000000: 'execute',
  0x40000000: 'read',
  0x80000000: 'write',
})

export const hex: IntegerRule = { hex: true }
export const sized: IntegerRule = { meaning: (size) => (size < 1024 ? undefined : formatSize(size)) }
export const dated: IntegerRule = {
  meaning: (time) => (time ? new Date(time * 1000).toISOString().replace('.000', '') : undefined),
}

export function versions(d: Decoder, size: number, ...names: string[]): void {
  for (const name of names) for (const part of ['Major', 'Minor']) d.uint(name + part, size)
}

/** Gives the offset of the PE header. */
export function dosHeader(d: Decoder): number {
  d.magic('signature', 'MZ')
  for (const name of [
    'lastPageSize',
    'pages',
    'relocations',
    'headerParagraphs',
    'minimumExtra',
    'maximumExtra',
  ])
    d.u16(name)
  for (const name of ['ss', 'sp', 'dosChecksum', 'ip', 'cs', 'relocationOffset']) d.u16(name, hex)
  d.u16('overlayNumber')
  d.bytes('reserved', 32)
  return d.u32('peOffset', hex)
}

export interface FileHeader {
  machine: number
  sectionCount: number
  symbolOffset: number
  symbolCount: number
  optionalSize: number
}

export function fileHeader(d: Decoder): FileHeader {
  const machine = d.u16('machine', { hex: true, names: machines })
  const sectionCount = d.u16('sectionCount')
  d.u32('timestamp', dated)
  const symbolOffset = d.u32('symbolTableOffset', hex)
  const symbolCount = d.u32('symbolCount')
  const optionalSize = d.u16('optionalHeaderSize')
  d.u16('characteristics', { hex: true, meaning: fileFlags })
  return { machine, sectionCount, symbolOffset, symbolCount, optionalSize }
}

/** A place in memory, relative to the image's base, with the bytes that name it. */
export interface Directory {
  address: number
  size: number
  entry: ByteRange
}

export function directory(d: Decoder, name: string, addressName = 'address'): Directory {
  return d.group(name, (d) => {
    const [address, size] = [d.u32(addressName, hex), d.u32('size')]
    d.describe(() => ({ value: address ? formatSize(size) : 'none' }))
    return { address, size, entry: d.range }
  })
}

export interface OptionalHeader {
  word: number
  entry: number
  imageBase: number
  fileAlignment: number
  headersSize: number
  checksum: number
  checksumAt: number
  subsystem: number
  directories: Partial<Record<(typeof directoryNames)[number], Directory>>
}

export function optionalHeader(d: Decoder): OptionalHeader {
  const word =
    d.u16('magic', { hex: true, names: { 0x10b: 'PE32', 0x20b: 'PE32+' }, onlyNamed: true }) === 0x20b ? 8 : 4
  versions(d, 1, 'linker')
  for (const name of ['codeSize', 'dataSize', 'zeroedDataSize']) d.u32(name, sized)
  const entry = d.u32('entry', hex)
  d.u32('codeBase', hex)
  if (word === 4) d.u32('dataBase', hex)
  const imageBase = d.uint('imageBase', word, hex)
  d.u32('sectionAlignment')
  const fileAlignment = d.u32('fileAlignment')
  versions(d, 2, 'system', 'image', 'subsystem')
  d.u32('win32Version')
  d.u32('imageSize', sized)
  const headersSize = d.u32('headersSize', sized)
  const checksumAt = d.offset
  const checksum = d.u32('checksum', { hex: true, names: { 0: 'Not set' } })
  const subsystem = d.u16('subsystem', { names: subsystems })
  d.u16('dllCharacteristics', { hex: true, meaning: loaderFlags })
  for (const name of ['stackReserve', 'stackCommit', 'heapReserve', 'heapCommit']) d.uint(name, word, sized)
  d.u32('loaderFlags', hex)
  const names = directoryNames.slice(0, d.u32('directoryCount'))
  const directories: OptionalHeader['directories'] = {}
  d.group('Data directories', (d) => {
    for (const name of names) {
      const found = directory(d, name, name === 'Signature' ? 'offset' : 'address')
      if (found.address) directories[name] = found
    }
  })
  return { word, entry, imageBase, fileAlignment, headersSize, checksum, checksumAt, subsystem, directories }
}

export interface Section {
  name: string
  memorySize: number
  address: number
  size: number
  offset: number
  flags: number
}

export function sectionHeader(d: Decoder): Section {
  const name = d.text('name', 8, { padded: true })
  const memorySize = d.u32('virtualSize', sized)
  const address = d.u32('virtualAddress', hex)
  const size = d.u32('rawSize', sized)
  const offset = d.u32('rawOffset', hex)
  d.u32('relocationsOffset', hex)
  d.u32('lineNumbersOffset', hex)
  d.u16('relocationCount')
  d.u16('lineNumberCount')
  const flags = d.u32('characteristics', { hex: true, meaning: sectionFlags })
  return { name, memorySize, address, size: offset ? size : 0, offset, flags }
}
