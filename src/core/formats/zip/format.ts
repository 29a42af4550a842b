import { described, type Detection, type Format, type Probe } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const plain = { name: 'ZIP archive', mime: 'application/zip', extension: 'zip' }

/** Apple's documents share one layout, and differ only in the parts that they index. */
function iWorkKind({ head, tail }: Probe): typeof plain | null {
  const names = head.toString('latin1') + tail.toString('latin1')
  if (!/Index\/[\w/-]{1,80}\.iwa/.test(names)) return null
  if (/Index\/(Master|Template)?Slide/.test(names))
    return { name: 'Keynote presentation', mime: 'application/vnd.apple.keynote', extension: 'key' }
  // A Pages document with a table in it has the same parts, and is then misnamed.
  if (names.includes('Index/Tables/'))
    return { name: 'Numbers spreadsheet', mime: 'application/vnd.apple.numbers', extension: 'numbers' }
  return { name: 'Pages document', mime: 'application/vnd.apple.pages', extension: 'pages' }
}

function detect(probe: Probe): Detection | null {
  const { head, tail } = probe
  if (
    ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08PK', 'PK00PK'].some((signature) => hasSignature(head, signature))
  )
    return {
      ...(iWorkKind(probe) ?? plain),
      evidence: 'Starts with "PK" and a ZIP record',
      confidence: 'certain',
    }
  const end = tail.lastIndexOf('PK\x05\x06', undefined, 'latin1')
  if (end < 0 || end + 22 > tail.length || end + 22 + tail.readUInt16LE(end + 20) !== tail.length) return null
  return { ...plain, evidence: 'Ends with a ZIP directory', confidence: 'likely' }
}

const zip: Format = {
  id: 'zip',
  label: 'ZIP archive',
  extensions: ['zip'],
  unverified: null,
  hasChecksums: () => true,
  detect,
  ...described(async () => (await import('./zip')).decodeZip, { holdsFiles: true }),
  // An archive is known by its end, which the description looks for only near the end of the source.
  extent: async (source, control) => (await import('./extent')).zipExtent(source, control),
  changes: {
    rebuild: async (source, args, control) =>
      (await import('./rewrite')).rebuildDirectory(source, args, control),
    widen: async (source, _, control) => (await import('./rewrite')).widenDirectory(source, control),
  },
  streams: {
    entry: async (source, args, sink, control) =>
      (await import('./extract')).extractEntry(source, args, sink, control),
  },
}

export default zip
