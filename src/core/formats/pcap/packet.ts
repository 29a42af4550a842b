import { isIPv4, isIPv6, SocketAddress } from 'node:net'
import { formatSize, hexBytes } from '@shared/display'
import { UserError } from '@shared/errors'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger, flags, hexText, type IntegerRule } from '../../structure/integers'
import {
  arp,
  checksumsOf,
  icmp,
  icmp6,
  ipv4,
  ipv6,
  isVlan,
  layersOf,
  longestPacket,
  tcp,
  udp,
  type Layers,
} from './layers'

type Names = Record<number, string | undefined>

const etherTypes: Names = {
  [ipv4]: 'IPv4',
  [arp]: 'ARP',
  [ipv6]: 'IPv6',
  0x8100: 'VLAN',
  0x88a8: 'VLAN',
  0x8847: 'MPLS',
  0x8864: 'PPPoE',
  0x888e: 'EAPOL',
  0x88cc: 'LLDP',
}
const protocols: Names = {
  0: 'Hop-by-hop options',
  [icmp]: 'ICMP',
  2: 'IGMP',
  [tcp]: 'TCP',
  [udp]: 'UDP',
  43: 'Routing',
  44: 'Fragment',
  47: 'GRE',
  50: 'ESP',
  [icmp6]: 'ICMPv6',
  60: 'Destination options',
  89: 'OSPF',
  132: 'SCTP',
}
const port: IntegerRule = {
  names: {
    22: 'SSH',
    25: 'SMTP',
    53: 'DNS',
    67: 'DHCP',
    68: 'DHCP',
    80: 'HTTP',
    123: 'NTP',
    443: 'HTTPS',
    5353: 'mDNS',
  },
}
const etherType: IntegerRule = { hex: true, names: etherTypes }
const tcpFlags = flags({
  1: 'FIN',
  2: 'SYN',
  4: 'RST',
  8: 'PSH',
  16: 'ACK',
  32: 'URG',
  64: 'ECE',
  128: 'CWR',
})
const tcpOptions: Names = {
  0: 'End',
  1: 'No operation',
  2: 'Maximum segment size',
  3: 'Window scale',
  4: 'SACK permitted',
  5: 'SACK',
  8: 'Timestamps',
}

export function addressText(bytes: Buffer): string {
  if (bytes.length === 4) return bytes.join('.')
  if (bytes.length !== 16) return hexBytes(bytes).replaceAll(' ', ':')
  return new SocketAddress({ family: 'ipv6', address: bytes.toString('hex').replace(/.{4}\B/g, '$&:') })
    .address
}

function addressBytes(text: string): Buffer | null {
  if (isIPv4(text)) return Buffer.from(text.split('.').map(Number))
  if (!isIPv6(text) || /[.%]/.test(text))
    return /^([\da-f]{2}:){5}[\da-f]{2}$/i.test(text) ? Buffer.from(text.replaceAll(':', ''), 'hex') : null
  const [left, right = ''] = text.split('::').map(
    (half) =>
      half &&
      half
        .split(':')
        .map((group) => group.padStart(4, '0'))
        .join(''),
  )
  return Buffer.from(left.padEnd(32 - right.length, '0') + right, 'hex')
}

function address(d: Decoder, name: string, length: number): void {
  d.field(name, length, (range) => {
    const value = addressText(d.reader.bytes(range.offset, length))
    const edit = d.editor(range, value, (text) => {
      const bytes = addressBytes(text.trim())
      if (bytes?.length !== length) throw new UserError(`${name} must be an address such as ${value}.`)
      return bytes
    })
    return { type: 'address', value, raw: value, edit }
  })
}

function linkHeader(d: Decoder, linkType: number): void {
  if (linkType === 1) {
    for (const name of ['destination', 'source']) address(d, name, 6)
    while (isVlan(d.u16('type', etherType))) {
      d.bits('priority', 3)
      d.bits('canDrop', 1)
      d.bits('vlan', 12)
    }
  } else if (linkType === 113 || linkType === 276) {
    const direction = (size: number): number =>
      d.uint('direction', size, {
        names: { 0: 'To us', 1: 'Broadcast', 2: 'Multicast', 3: 'To another', 4: 'From us' },
      })
    if (linkType === 113) direction(2)
    else void [d.u16('type', etherType), d.u16('reserved'), d.u32('interface')]
    d.u16('hardwareType')
    if (linkType === 276) direction(1)
    d.uint('addressLength', linkType === 113 ? 2 : 1)
    d.hex('address', 8)
    if (linkType === 113) d.u16('type', etherType)
  } else d.hex('family', 4)
}

function arpMessage(d: Decoder): void {
  d.u16('hardwareType')
  d.u16('protocolType', etherType)
  const [hardware, protocol] = [d.u8('hardwareSize'), d.u8('protocolSize')]
  d.u16('operation', { names: { 1: 'Request', 2: 'Reply' } })
  for (const who of ['sender', 'target']) {
    address(d, `${who}Hardware`, hardware)
    address(d, `${who}Address`, protocol)
  }
}

type ShowChecksum = (d: Decoder) => void

function ipv4Header(d: Decoder, checksum: ShowChecksum): void {
  d.bits('version', 4)
  d.bits('headerWords', 4)
  d.u8('service', { hex: true })
  d.u16('totalLength')
  d.u16('identification', { hex: true })
  d.bits('flags', 3, { meaning: flags({ 1: 'more fragments', 2: "don't fragment" }) })
  d.bits('fragmentOffset', 13)
  d.u8('timeToLive')
  d.u8('protocol', { names: protocols })
  checksum(d)
  for (const name of ['source', 'destination']) address(d, name, 4)
  d.bytes('options')
}

