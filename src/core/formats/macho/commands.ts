import { formatSize, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { IntegerRule } from '../../structure/integers'
import * as names from './names'

/** Bytes that a load command claims. */
export interface Claim extends ByteRange {
  name: string
  kind: 'segment' | 'section' | 'table'
  meaning?: string
}

/** What one load command says. */
export interface Command {
  claims: Claim[]
  /** How the command shows. */
  value?: string
  sections?: number
  library?: string
  uuid?: string
  isEncrypted?: boolean
}

const hex: IntegerRule = { hex: true }
const versionText = (value: number): string => `${value >>> 16}.${(value >> 8) & 255}.${value & 255}`
const version: IntegerRule = { hex: true, meaning: versionText }
const name16 = (d: Decoder, name: string): string =>
  printable(d.text(name, 16, { padded: true }).split('\0')[0])

function section(d: Decoder, word: number): Claim[] {
  const own = name16(d, 'name')
  const name = (d.name = `${name16(d, 'segment')},${own}`)
  d.uint('address', word, hex)
  const [length, offset] = [d.uint('size', word), d.u32('offset', hex)]
  d.u32('alignment', { meaning: (power) => (power < 32 ? formatSize(2 ** power) : undefined) })
  const relocations = { offset: d.u32('relocationOffset', hex), length: 8 * d.u32('relocationCount') }
  const meaning =
    names.sectionTypes[
      d.u32('flags', { hex: true, meaning: (flags) => names.sectionTypes[flags & 255] }) & 255
    ]
  d.bytes('reserved', word + 4)
  d.describe(() => ({ value: formatSize(length) }))
  return [
    { name, kind: 'section', offset, length: offset === 0 || meaning === 'zero fill' ? 0 : length, meaning },
    { name: `Relocations of ${name}`, kind: 'table', ...relocations },
  ]
}

function segment(d: Decoder, word: number): Command {
  const name = name16(d, 'name')
  d.uint('address', word, hex)
  d.uint('memorySize', word)
  const [offset, length] = [d.uint('offset', word, hex), d.uint('fileSize', word)]
  for (const field of ['maximumProtection', 'protection']) d.u32(field, { meaning: names.protection })
  const sections = d.u32('sectionCount')
  d.u32('flags', hex)
  const claims: Claim[] = [{ name: `Segment ${name}`.trim(), kind: 'segment', offset, length }]
  for (let index = 0; index < sections; index++) claims.push(...d.group('Section', (d) => section(d, word)))
  // A file of debug symbols lists the program's sections without their bytes.
  return { claims: length > 0 ? claims : [], value: name, sections }
}

/** A pair of an offset and a count of entries of `size` bytes. */
function table(d: Decoder, name: string, field: string, size = 1): Claim {
  const offset = d.u32(`${field}Offset`, hex)
  return { name, kind: 'table', offset, length: size * d.u32(field + (size > 1 ? 'Count' : 'Size')) }
}

/** Text at an offset from the command's start, after the fields that `between` reads. */
function path(d: Decoder, between?: () => void): string {
  const at = d.start + d.u32('nameOffset')
  between?.()
  d.skip(at - d.offset)
  return printable(d.text('name', d.left, { padded: true }).split('\0')[0])
}

function body(d: Decoder, name: string, word: number): Partial<Command> | undefined {
  const data = names.linkerData[name]
  if (data) return { claims: [table(d, data, 'data')] }
  if (name.endsWith('_DYLIB') && name !== 'PREBOUND_DYLIB') {
    const value = path(d, () => {
      d.u32('timestamp')
      for (const field of ['currentVersion', 'compatibleVersion']) d.u32(field, version)
    })
    return { value, library: name === 'ID_DYLIB' ? undefined : value }
  }
  if (/DYLINKER|RPATH|ENVIRONMENT|^SUB_/.test(name)) return { value: path(d) }
  if (name.startsWith('VERSION_MIN'))
    return { value: versionText([d.u32('version', version), d.u32('sdk', version)][0]) }
  switch (name) {
    case 'SEGMENT':
    case 'SEGMENT_64':
      return segment(d, name === 'SEGMENT' ? 4 : 8)
    case 'SYMTAB':
      return { claims: [table(d, 'Symbols', 'symbol', 8 + word), table(d, 'Symbol names', 'string')] }
    case 'DYSYMTAB':
      for (const kind of ['local', 'defined', 'undefined'])
        for (const part of ['Index', 'Count']) d.u32(kind + part)
      return {
        claims: [
          table(d, 'Table of contents', 'contents', 8),
          table(d, 'Modules', 'module', 48 + word),
          table(d, 'Referenced symbols', 'reference', 4),
          table(d, 'Indirect symbols', 'indirect', 4),
          table(d, 'External relocations', 'externalRelocation', 8),
          table(d, 'Local relocations', 'localRelocation', 8),
        ],
      }
    case 'DYLD_INFO':
      return {
        claims: [
          table(d, 'Rebasing', 'rebase'),
          table(d, 'Binding', 'bind'),
          table(d, 'Weak binding', 'weakBind'),
          table(d, 'Lazy binding', 'lazyBind'),
          table(d, 'Exports', 'export'),
        ],
      }
    case 'UUID': {
      const uuid = d
        .hex('uuid', 16)
        .toString('hex')
        .toUpperCase()
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
      return { uuid, value: uuid }
    }
    case 'MAIN':
      d.u64('entryOffset', hex)
      return void d.u64('stackSize')
    case 'BUILD_VERSION': {
      const platform = names.platforms[d.u32('platform', { names: names.platforms })] ?? 'version'
      const value = `${platform} ${versionText(d.u32('minimumVersion', version))}`
      d.u32('sdk', version)
      d.table('Tools', d.u32('toolCount'), 8, (d) => {
        d.u32('tool', { names: { 1: 'clang', 2: 'swift', 3: 'ld', 4: 'lld' } })
        d.u32('version', version)
      })
      return { value }
    }
    case 'ENCRYPTION_INFO':
    case 'ENCRYPTION_INFO_64':
      table(d, 'Encrypted', 'encrypted')
      return { isEncrypted: d.u32('system', { names: { 0: 'Not encrypted' } }) > 0 }
    case 'NOTE':
      return {
        claims: [
          {
            name: `Note ${name16(d, 'owner')}`,
            kind: 'table',
            offset: d.u64('offset', hex),
            length: d.u64('size'),
          },
        ],
      }
    case 'THREAD':
    case 'UNIXTHREAD':
      d.u32('flavor')
      return void d.bytes('registers', Math.min(4 * d.u32('count'), d.left))
    case 'SOURCE_VERSION':
      return void d.u64('version', hex)
    default:
      return void d.bytes('data')
  }
}

export function loadCommand(d: Decoder, word: number): Command {
  const size = d.left >= 8 ? d.reader.uint(d.offset + 4, 4, d.order === 'little') : 8
  const nameOf = (type: number): string | undefined => names.commands[type & 0x7fffffff]
  d.gapName = 'Padding'
  const command = d.within(Math.max(size, 8), (inner) => {
    const name = nameOf(inner.u32('command', { hex: true, meaning: nameOf }))
    d.name = name ?? 'Load command'
    inner.u32('size')
    return size < 8 ? undefined : body(inner, name ?? '', word)
  })
  if (size < 8) d.stop('size', d.range, `A load command takes at least 8 bytes, but this one says ${size}.`)
  d.describe(() => ({ value: command?.value }))
  return { claims: [], ...command }
}
