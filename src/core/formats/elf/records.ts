import type { Decoder } from '../../structure/decoder'
import { flags } from '../../structure/integers'
import * as names from './names'

// ELF's fixed records. `word` is the size of an address: two of them order their members by it.

export interface Table {
  offset: number
  entrySize: number
  count: number
}

export interface Header {
  type: number
  machine: number
  version: number
  entry: bigint
  headerSize: number
  segments: Table
  sections: Table
  namesIndex: number
}

/** What a segment or a section says of its contents. */
export interface Row {
  type: number
  offset: number
  size: number
}

export type Segment = Row & { flags: number; memorySize: number }
export type Section = Row & { nameOffset: number; link: number; info: number }

const hex = { hex: true }
const segmentType = { hex: true, names: names.segmentTypes }
const permissions = { hex: true, meaning: names.permissions }
const sectionType = { hex: true, names: names.sectionTypes }
const sectionFlags = {
  hex: true,
  meaning: flags({
    1: 'write',
    2: 'alloc',
    4: 'execute',
    0x10: 'merge',
    0x20: 'strings',
    0x400: 'TLS',
    0x800: 'compressed',
  }),
}

export function header(d: Decoder, word: number): Header {
  d.hex('signature', 4)
  d.u8('class', { names: { 1: '32-bit', 2: '64-bit' } })
  d.u8('byteOrder', { names: { 1: 'Little-endian', 2: 'Big-endian' } })
  d.u8('headerVersion')
  d.u8('abi', { names: names.systems })
  d.u8('abiVersion')
  d.hex('padding', 7)
  const type = d.u16('type', { names: names.fileTypes })
  const machine = d.u16('machine', { names: names.machines })
  const version = d.u32('version')
  const entry = d.exact('entry', word, hex)
  const offsets = [d.uint('segmentTableOffset', word, hex), d.uint('sectionTableOffset', word, hex)]
  d.u32('flags', hex)
  const headerSize = d.u16('headerSize')
  const segments = { offset: offsets[0], entrySize: d.u16('segmentEntrySize'), count: d.u16('segmentCount') }
  const sections = { offset: offsets[1], entrySize: d.u16('sectionEntrySize'), count: d.u16('sectionCount') }
  return {
    type,
    machine,
    version,
    entry,
    headerSize,
    segments,
    sections,
    namesIndex: d.u16('sectionNamesIndex'),
  }
}

export function segment(d: Decoder, word: number): Segment {
  const type = d.u32('type', segmentType)
  const early = word === 8 ? d.u32('flags', permissions) : undefined
  const offset = d.uint('offset', word, hex)
  d.uint('address', word, hex)
  d.uint('physicalAddress', word, hex)
  const [size, memorySize] = [d.uint('size', word), d.uint('memorySize', word)]
  const flags = early ?? d.u32('flags', permissions)
  d.uint('alignment', word)
  return { type, flags, offset, size, memorySize }
}

export function section(d: Decoder, word: number): Section {
  const [nameOffset, type] = [d.u32('nameOffset'), d.u32('type', sectionType)]
  d.uint('flags', word, sectionFlags)
  d.uint('address', word, hex)
  const [offset, size] = [d.uint('offset', word, hex), d.uint('size', word)]
  const [link, info] = [d.u32('link'), d.u32('info')]
  d.uint('alignment', word)
  d.uint('entrySize', word)
  return { nameOffset, type, offset, size, link, info }
}

export function symbol(d: Decoder, word: number): { nameOffset: number; info: number } {
  const extent = (): unknown => [d.uint('value', word, hex), d.uint('size', word)]
  const nameOffset = d.u32('nameOffset')
  if (word === 4) extent()
  const info = d.u8('info', { hex: true, meaning: names.symbolKind })
  d.u8('visibility')
  d.u16('section', { names: { 0: 'Undefined', 0xfff1: 'Absolute' } })
  if (word === 8) extent()
  return { nameOffset, info }
}

export const dynamicEntry = (d: Decoder, word: number): { tag: number; value: number } => ({
  tag: d.uint('tag', word, { hex: true, names: names.dynamicTags }),
  value: d.uint('value', word, hex),
})
