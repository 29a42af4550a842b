import { between, lastAtOrBefore } from '@shared/range'
import type { ByteOrder } from '@shared/values/numbers'
import type { Decoder } from '../../structure/decoder'
import { linkTypes } from '../pcap/layers'
import { showPacket, timeText } from '../pcap/packet'
import { Tally } from '../pcap/tally'
import * as blocks from './blocks'
import {
  blockNames,
  enhancedPacket,
  interfaceBlock,
  oldPacket,
  sectionHeader,
  simplePacket,
  type Interface,
} from './blocks'

interface Section {
  offset: number
  order: ByteOrder
  interfaces: Interface[]
}

interface Block {
  type: number
  length: number
  section: Section
}

const marks: Record<string, ByteOrder | undefined> = { '1a2b3c4d': 'big', '4d3c2b1a': 'little' }
const frameSize = 12
/** Where the data starts in each kind of block that holds a packet. */
const dataOffsets: Record<number, number | undefined> = {
  [oldPacket]: 28,
  [simplePacket]: 12,
  [enhancedPacket]: 28,
}
const unknownInterface: Interface = { linkType: -1, snapLength: 0, ticksPerSecond: 1_000_000n, timeOffset: 0 }

/** A block means nothing without its section and interface. Blocks are first met in order, which is when those are noted. */
class Sections {
  readonly all: Section[] = []
  private reached = -1

  /** The block at the cursor, or why there is none. One that the file cuts short is a block. */
  blockAt(d: Decoder): Block | string {
    const { reader, offset, left } = d
    const { all } = this
    const isNew = offset > this.reached
    if (left < frameSize) return 'the file is truncated here'
    if (reader.uint(offset, 4, true) === sectionHeader && isNew) {
      const order = marks[reader.bytes(offset + 8, 4).toString('hex')]
      if (!order) return 'this section header has no byte-order mark'
      if (all.at(-1)?.offset !== offset) all.push({ offset, order, interfaces: [] })
    }
    const section = isNew ? all.at(-1) : all[lastAtOrBefore(all.length, (index) => all[index].offset, offset)]
    if (!section) return 'a capture starts with a section header, and this does not'
    d.order = section.order
    const little = section.order === 'little'
    const [type, length] = [reader.uint(offset, 4, little), reader.uint(offset + 4, 4, little)]
    if (length < frameSize || length % 4 > 0) return `a block cannot be ${length} bytes long`
    if (isNew && type === interfaceBlock)
      section.interfaces.push(
        d.probe(offset + 8, blocks.interfaceBody, Math.min(offset + length - 4, d.limit)) ?? unknownInterface,
      )
    this.reached = Math.max(this.reached, offset)
    return { type, length, section }
  }
}

/** A simple packet gives only the length that was sent. */
const simpleLength = (sent: number, { snapLength }: Interface, room: number): number =>
  Math.min(sent, snapLength || Infinity, room)

function timestamp(d: Decoder, { ticksPerSecond, timeOffset }: Interface): void {
  const ticks = (BigInt(d.u32('timeHigh')) << 32n) + BigInt(d.u32('timeLow'))
  d.describe(() => {
    const digits = Math.min(String(ticksPerSecond - 1n).length, 12)
    const fraction = ((ticks % ticksPerSecond) * 10n ** BigInt(digits)) / ticksPerSecond
    return {
      meaning: timeText(Number(ticks / ticksPerSecond) + timeOffset, String(fraction).padStart(digits, '0')),
    }
  })
}

