// Where the layers of a packet lie, and their checksums, with no decoder: the check, the tree and edits all go by this.

export const linkTypes: Record<number, string | undefined> = {
  0: 'BSD loopback',
  1: 'Ethernet',
  9: 'PPP',
  12: 'Raw IP',
  101: 'Raw IP',
  105: '802.11',
  108: 'OpenBSD loopback',
  113: 'Linux cooked',
  127: '802.11 radiotap',
  187: 'Bluetooth HCI',
  189: 'Linux USB',
  220: 'Linux USB',
  227: 'SocketCAN',
  228: 'Raw IPv4',
  229: 'Raw IPv6',
  249: 'USBPcap',
  276: 'Linux cooked 2',
}
export const [ipv4, arp, ipv6] = [0x800, 0x806, 0x86dd]
export const [icmp, tcp, udp, fragmentHeader, icmp6] = [1, 6, 17, 44, 58]
export const isVlan = (etherType: number): boolean => etherType === 0x8100 || etherType === 0x88a8
/** No checksum covers more, as IP's lengths have 16 bits. */
export const longestPacket = 66_000

export interface Layers {
  etherType: number
  networkAt: number
  /** -1 where no transport header follows, as in a later fragment. */
  protocol: number
  transportAt: number
  /** By IP's account, so it may lie past what was captured. */
  end: number
  /** The transport's checksum covers just these bytes, and the addresses in the IP header. */
  isSummable: boolean
}

const word = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1]

function link(bytes: Uint8Array, linkType: number): [etherType: number, end: number] {
  const byVersion = (at: number): [number, number] => [
    bytes[at] >> 4 === 4 ? ipv4 : bytes[at] >> 4 === 6 ? ipv6 : 0,
    at,
  ]
  switch (linkType) {
    case 1: {
      let at = 12
      while (isVlan(word(bytes, at)) && at < 44) at += 4
      return [word(bytes, at), at + 2]
    }
    case 0:
    case 108:
      // The family is in the byte order of the machine that captured, and IPv6 has a number for each system.
      return [2, 24, 28, 30].includes(bytes[0] | bytes[3]) ? byVersion(4) : [0, 4]
    case 113:
      return [word(bytes, 14), 16]
    case 276:
      return [word(bytes, 0), 20]
    default:
      return linkTypes[linkType]?.startsWith('Raw') ? byVersion(0) : [0, 0]
  }
}

export function layersOf(bytes: Uint8Array, linkType: number): Layers {
  const [etherType, at] = link(bytes, linkType)
  const layers = {
    etherType,
    networkAt: at,
    protocol: -1,
    transportAt: at,
    end: bytes.length,
    isSummable: false,
  }
  const version = bytes[at] >> 4
  if (etherType === ipv4 && version === 4 && at + 20 <= bytes.length && (bytes[at] & 15) >= 5) {
    const [length, fragment] = [word(bytes, at + 2), word(bytes, at + 6)]
    layers.transportAt = at + 4 * (bytes[at] & 15)
    // A packet that the network card will split has a length of zero.
    if (length > 0) layers.end = Math.max(at + length, layers.transportAt)
    if ((fragment & 0x1fff) === 0) layers.protocol = bytes[at + 9]
    layers.isSummable = length > 0 && (fragment & 0x3fff) === 0
  } else if (etherType === ipv6 && version === 6 && at + 40 <= bytes.length) {
    let [next, offset] = [bytes[at + 6], at + 40]
    layers.isSummable = word(bytes, at + 4) > 0
    if (layers.isSummable) layers.end = offset + word(bytes, at + 4)
    while (
      (next === 0 || next === 43 || next === fragmentHeader || next === 60) &&
      offset + 8 <= bytes.length
    ) {
      const isFragment = next === fragmentHeader
      // A routing header holds the address that the checksum takes in.
      if (isFragment || next === 43) layers.isSummable = false
      next = isFragment && word(bytes, offset + 2) >= 8 ? -1 : bytes[offset]
      offset += isFragment ? 8 : 8 + 8 * bytes[offset + 1]
    }
    layers.protocol = next
    layers.transportAt = offset
  }
  return layers
}

function wordSum(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0
  for (let at = start; at + 1 < end; at += 2) sum += (bytes[at] << 8) | bytes[at + 1]
  return (end - start) % 2 ? sum + (bytes[end - 1] << 8) : sum
}

export interface Checksum {
  at: number
  holds: boolean
  right: number
}

/** Sums in ones' complement are sums modulo 65,535, in which both 0 and FFFF are zero. */
function checksum(bytes: Uint8Array, at: number, sum: number, zero = 0): Checksum {
  const rest = (sum - word(bytes, at)) % 0xffff
  return { at, holds: sum % 0xffff === 0, right: rest ? 0xffff - rest : zero }
}

const checksumPlaces: Record<number, number | undefined> = { [icmp]: 2, [tcp]: 16, [udp]: 6, [icmp6]: 2 }

/** Those that the captured bytes are enough to work out. */
export function checksumsOf(
  bytes: Uint8Array,
  { etherType, networkAt, protocol, transportAt, end, isSummable }: Layers,
): Checksum[] {
  const found: Checksum[] = []
  if (transportAt === networkAt || transportAt > bytes.length) return found
  if (etherType === ipv4) found.push(checksum(bytes, networkAt + 10, wordSum(bytes, networkAt, transportAt)))
  const at = transportAt + (checksumPlaces[protocol] ?? Infinity)
  if (!isSummable || end > bytes.length || at + 2 > end) return found
  // UDP's is optional, and covers its own length.
  if (protocol === udp && (word(bytes, at) === 0 || word(bytes, at - 2) !== end - transportAt)) return found
  const addresses =
    etherType === ipv4
      ? wordSum(bytes, networkAt + 12, networkAt + 20)
      : wordSum(bytes, networkAt + 8, networkAt + 40)
  const pseudoHeader = protocol === icmp ? 0 : addresses + protocol + end - transportAt
  found.push(
    checksum(bytes, at, pseudoHeader + wordSum(bytes, transportAt, end), protocol === udp ? 0xffff : 0),
  )
  return found
}
