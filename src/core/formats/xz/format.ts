import { unlessNoted, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { isDiskImage, wrapper } from '../compressed/wrapper'

const xz: Format = {
  ...wrapper('xz', async () => (await import('./xz')).loadXz()),
  label: 'XZ data',
  extensions: ['xz', 'txz'],
  unverified: null,
  hasChecksums: unlessNoted,
  detect(probe) {
    if (!hasSignature(probe.head, '\xfd7zXZ\0') || isDiskImage(probe)) return null
    const evidence = 'Starts with the XZ signature, FD 37 7A 58 5A 00'
    return { name: 'XZ data', mime: 'application/x-xz', extension: 'xz', evidence, confidence: 'certain' }
  },
}

export default xz
