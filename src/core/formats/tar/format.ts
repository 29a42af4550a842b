import { described, type Format } from '../../structure/format'
import { checksumHolds, hasMagic, numberAt } from './block'

const tar: Format = {
  id: 'tar',
  label: 'tar archive',
  extensions: ['tar'],
  unverified: "its members' contents",
  detect({ head }) {
    const isSound = checksumHolds(head) && numberAt(head, 124, 12) >= 0
    if (!isSound && !(hasMagic(head) && head.subarray(0, 257).includes(0))) return null
    return {
      name: 'tar archive',
      mime: 'application/x-tar',
      extension: 'tar',
      evidence: isSound ? 'Starts with a tar header whose checksum holds' : 'Has "ustar" at 0x101',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./tar')).decodeTar, { holdsFiles: true }),
}

export default tar
