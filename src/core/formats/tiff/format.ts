import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { detected } from '../media/detected'

const rawTags: Record<number, string | undefined> = { 50_341: 'arw', 50_706: 'dng' }

/** Cameras' raw formats are TIFF files with a mark of their own. */
function rawKind(head: Buffer): string | undefined {
  const uint = (at: number, size: number): number =>
    at + size > head.length ? 0 : head[0] === 0x49 ? head.readUIntLE(at, size) : head.readUIntBE(at, size)
  if (hasSignature(head, 'CR', 8)) return 'cr2'
  if (['28 254', '31 11'].includes(`${uint(8, 2)} ${uint(10, 2)}`)) return 'nef'
  const first = uint(4, 4)
  for (let index = 0; index < Math.min(uint(first, 2), 512); index++) {
    const kind = rawTags[uint(first + 2 + 12 * index, 2)]
    if (kind) return kind
  }
  return undefined
}

const tiff: Format = {
  id: 'tiff',
  label: 'TIFF and BigTIFF',
  extensions: ['tif', 'tiff', 'dng'],
  unverified: 'its pixels',
  detect({ head }) {
    if (head.length < 16) return null
    if (hasSignature(head, 'II+\0\x08\0') || hasSignature(head, 'MM\0+\0\x08'))
      return detected('tif', 'Starts with a BigTIFF header')
    const isTiff = hasSignature(head, 'II*\0') || hasSignature(head, 'MM\0*')
    return isTiff ? detected(rawKind(head) ?? 'tif', 'Starts with a TIFF header') : null
  },
  ...described(async () => (await import('./tiff')).decodeTiff, { holdsFiles: true }),
}

export default tiff
