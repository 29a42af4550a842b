import { flags, hex, raw, Struct, uint } from '../../structure/struct'
import * as names from './names'

const sectionFlags = flags({
  1: 'write',
  2: 'alloc',
  4: 'execute',
  0x10: 'merge',
  0x20: 'strings',
  0x400: 'TLS',
  0x800: 'compressed',
})

/** ELF's records for one word size and byte order. Two of them order their members by the word size. */
export class ElfLayouts {
  readonly header
  readonly segment
  readonly section
  readonly symbol
  readonly dynamic

  constructor(word: 4 | 8, order: 'little' | 'big') {
    this.header = new Struct(order, {
      signature: raw(4),
      class: uint(1, { 1: '32-bit', 2: '64-bit' }),
      byteOrder: uint(1, { 1: 'Little-endian', 2: 'Big-endian' }),
      headerVersion: uint(1),
      abi: uint(1, names.systems),
      abiVersion: uint(1),
      padding: raw(7),
      type: uint(2, names.fileTypes),
      machine: uint(2, names.machines),
      version: uint(4),
      entry: hex(word),
      segmentTableOffset: hex(word),
      sectionTableOffset: hex(word),
      flags: hex(4),
      headerSize: uint(2),
      segmentEntrySize: uint(2),
      segmentCount: uint(2),
      sectionEntrySize: uint(2),
      sectionCount: uint(2),
      sectionNamesIndex: uint(2),
    })

    const type = hex(4, names.segmentTypes)
    const access = { flags: hex(4, names.permissions) }
    const place = {
      offset: hex(word),
      address: hex(word),
      physicalAddress: hex(word),
      size: uint(word),
      memorySize: uint(word),
    }
    const alignment = uint(word)
    this.segment = new Struct(
      order,
      word === 8 ? { type, ...access, ...place, alignment } : { type, ...place, ...access, alignment },
    )

    this.section = new Struct(order, {
      nameOffset: uint(4),
      type: hex(4, names.sectionTypes),
      flags: hex(word, sectionFlags),
      address: hex(word),
      offset: hex(word),
      size: uint(word),
      link: uint(4),
      info: uint(4),
      alignment,
      entrySize: uint(word),
    })

    const nameOffset = uint(4)
    const kind = {
      info: hex(1, names.symbolKind),
      visibility: uint(1),
      section: uint(2, { 0: 'Undefined', 0xfff1: 'Absolute' }),
    }
    const extent = { value: hex(word), size: uint(word) }
    this.symbol = new Struct(
      order,
      word === 8 ? { nameOffset, ...kind, ...extent } : { nameOffset, ...extent, ...kind },
    )

    this.dynamic = new Struct(order, { tag: hex(word, names.dynamicTags), value: hex(word) })
  }
}
