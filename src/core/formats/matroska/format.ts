import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { detected } from '../media/detected'

const matroska: Format = {
  id: 'matroska',
  label: 'Matroska and WebM',
  extensions: ['mkv', 'mka', 'webm'],
  unverified: 'its coded sound and video',
  detect({ head }) {
    if (!hasSignature(head, '\x1aE\xdf\xa3')) return null
    const [, type] = /B\x82[^]{1,8}?(webm|matroska)/.exec(head.toString('latin1', 0, 256)) ?? []
    return type
      ? detected(type === 'webm' ? 'webm' : 'mkv', `Starts with an EBML header, of type "${type}"`)
      : null
  },
  ...described(async () => (await import('./matroska')).decodeMatroska, { holdsFiles: true }),
}

export default matroska
