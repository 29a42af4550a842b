import { described, unlessNoted, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { detected } from '../media/detected'

const firstPackets = {
  OpusHead: 'opus',
  '\x80theora': 'ogv',
  '\x01video\0': 'ogm',
  '\x7fFLAC': 'oga',
  'Speex  ': 'spx',
  '\x01vorbis': 'ogg',
}

const ogg: Format = {
  id: 'ogg',
  label: 'Ogg',
  extensions: ['ogg', 'oga', 'ogv', 'opus'],
  unverified: 'the coded sound or video within pages whose CRCs hold',
  hasChecksums: unlessNoted,
  detect({ head }) {
    if (!hasSignature(head, 'OggS\0')) return null
    const kind = Object.entries(firstPackets).find(([mark]) => hasSignature(head, mark, 28))
    return detected(kind?.[1] ?? 'ogx', 'Starts with an Ogg page')
  },
  ...described(async () => (await import('./ogg')).decodeOgg, { holdsFiles: true }),
}

export default ogg
