import { described, unlessNoted, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { detected } from '../media/detected'

const flac: Format = {
  id: 'flac',
  label: 'FLAC',
  extensions: ['flac'],
  unverified: 'its tags, and the sound within frames whose CRCs hold',
  hasChecksums: unlessNoted,
  detect: ({ head }) =>
    hasSignature(head, 'fLaC') && head[5] === 0 ? detected('flac', 'Starts with "fLaC"') : null,
  ...described(async () => (await import('./flac')).decodeFlac, { holdsFiles: true }),
}

export default flac