function ipv6Header(d: Decoder): void {
  d.bits('version', 4)
  d.bits('trafficClass', 8)
  d.bits('flowLabel', 20)
  d.u16('payloadLength')
  d.u8('nextHeader', { names: protocols })
  d.u8('hopLimit')
  for (const name of ['source', 'destination']) address(d, name, 16)
  d.bytes('extensionHeaders')
}

function tcpOption(d: Decoder): void {
  const kind = d.u8('kind', { names: tcpOptions })
  d.name = tcpOptions[kind] ?? 'Option'
  const size = kind > 1 ? d.u8('length') - 2 : 0
  if (kind === 8 && size === 8) for (const name of ['value', 'echo']) d.u32(name)
  else if (size === 1 || size === 2) d.uint('value', size)
  else d.hex('value', size)
}

function transportHeader(d: Decoder, protocol: number, checksum: ShowChecksum): void {
  if (protocol === tcp || protocol === udp)
    for (const name of ['sourcePort', 'destinationPort']) d.u16(name, port)
  else for (const name of ['type', 'code']) d.u8(name)
  if (protocol === udp) d.u16('length')
  if (protocol !== tcp) return checksum(d)
  d.u32('sequence')
  d.u32('acknowledgement')
  d.bits('headerWords', 4)
  d.bits('flags', 12, { hex: true, meaning: tcpFlags })
  d.u16('window')
  checksum(d)
  d.u16('urgentPointer')
  d.part('Options', d.left, (d) => d.repeat(tcpOption))
}

/** Only checksums that held follow an edit. One that did not was most likely left to the network card. */
function withChecksums(before: Buffer, start: number, linkType: number, [edit]: Patch[]): Patch[] {
  const held = checksumsOf(before, layersOf(before, linkType)).filter(
    ({ at, holds }) => holds && start + at !== edit.offset,
  )
  const after = Buffer.from(before)
  after.set(edit.bytes, edit.offset - start)
  const patches = checksumsOf(after, layersOf(after, linkType))
    .filter(({ at, holds }) => !holds && held.some((sum) => sum.at === at))
    .map(({ at, right }) => ({ offset: start + at, length: 2, bytes: encodeInteger(right, 2, 'big') }))
  return [edit, ...patches].sort((a, b) => a.offset - b.offset)
}

function showLayers(d: Decoder, linkType: number): void {
  const bytes = d.peek(longestPacket)
  const layers = layersOf(bytes, linkType)
  const { networkAt, transportAt, protocol } = layers
  const sums = checksumsOf(bytes, layers)
  const checksum: ShowChecksum = (header) => {
    const sum = sums.find(({ at }) => d.start + at === header.offset)
    header.u16('checksum', {
      hex: true,
      meaning: () => sum && (sum.holds ? 'correct' : `should be ${hexText(sum.right, 16)}`),
    })
  }
  d.order = 'big'
  d.seal = (patches) => withChecksums(bytes, d.start, linkType, patches)
  d.part(linkType === 1 ? 'Ethernet' : 'Link header', networkAt, (d) => linkHeader(d, linkType))
  if (layers.etherType === arp) return d.part('ARP', d.left, arpMessage)
  if (transportAt === networkAt) return d.bytes('Payload')
  d.part(etherTypes[layers.etherType]!, transportAt - networkAt, (d) =>
    layers.etherType === ipv4 ? ipv4Header(d, checksum) : ipv6Header(d),
  )
  const size = { [tcp]: Math.max(20, 4 * (bytes[transportAt + 12] >> 4)), [udp]: 8, [icmp]: 4, [icmp6]: 4 }[
    protocol
  ]
  const left = (): number =>
    layers.end === bytes.length ? d.left : Math.max(0, Math.min(d.start + layers.end - d.offset, d.left))
  if (size)
    d.part(protocols[protocol]!, Math.min(size, left()), (d) => transportHeader(d, protocol, checksum))
  d.bytes('Payload', left())
  d.bytes('Link trailer')
}

function gist(bytes: Buffer, { etherType, networkAt, protocol, transportAt }: Layers): string | undefined {
  if (transportAt === networkAt) return etherTypes[etherType]
  const [first, size] = etherType === ipv4 ? [12, 4] : [8, 16]
  const hasPorts = (protocol === tcp || protocol === udp) && transportAt + 4 <= bytes.length
  const ends = [0, 1].map((side) => {
    const text = addressText(bytes.subarray(networkAt + first + side * size).subarray(0, size))
    return hasPorts
      ? `${size === 4 ? text : `[${text}]`}:${bytes.readUInt16BE(transportAt + 2 * side)}`
      : text
  })
  const marks = protocol === tcp && tcpFlags(bytes[transportAt + 13] ?? 0)
  return `${protocols[protocol] ?? etherTypes[etherType]} ${ends.join(' → ')}${marks ? ` [${marks}]` : ''}`
}

/** The next `length` bytes as a packet, whose gist becomes the value of the record that holds it. */
export function showPacket(d: Decoder, length: number, linkType: number): void {
  d.describe(() => {
    const bytes = d.peek(Math.min(length, 512))
    return { value: gist(bytes, layersOf(bytes, linkType)) ?? formatSize(length) }
  })
  d.part(
    'Packet',
    length,
    (d) => showLayers(d, linkType),
    () => ({ value: formatSize(length) }),
  )
}

export function timeText(seconds: number, fraction: string): string | undefined {
  return Math.abs(seconds) < 8e12
    ? new Date(seconds * 1000).toISOString().replace('.000', fraction && `.${fraction}`)
    : undefined
}
