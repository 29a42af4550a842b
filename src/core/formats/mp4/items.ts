import { printable } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { inside } from '../../structure/inside'
import { decodeExif } from '../exif/exif'
import { plainTable, type MediaFacts } from '../media/fields'
import { boxesIn, find, read, versionAndFlags, type Box } from './layout'
import { codecNames } from './names'

// HEIF and AVIF keep their pictures as the items of a "meta" box.

/** A piece of an item. With `isInMeta`, its offset counts from the contents of "idat". */
export interface Extent extends ByteRange {
  item: number
  isInMeta: boolean
  /** The bytes that state it. */
  stated: ByteRange
}

const itemLimit = 65_536

function iloc(d: Decoder, found?: (extent: Extent) => void): void {
  const { version } = versionAndFlags(d)
  const [offsetSize, lengthSize, baseSize, indexSize] = [
    'offsetSize',
    'lengthSize',
    'baseOffsetSize',
    'indexSize',
  ].map((name) => d.bits(name, 4))
  const sized = (d: Decoder, name: string, size: number): number => (size > 0 ? d.uint(name, size) : 0)
  const idSize = version < 2 ? 2 : 4
  d.repeat(
    (d) => {
      const item = d.uint('itemId', idSize)
      d.name = `Item ${item}`
      const method =
        version > 0 ? d.u16('construction', { names: ['In the file', 'In "idat"', 'In another item'] }) : 0
      const isElsewhere = d.u16('dataReferenceIndex') !== 0 || method > 1
      const base = sized(d, 'baseOffset', baseSize)
      d.repeat((d) => {
        d.name = 'Extent'
        if (version > 0) sized(d, 'index', indexSize)
        const offset = base + sized(d, 'offset', offsetSize)
        const length = sized(d, 'length', lengthSize)
        if (!isElsewhere) found?.({ item, offset, length, isInMeta: method === 1, stated: d.range })
      }, d.u16('extentCount'))
    },
    d.uint('count', idSize),
  )
}

function infe(d: Decoder): [id: number, type: string] {
  const { version } = versionAndFlags(d)
  const id = d.uint('itemId', version > 2 ? 4 : 2)
  d.u16('protectionIndex')
  const type = version > 1 ? d.tag('itemType', 4) : ''
  for (const name of ['name', 'contentType', 'contentEncoding']) if (d.peek(256).includes(0)) d.zeroText(name)
  return [id, type]
}

function ipma(d: Decoder, found?: (item: number, property: number) => void): void {
  const { version, flags } = versionAndFlags(d)
  d.repeat((d) => {
    const item = d.uint('itemId', version > 0 ? 4 : 2)
    d.name = `Item ${item}`
    for (let left = d.u8('count'); left > 0; left--) {
      d.bits('essential', 1)
      const property = d.bits('property', flags & 1 ? 15 : 7)
      found?.(item, property)
    }
  }, d.u32('count'))
}

const pitm = (d: Decoder): number => d.uint('itemId', versionAndFlags(d).version > 0 ? 4 : 2)

function ispe(d: Decoder): { width: number; height: number } {
  versionAndFlags(d)
  return { width: d.u32('width'), height: d.u32('height') }
}

export function itemReference(d: Decoder, idSize: number): void {
  d.uint('fromItem', idSize)
  plainTable(d, 'toItems', d.u16('count'), idSize, (d) => d.uint('item', idSize))
}

export const itemBoxes: Record<string, (d: Decoder) => unknown> = {
  iloc,
  infe,
  ipma,
  pitm,
  ispe,
  irot: (d) => d.u8('angle', { meaning: (turns) => `${90 * (turns & 3)}° anticlockwise` }),
  imir: (d) => d.u8('axis'),
  auxC: (d) => [versionAndFlags(d), d.text('auxiliaryType')],
  pixi: (d) => [versionAndFlags(d), plainTable(d, 'channels', d.u8('count'), 1, (d) => d.u8('bits'))],
  clap(d) {
    for (const name of ['width', 'height', 'horizontalOffset', 'verticalOffset']) {
      d.int(name, 4)
      d.u32(`${name}Divisor`)
    }
  },
}

export const forEachExtent = (d: Decoder, meta: Box, found: (extent: Extent) => void): void =>
  read(d, find(d, meta, 'iloc'), (d) => iloc(d, found))

function itemTypes(d: Decoder, meta: Box): Map<number, string> {
  const types = new Map<number, string>()
  const list = find(d, meta, 'iinf')
  for (const box of boxesIn(d, list, list && d.reader.byte(list.start) ? 8 : 6)) {
    const item = read(d, box, infe)
    if (item && types.set(...item).size === itemLimit) break
  }
  return types
}

/** The size and codec of the primary item. */
export function pictureFacts(d: Decoder, meta: Box): MediaFacts {
  const primaryBox = find(d, meta, 'pitm')
  const primary = read(d, primaryBox, pitm)
  if (!primaryBox || primary === undefined) return {}
  const types = itemTypes(d, meta)
  const type = types.get(primary)
  if (type === undefined && types.size < itemLimit && !meta.lacks)
    d.error('primary', primaryBox, `The primary item is number ${primary}, but there is no such item.`)
  const properties = new Set<number>()
  for (const box of boxesIn(d, find(d, meta, 'iprp')))
    if (box.type === 'ipma')
      read(d, box, (d) => ipma(d, (item, property) => item === primary && properties.add(property)))
  const facts = { codec: type && (codecNames.get(type) ?? printable(type)), items: types.size }
  let index = 0
  for (const box of boxesIn(d, find(d, meta, 'iprp', 'ipco')))
    if (properties.has(++index) && box.type === 'ispe') return { ...read(d, box, ispe), ...facts }
  return facts
}

function exifItem(d: Decoder): void {
  d.bytes('prefix', d.u32('headerOffset'))
  d.embed(d.left, decodeExif)
}

/** For the tree: the items that lie in the rest of this scope. */
export function showItems(d: Decoder, meta: Box): void {
  const types = itemTypes(d, meta)
  const extents: Extent[] = []
  forEachExtent(d, meta, (extent) => {
    const isHere = !extent.isInMeta && extent.offset >= d.offset && rangeEnd(extent) <= d.limit
    if (isHere && extents.length < itemLimit) extents.push(extent)
  })
  for (const { item, offset, length } of extents) {
    const type = types.get(item) ?? ''
    const facts = (): { meaning?: string } => ({ meaning: codecNames.get(type) })
    d.at(offset, (d) => {
      if (type === 'Exif') d.part(`Item ${item}`, length, exifItem, facts)
      else if (type === 'jpeg' || type === 'mime') inside(d, `Item ${item}`, length, `item ${item}`)
      else d.bytes(`Item ${item}`, length, facts)
    })
  }
}