/** Reads up to the options. */
function body(d: Decoder, { type, section }: Block): void {
  const interfaceAt = (index: number): Interface => section.interfaces[index] ?? unknownInterface
  if (type === sectionHeader) {
    d.u32('byteOrderMark', { hex: true, meaning: () => `${d.order}-endian` })
    d.u16('versionMajor', { min: 1, max: 1 })
    d.u16('versionMinor')
    d.int('sectionLength', 8, { names: { [-1]: 'Not given' } })
  } else if (type === interfaceBlock) {
    const { linkType } = blocks.interfaceBody(d)
    d.describe(() => ({ value: linkTypes[linkType] }))
  } else if (type === simplePacket) {
    const length = simpleLength(d.u32('originalLength'), interfaceAt(0), d.left)
    showPacket(d, length, interfaceAt(0).linkType)
    d.bytes('Padding')
  } else if (type === enhancedPacket || type === oldPacket) {
    const from = interfaceAt(d.uint('interface', type === oldPacket ? 2 : 4))
    if (type === oldPacket) d.u16('dropped')
    timestamp(d, from)
    const length = d.u32('capturedLength')
    d.u32('originalLength')
    showPacket(d, length, from.linkType)
    blocks.padding(d, length)
  } else if (type === blocks.statistics) timestamp(d, interfaceAt(d.u32('interface')))
  else if (type === blocks.nameBlock) d.repeat(blocks.nameRecord)
  else d.bytes('contents')
}

function decodeBlock(d: Decoder, block: Block): void {
  const { type, length } = block
  const { limit } = d
  d.name = blockNames[type] ?? 'Block'
  d.u32('type', { hex: true, names: blockNames })
  d.u32('length')
  const end = Math.min(d.start + length - 4, limit)
  // The body describes the block's own field, so it is bounded here and not in a scope of its own.
  d.limit = end
  d.run((d) => {
    body(d, block)
    if (d.left > 0) blocks.options(d, type)
  })
  d.limit = limit
  d.offset = end
  if (d.left >= 4) d.u32('trailingLength')
  else d.bytes('trailingLength')
}

function checkPacket(d: Decoder, { type, length, section }: Block, dataAt: number, tally: Tally): void {
  const { offset } = d
  const number = (at: number, size = 4): number => d.reader.uint(offset + at, size, d.order === 'little')
  const fault = (kind: string, what: string): void =>
    d.error(kind, { offset, length: dataAt }, `Packet ${tally.packets + 1} ${what}.`)
  const room = length - 4 - dataAt
  const from =
    room < 0
      ? unknownInterface
      : section.interfaces[type === simplePacket ? 0 : number(8, type === oldPacket ? 2 : 4)]
  const captured =
    room < 0
      ? 0
      : type === simplePacket
        ? simpleLength(number(8), from ?? unknownInterface, room)
        : number(20)
  if (!from) fault('interface', 'names an interface that its section has not described')
  if (captured > room) fault('length', 'does not fit in its block')
  tally.add(offset + dataAt, Math.min(captured, room), from?.linkType ?? -1)
}

function checkBlocks(d: Decoder, sections: Sections): void {
  const tally = new Tally(d)
  const links = new Set<number>()
  let [count, interfaces] = [0, 0]
  do {
    const { offset } = d
    const block = sections.blockAt(d)
    if (typeof block === 'string' || block.length > d.left) {
      d.error(
        'block',
        between(offset, d.limit),
        typeof block === 'string'
          ? `No more can be read: ${block}.`
          : 'The file is truncated within a block.',
      )
      break
    }
    const { type, length, section } = block
    if (d.reader.uint(offset + length - 4, 4, d.order === 'little') !== length)
      d.error(
        'lengths',
        { offset: offset + length - 4, length: 4 },
        'The length at the end of this block is not the one at its start.',
      )
    const dataAt = dataOffsets[type]
    if (dataAt) checkPacket(d, block, dataAt, tally)
    else {
      d.control.progress(offset, d.limit)
      d.at(offset, (d) => decodeBlock(d, block))
    }
    if (type === interfaceBlock) {
      interfaces++
      links.add(section.interfaces.at(-1)!.linkType)
    }
    // The check never looks back.
    if (type === sectionHeader && count++ > 0) sections.all.shift()
    d.offset += length
  } while (d.left > 0)
  tally.report(links)
  Object.assign(d.report.summary, { sections: count, interfaces })
}

export function decodePcapng(d: Decoder): void {
  const sections = new Sections()
  if (d.checking) return checkBlocks(d, sections)
  d.repeatToEnd(
    (d) => {
      const block = sections.blockAt(d)
      if (typeof block === 'string') return 'none'
      return d.showing ? decodeBlock(d, block) : d.skip(Math.min(block.length, d.left))
    },
    (d) => d.bytes('Unreadable'),
  )
}
