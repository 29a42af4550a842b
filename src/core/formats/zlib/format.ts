import { constants, inflateSync } from 'node:zlib'
import { unlessNoted, type Format } from '../../structure/format'
import { wrapper } from '../compressed/wrapper'

/** Noise fails to inflate within a few dozen bytes, and this many cannot inflate to more than 4 MiB. */
const trial = { least: 512, most: 4096 }

const zlib: Format = {
  ...wrapper('zlib', async () => (await import('./zlib')).unwrapZlib),
  label: 'zlib data',
  extensions: ['zlib'],
  unverified: null,
  hasChecksums: unlessNoted,
  detect({ head }) {
    if (head.length < 8 || (head[0] & 0x8f) !== 8 || head.readUInt16BE(0) % 31 !== 0) return null
    const mayGoOn = head.length >= trial.least
    try {
      inflateSync(head.subarray(0, trial.most), mayGoOn ? { finishFlush: constants.Z_SYNC_FLUSH } : {})
    } catch {
      return null
    }
    const evidence = 'A zlib header, and what follows it inflates'
    return { name: 'zlib data', mime: 'application/zlib', extension: 'zlib', evidence, confidence: 'likely' }
  },
}

export default zlib
