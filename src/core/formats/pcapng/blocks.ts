import { printable } from '@shared/display'
import type { Decoder } from '../../structure/decoder'
import { linkTypes } from '../pcap/layers'
import { addressText } from '../pcap/packet'

export const [sectionHeader, interfaceBlock, oldPacket, simplePacket, nameBlock, statistics, enhancedPacket] =
  [0x0a0d0d0a, 1, 2, 3, 4, 5, 6]

export const blockNames: Record<number, string | undefined> = {
  [sectionHeader]: 'Section header',
  [interfaceBlock]: 'Interface',
  [oldPacket]: 'Packet',
  [simplePacket]: 'Simple packet',
  [nameBlock]: 'Name resolution',
  [statistics]: 'Interface statistics',
  [enhancedPacket]: 'Enhanced packet',
  9: 'Journal entry',
  10: 'Decryption secrets',
  0xbad: 'Custom block',
  0x40000bad: 'Custom block',
}

/** For each block, its options from code 2 on. A leading "$" marks text, and "#" a number. */
const optionNames: Record<number, string[] | undefined> = {
  [sectionHeader]: ['$Hardware', '$System', '$Application'],
  [interfaceBlock]: [
    '$Name',
    '$Description',
    'IPv4 address',
    'IPv6 address',
    'MAC address',
    'EUI address',
    '#Speed',
    '#Time resolution',
    '#Time zone',
    'Filter',
    '$System',
    '#FCS length',
    '#Time offset',
    '$Hardware',
  ],
  [enhancedPacket]: ['#Flags', 'Hash', '#Dropped', '#Packet id', '#Queue', 'Verdict'],
  [nameBlock]: ['$DNS server', 'DNS IPv4 address', 'DNS IPv6 address'],
  [statistics]: [
    'Start time',
    'End time',
    '#Received',
    '#Dropped',
    '#Accepted',
    '#Dropped by the system',
    '#Delivered',
  ],
}

export const padding = (d: Decoder, length: number): void => d.bytes('Padding', Math.min(-length & 3, d.left))

function option(d: Decoder, type: number): { code: number; value: number } {
  const code = d.u16('code')
  const length = d.u16('length')
  const name = ['End of options', '$Comment'][code] ?? optionNames[type]?.[code - 2] ?? `Option ${code}`
  d.name = name.replace(/^[$#]/, '')
  const isNumber = name[0] === '#' && [1, 4, 8].includes(length)
  let value = 0
  if (isNumber) value = name.includes('Time') ? d.int('value', length) : d.uint('value', length)
  else if (name[0] === '$') d.text('value', length)
  else if (length <= 32) d.hex('value', length)
  else d.bytes('value', length)
  const { last } = d
  d.describe(() => ({ value: isNumber ? String(value) : name[0] === '$' ? d.shownText(last) : undefined }))
  padding(d, length)
  return { code, value }
}

/** Gives the last number of each code. */
export function options(d: Decoder, type: number): Map<number, number> {
  const found = new Map<number, number>()
  d.repeat((d) => {
    const { code, value } = option(d, type)
    found.set(code, value)
    return code === 0 ? 'last' : undefined
  })
  return found
}

export interface Interface {
  linkType: number
  snapLength: number
  ticksPerSecond: bigint
  timeOffset: number
}

export function interfaceBody(d: Decoder): Interface {
  const linkType = d.u16('linkType', { names: linkTypes })
  d.u16('reserved')
  const snapLength = d.u32('snapLength', { names: { 0: 'No limit' } })
  const found = d.within(d.left, (d) => options(d, interfaceBlock))
  const resolution = found?.get(9) ?? 6
  return {
    linkType,
    snapLength,
    ticksPerSecond: (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f),
    timeOffset: found?.get(14) ?? 0,
  }
}

export function nameRecord(d: Decoder): void | 'last' {
  const type = d.u16('type', { names: { 0: 'End', 1: 'IPv4', 2: 'IPv6' } })
  const length = d.u16('length')
  const size = [0, 4, 16][type] ?? 0
  d.name = type === 0 ? 'End of records' : 'Record'
  if (size > 0 && length > size) {
    d.name = addressText(d.hex('address', size))
    const value = printable(d.text('names', length - size).replaceAll('\0', ', '))
    d.describe(() => ({ value }))
  } else d.bytes('value', length)
  padding(d, length)
  return type === 0 ? 'last' : undefined
}
