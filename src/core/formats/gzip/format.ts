import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const gzip: Format = {
  id: 'gzip',
  label: 'gzip data',
  extensions: ['gz', 'tgz'],
  unverified: null,
  hasChecksums: () => true,
  detect: ({ head }) =>
    hasSignature(head, '\x1f\x8b\x08')
      ? {
          name: 'gzip data',
          mime: 'application/gzip',
          extension: 'gz',
          evidence: 'Starts with the gzip signature, 1F 8B 08',
          confidence: 'certain',
        }
      : null,
  ...described(async () => (await import('./gzip')).decodeGzip),
  streams: {
    inflate: async (source, _, sink, control) => (await import('./gzip')).inflateAll(source, sink, control),
  },
}

export default gzip
