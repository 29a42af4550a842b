import { flags, hex, raw, Struct, uint } from '../../structure/struct'

export const signatures = {
  local: 'PK\x03\x04',
  descriptor: 'PK\x07\x08',
  central: 'PK\x01\x02',
  end64: 'PK\x06\x06',
  locator: 'PK\x06\x07',
  end: 'PK\x05\x06',
}

export const methods: Record<number, string> = {
  0: 'Stored',
  1: 'Shrink',
  6: 'Implode',
  8: 'Deflate',
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  98: 'PPMd',
  99: 'AES',
}

export const flagBits = { encrypted: 1, descriptor: 8, utf8: 0x800 }

/** A 32-bit field holds this when its value is in a ZIP64 record. */
export const inZip64 = 0xffffffff

const two = (value: number): string => String(value).padStart(2, '0')
const version = uint(2, (value) => `${Math.floor((value & 255) / 10)}.${(value & 255) % 10}`)
const wide = uint(4, { [inZip64]: 'In ZIP64' })

const entryMembers = {
  versionNeeded: version,
  flags: hex(
    2,
    flags({ 1: 'encrypted', 8: 'sizes follow the data', 0x40: 'strong encryption', 0x800: 'UTF-8 name' }),
  ),
  method: uint(2, methods),
  time: hex(2, (time) => `${two(time >> 11)}:${two((time >> 5) & 63)}:${two((time & 31) * 2)}`),
  date: hex(2, (date) => `${1980 + (date >> 9)}-${two((date >> 5) & 15)}-${two(date & 31)}`),
  crc: hex(4),
  compressedSize: wide,
  size: wide,
  nameLength: uint(2),
  extraLength: uint(2),
}

export const localHeader = new Struct('little', { signature: raw(4), ...entryMembers })

export const centralHeader = new Struct('little', {
  signature: raw(4),
  versionMadeBy: version,
  ...entryMembers,
  commentLength: uint(2),
  disk: uint(2),
  internalAttributes: hex(2),
  externalAttributes: hex(4, (bits) => (bits >>> 16 ? `Unix mode ${(bits >>> 16).toString(8)}` : undefined)),
  localOffset: wide,
})

export const descriptor32 = new Struct('little', { crc: hex(4), compressedSize: uint(4), size: uint(4) })
export const descriptor64 = new Struct('little', { crc: hex(4), compressedSize: uint(8), size: uint(8) })

export const endRecord = new Struct('little', {
  signature: raw(4),
  disk: uint(2),
  directoryDisk: uint(2),
  entriesOnDisk: uint(2),
  entries: uint(2),
  directorySize: wide,
  directoryOffset: wide,
  commentLength: uint(2),
})

export const endRecord64 = new Struct('little', {
  signature: raw(4),
  recordSize: uint(8),
  versionMadeBy: version,
  versionNeeded: version,
  disk: uint(4),
  directoryDisk: uint(4),
  entriesOnDisk: uint(8),
  entries: uint(8),
  directorySize: uint(8),
  directoryOffset: uint(8),
})

export const locator = new Struct('little', {
  signature: raw(4),
  disk: uint(4),
  endRecordOffset: uint(8),
  disks: uint(4),
})

export const extraHeader = new Struct('little', { id: hex(2), size: uint(2) })

export const extraNames: Record<number, string> = {
  0x0001: 'ZIP64 sizes',
  0x000a: 'NTFS times',
  0x5455: 'Unix times',
  0x7075: 'Unicode name',
  0x7875: 'Unix owner',
  0x9901: 'AES encryption',
}
