import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const pe: Format = {
  id: 'pe',
  label: 'Windows program',
  extensions: ['exe', 'dll'],
  unverified: 'its machine code and data',
  detect({ head }) {
    const start = hasSignature(head, 'MZ') && head.length >= 64 ? head.readUInt32LE(60) : 0
    if (start === 0 || !hasSignature(head, 'PE\0\0', start)) return null
    const isLibrary = head[start + 23] & 0x20
    return {
      name: isLibrary ? 'Windows library' : 'Windows program',
      mime: 'application/vnd.microsoft.portable-executable',
      extension: isLibrary ? 'dll' : 'exe',
      evidence: 'Starts with "MZ", which points to a PE header',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./pe')).decodePe, { holdsFiles: true }),
}

export default pe
