import { described, type Format } from '../../structure/format'

const pcap: Format = {
  id: 'pcap',
  label: 'Packet capture',
  extensions: ['pcap'],
  unverified: "its packets' times and contents",
  detect({ head }) {
    if (!/^(a1b2(c3d4|3c4d)|(d4c3|4d3c)b2a1)/.test(head.toString('hex', 0, 4))) return null
    return {
      name: 'Packet capture',
      mime: 'application/vnd.tcpdump.pcap',
      extension: 'pcap',
      evidence: 'The pcap signature',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./pcap')).decodePcap),
  // Nothing marks where a capture ends.
  extent: undefined,
}

export default pcap
