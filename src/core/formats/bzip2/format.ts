import { unlessNoted, type Format } from '../../structure/format'
import { isDiskImage, wrapper } from '../compressed/wrapper'

const bzip2: Format = {
  ...wrapper('bzip2', async () => (await import('./bzip2')).unwrapBzip2),
  label: 'bzip2 data',
  extensions: ['bz2', 'tbz2'],
  unverified: null,
  hasChecksums: unlessNoted,
  detect(probe) {
    const isSigned = /^425a683[1-9](314159265359|177245385090)/.test(probe.head.toString('hex', 0, 10))
    // The signature is all ASCII, so it survives an encoding as text.
    const isText = isSigned && /^[\t-\r -~]*$/.test(probe.head.toString('latin1', 0, 256))
    if (!isSigned || isText || isDiskImage(probe)) return null
    const evidence = 'Starts with "BZh", a block size and a block signature'
    return {
      name: 'bzip2 data',
      mime: 'application/x-bzip2',
      extension: 'bz2',
      evidence,
      confidence: 'certain',
    }
  },
}

export default bzip2
