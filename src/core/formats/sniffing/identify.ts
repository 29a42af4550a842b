import type { Identity } from '@shared/structure'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { formats } from '../registry'

const probeSize = 64 * 1024

/** Names a source from a bounded head and tail. For jobs only. */
export async function identifySource(source: Content): Promise<Identity> {
  const head = readBytesSync(source, 0, probeSize)
  const tail = readBytesSync(source, Math.max(0, source.size - probeSize), probeSize)
  for (const format of formats) {
    const found = format.detect({ head, tail, size: source.size })
    if (!found) continue
    const { name, mime, extension, encoding = null, evidence } = found
    return { name, mime, extension, encoding, evidence: [evidence], parser: format.id }
  }
  return {
    name: 'Unknown data',
    mime: 'application/octet-stream',
    extension: null,
    encoding: null,
    evidence: [],
    parser: null,
  }
}
