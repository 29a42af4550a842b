import { formatOffset, plural } from '@shared/display'
import type { Decoder } from '../../structure/decoder'
import { once } from '../../structure/field-list'
import { dated, hex, versions, type Directory } from './headers'
import type { Image } from './image'

const importFields = ['lookupTable', 'timestamp', 'forwarderChain', 'name', 'addressTable']
const delayedFields = [
  'attributes',
  'name',
  'moduleHandle',
  'addressTable',
  'lookupTable',
  'boundTable',
  'unloadTable',
  'timestamp',
]

/** Notes one library's list of functions, and counts them. Its addresses count from `base`. */
function importedFunctions(
  image: Image,
  library: string,
  address: number,
  base: number,
  pointer: Directory['entry'],
): number {
  const { word } = image.header
  const room = image.follow(address - base, `the imports from ${library}`, pointer)
  if (!room) return 0
  let count = 0
  while ((count + 1) * word <= room.length && image.uint(room.offset + count * word, word) && image.step())
    count++
  const entry = (d: Decoder): void => {
    const value = d.exact('entry', word, hex)
    const isOrdinal = value >> BigInt(8 * word - 1)
    d.describe(() => ({
      name: isOrdinal
        ? `Ordinal ${value & 0xffffn}`
        : image.text(Number(value) - base + 2) || 'Unreadable name',
    }))
  }
  image.add(
    `Imports from ${library}`,
    room,
    count * word,
    (d) => d.array(count, word, entry),
    () => ({ value: plural(count, 'function'), isArray: true }),
  )
  return count
}

export function imports(
  image: Image,
  directory: Directory | undefined,
  isDelayed: boolean,
): { library: string; count: number }[] {
  const [title, fields] = isDelayed ? ['Delayed imports', delayedFields] : ['Imports', importFields]
  const room = directory && image.follow(directory.address, `the ${title.toLowerCase()}`, directory.entry)
  if (!room) return []
  const size = 4 * fields.length
  const found: { library: string; count: number }[] = []
  for (let offset = room.offset; offset + size <= room.offset + room.length && image.step(); offset += size) {
    const field = (name: string): number => image.uint(offset + 4 * fields.indexOf(name))
    if (!field('name') || !field('addressTable')) break
    // The first linkers to delay imports wrote whole addresses.
    const { imageBase } = image.header
    const base = isDelayed && field('attributes') % 2 === 0 && field('name') >= imageBase ? imageBase : 0
    const pointer = { offset, length: size }
    if (!image.follow(field('name') - base, 'the name of a library', pointer)) break
    const library = image.text(field('name') - base)
    found.push({
      library,
      count: importedFunctions(image, library, field('lookupTable') || field('addressTable'), base, pointer),
    })
  }
  const descriptor = (d: Decoder, index: number): void => {
    d.name = found[index]?.library ?? 'End'
    for (const name of fields) d.u32(name, name === 'timestamp' ? {} : hex)
  }
  image.add(
    title,
    room,
    (found.length + 1) * size,
    (d) => d.array(found.length + 1, size, descriptor),
    () => ({ value: plural(found.length, 'library', 'libraries'), isArray: true }),
  )
  return found
}

function exportDirectory(
  d: Decoder,
  image: Image,
): Record<'base' | 'count' | 'nameCount' | 'addresses' | 'names' | 'ordinals', number> {
  d.u32('flags', hex)
  d.u32('timestamp', dated)
  versions(d, 2, 'version')
  d.u32('name', { hex: true, meaning: (address) => image.text(address) })
  return {
    base: d.u32('ordinalBase'),
    count: d.u32('addressCount'),
    nameCount: d.u32('nameCount'),
    addresses: d.u32('addressTable', hex),
    names: d.u32('nameTable', hex),
    ordinals: d.u32('ordinalTable', hex),
  }
}

/** Gives the number of entries in the table of addresses. */
export function exports(image: Image, directory: Directory | undefined): number {
  const room = directory && image.follow(directory.address, 'the exports', directory.entry)
  const table = room && image.file.probe(room.offset, (d) => exportDirectory(d, image))
  if (!directory || !room || !table) return 0
  image.add('Exports', room, 40, (d) => exportDirectory(d, image))
  const list = (
    title: string,
    address: number,
    count: number,
    size: number,
    item: (d: Decoder, index: number) => unknown,
  ): { offset: number; count: number } => {
    const pointer = { offset: room.offset, length: 40 }
    const found = count > 0 ? image.follow(address, `the ${title.toLowerCase()}`, pointer) : undefined
    const fitting = Math.min(count, Math.floor((found?.length ?? 0) / size))
    if (found && fitting < count)
      image.file.warning('exports', pointer, `The ${title.toLowerCase()} run past the end of their section.`)
    image.add(
      title,
      found,
      fitting * size,
      (d) => d.array(fitting, size, item),
      () => ({ value: plural(fitting, 'entry', 'entries'), isArray: true }),
    )
    return { offset: found?.offset ?? 0, count: fitting }
  }
  const names = list('Export names', table.names, table.nameCount, 4, (d) =>
    d.u32('name', { hex: true, meaning: (address) => image.text(address) }),
  )
  const ordinals = list('Export ordinals', table.ordinals, table.nameCount, 2, (d) => d.u16('index'))
  const nameAddresses = once(() => {
    const byIndex = new Map<number, number>()
    for (let index = Math.min(names.count, ordinals.count, 65_536) - 1; index >= 0; index--)
      byIndex.set(image.uint(ordinals.offset + 2 * index, 2), image.uint(names.offset + 4 * index))
    return byIndex
  })
  return list('Exported addresses', table.addresses, table.count, 4, (d, index) => {
    const address = d.u32('address', hex)
    const isForwarded = address >= directory.address && address < directory.address + directory.size
    const ordinal = table.base + index
    d.describe(() => ({
      name: image.text(nameAddresses().get(index) ?? 0) || `Ordinal ${ordinal}`,
      meaning: isForwarded
        ? `forwarded to ${image.text(address)}`
        : address
          ? `ordinal ${ordinal}`
          : 'unused',
    }))
  }).count
}

const relocationTypes: Record<number, string> = {
  0: 'padding',
  1: 'high',
  2: 'low',
  3: '32-bit',
  10: '64-bit',
}

export function relocationBlock(d: Decoder): void | 'none' {
  const size = d.left >= 8 ? d.peek(8).readUInt32LE(4) : 0
  if (size < 8) return 'none'
  const page = d.u32('page', hex)
  d.name = `Page ${formatOffset(page)}`
  d.u32('size')
  const meaning = (entry: number): string =>
    entry
      ? `${relocationTypes[entry >> 12] ?? `type ${entry >> 12}`} at ${formatOffset(page + (entry & 0xfff))}`
      : 'padding'
  d.table('entries', Math.floor((size - 8) / 2), 2, (d) => d.u16('entry', { hex: true, meaning }))
}
