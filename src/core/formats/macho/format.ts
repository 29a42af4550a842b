import { described, type Format } from '../../structure/format'

const macho: Format = {
  id: 'macho',
  label: 'Mach-O program',
  extensions: ['dylib'],
  unverified: 'its machine code and data',
  detect({ head }) {
    const start = head.toString('hex', 0, 8)
    // A Java class starts as a fat binary does, but its version reads as more than 30 architectures.
    const isFat = /^cafebab[ef]000000(0[^0]|1[^f])/.test(start)
    if (!isFat && !/^(feedfac[ef]|c[ef]faedfe)/.test(start)) return null
    return {
      name: 'Mach-O program',
      mime: 'application/x-mach-binary',
      extension: 'macho',
      evidence: isFat
        ? 'The signature of a fat binary, and a count of architectures'
        : 'The Mach-O signature',
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./fat')).decodeMachO, { holdsFiles: true }),
}

export default macho
