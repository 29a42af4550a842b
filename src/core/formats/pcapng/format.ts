import { described, type Format } from '../../structure/format'

const pcapng: Format = {
  id: 'pcapng',
  label: 'Packet capture (pcapng)',
  extensions: ['pcapng'],
  unverified: "its packets' times and contents",
  detect({ head }) {
    if (!/^0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a)/.test(head.toString('hex', 0, 12))) return null
    return {
      name: 'Packet capture (pcapng)',
      mime: 'application/x-pcapng',
      extension: 'pcapng',
      evidence: 'Starts with a section header and its byte-order mark',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./pcapng')).decodePcapng),
  // Nothing marks where a capture ends.
  extent: undefined,
}

export default pcapng
