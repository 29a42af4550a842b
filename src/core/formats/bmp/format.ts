import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import { detected } from '../media/detected'

const headerSizes = [12, 16, 40, 52, 56, 64, 108, 124]

export const startsBitmap = (bytes: Uint8Array, at = 0): boolean =>
  hasSignature(bytes, 'BM', at) &&
  hasSignature(bytes, '\0\0\0', at + 15) &&
  headerSizes.includes(bytes[at + 14])

const bmp: Format = {
  id: 'bmp',
  label: 'BMP',
  extensions: ['bmp'],
  unverified: 'its pixels',
  detect: ({ head }) =>
    head.length >= 26 && startsBitmap(head)
      ? detected('bmp', 'Starts with "BM", and a bitmap header follows')
      : null,
  ...described(async () => (await import('./bmp')).decodeBmp, { holdsFiles: true }),
}

export default bmp
