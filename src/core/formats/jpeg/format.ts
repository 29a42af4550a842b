import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

/** JPEG-LS shares JPEG's segments, and differs in its frame marker. */
function isJpegLs(head: Buffer): boolean {
  let at = 2
  while (at + 4 <= head.length && head[at] === 0xff && head[at + 1] >= 0xe0) {
    if (head[at + 1] === 0xf7) return true
    at += 2 + head.readUInt16BE(at + 2)
  }
  return false
}

const jpeg: Format = {
  id: 'jpeg',
  label: 'JPEG image',
  extensions: ['jpg', 'jpeg'],
  unverified: null,
  detect({ head }) {
    if (!hasSignature(head, '\xff\xd8\xff')) return null
    const kind = isJpegLs(head)
      ? { name: 'JPEG-LS image', mime: 'image/jls', extension: 'jls' }
      : { name: 'JPEG image', mime: 'image/jpeg', extension: 'jpg' }
    return { ...kind, evidence: 'Starts with the JPEG marker FF D8, then a segment', confidence: 'certain' }
  },
  ...described(async () => (await import('./jpeg')).decodeJpeg),
  changes: { fill: async (source, _, control) => (await import('./jpeg')).fillCutScan(source, control) },
}

export default jpeg
