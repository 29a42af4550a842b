import { printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { inside } from '../../structure/inside'
import { dated, hex, versions, type Directory } from './headers'
import type { Image } from './image'

const types: Record<number, string | undefined> = {
  1: 'Cursor',
  2: 'Bitmap',
  3: 'Icon',
  4: 'Menu',
  5: 'Dialog',
  6: 'Strings',
  7: 'Font directory',
  8: 'Font',
  9: 'Accelerators',
  10: 'Data',
  11: 'Messages',
  12: 'Cursor group',
  14: 'Icon group',
  16: 'Version',
  21: 'Animated cursor',
  22: 'Animated icon',
  23: 'HTML',
  24: 'Manifest',
}
const highBit = 0x80000000
/** Windows uses three: type, name and language. */
const levelLimit = 8

const align = (d: Decoder, from: number): void => d.skip(Math.min((from - d.offset) & 3, d.left))

function fixedVersion(d: Decoder): void {
  d.u32('signature', hex)
  d.u32('structureVersion', hex)
  for (const name of ['fileVersion', 'productVersion'])
    d.field(name, 8, ({ offset }) => ({
      value: [2, 0, 6, 4].map((at) => d.reader.uint(offset + at, 2, true)).join('.'),
    }))
  for (const name of ['flagsMask', 'flags', 'system', 'fileType', 'fileSubtype']) d.u32(name, hex)
  d.u64('date')
}

/** A key, a value and more such blocks, each aligned from `from`. */
function versionBlock(d: Decoder, from: number): void | 'none' {
  const length = d.left >= 6 ? d.peek(2).readUInt16LE() : 0
  if (length < 6) return 'none'
  const key = d.peek(Math.min(length, 512)).toString('utf16le', 6).split('\0')[0]
  d.name = printable(key)
  d.gapName = 'Padding'
  const block = d
  d.within(Math.min(length, d.left), (d) => {
    d.u16('length')
    const valueLength = d.u16('valueLength')
    const isText = d.u16('type', { names: { 0: 'Binary', 1: 'Text' } }) === 1
    d.text('key', 2 * key.length + 2, { encoding: 'utf16le' })
    align(d, from)
    if (isText && valueLength > 0) {
      const value = d.text('value', d.left, { encoding: 'utf16le' })
      block.describe(() => ({ value: printable(value.split('\0')[0]) }))
    } else if (key === 'VS_VERSION_INFO') d.part('Fixed information', valueLength, fixedVersion)
    else d.hex('value', valueLength)
    align(d, from)
    if (d.left > 0) d.repeat((d) => versionBlock(d, from))
  })
  align(d, from)
}

/** Notes the directories and data of the resources, and counts the latter. */
export function resources(image: Image, directory: Directory | undefined): number {
  const room = directory && image.follow(directory.address, 'the resources', directory.entry)
  if (!room) return 0
  const seen = new Set<number>()
  const from = (offset: number): ByteRange => between(room.offset + offset, rangeEnd(room))
  let count = 0

  function label(id: number, level: number): string {
    if (id < highBit) return (level === 0 && types[id]) || String(id)
    const { offset } = from(id - highBit)
    return printable(
      image.file.reader.bytes(offset + 2, 2 * Math.min(image.uint(offset, 2), 128)).toString('utf16le'),
    )
  }

  function leaf(entry: ByteRange, path: string[]): void {
    const name = path.join('/')
    const size = image.uint(entry.offset + 4)
    count++
    image.add(`Resource entry ${name}`, entry, 16, (d) => {
      d.u32('address', hex)
      for (const field of ['size', 'codePage', 'reserved']) d.u32(field)
    })
    const data =
      size > 0
        ? image.follow(image.uint(entry.offset), `the resource ${name}`, { ...entry, length: 8 })
        : undefined
    if (path[0] === 'Version')
      image.add(name, data, size, (d) => d.repeat((block) => versionBlock(block, d.start), 1))
    else if (path[0] === 'Manifest') image.place(data, size, (d) => d.text(name))
    else image.place(data, size, (d) => inside(d, name, d.left, path.join(' ')))
  }

  function visit(at: number, path: string[], pointer: ByteRange): void {
    const table = from(at % highBit)
    if (table.length < 16 && image.file.hasError) return
    if (table.length < 16 || (at >= highBit && seen.has(at)) || path.length > levelLimit) {
      const fault =
        table.length < 16 ? 'outside its section' : 'to a directory that is already read, or too deep'
      return image.file.warning('resources', pointer, `This entry of the resources leads ${fault}.`)
    }
    if (at < highBit) return leaf(table, path)
    seen.add(at)
    const entries = Math.min(
      image.uint(table.offset + 12, 2) + image.uint(table.offset + 14, 2),
      Math.floor(table.length / 8) - 2,
    )
    image.add(`Resource directory ${path.join('/')}`.trim(), table, 16 + 8 * entries, (d) => {
      d.u32('flags', hex)
      d.u32('timestamp', dated)
      versions(d, 2, 'version')
      d.u16('namedCount')
      d.u16('numberedCount')
      d.array(entries, 8, (d) => {
        d.name = label(d.u32('id', hex), path.length)
        d.u32('offset', { hex: true, meaning: (offset) => (offset < highBit ? 'data' : 'directory') })
      })
    })
    for (let index = 0; index < entries && image.step(); index++) {
      const offset = table.offset + 16 + 8 * index
      visit(image.uint(offset + 4), [...path, label(image.uint(offset), path.length)], { offset, length: 8 })
    }
  }

  visit(highBit, [], directory.entry)
  return count
}
