import { unlessNoted, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { wrapper } from '../compressed/wrapper'

const zstd: Format = {
  ...wrapper('zstd', async () => (await import('./zstd')).loadZstd()),
  label: 'Zstandard data',
  extensions: ['zst'],
  unverified: null,
  hasChecksums: unlessNoted,
  detect({ head }) {
    // LZ4 has the same skippable frames, so only what follows them tells.
    let at = 0
    while (at + 8 <= head.length && head.readUInt32LE(at) >>> 4 === 0x184d2a5)
      at += 8 + head.readUInt32LE(at + 4)
    if (!hasSignature(head, '\x28\xb5\x2f\xfd', at)) return null
    const evidence = `${at > 0 ? 'Skippable frames, then' : 'Starts with'} the Zstandard signature, 28 B5 2F FD`
    return {
      name: 'Zstandard data',
      mime: 'application/zstd',
      extension: 'zst',
      evidence,
      confidence: 'certain',
    }
  },
}

export default zstd
