import { printable } from '@shared/display'
import { described, type Format } from '../../structure/format'
import { detected } from '../media/detected'

const brands: [brand: RegExp, extension: string][] = [
  [/^avi[fs]/, 'avif'],
  [/^mif1/, 'heif'],
  [/^msf1/, 'heifs'],
  [/^hei[cx]/, 'heic'],
  [/^hev[cx]/, 'heics'],
  [/^qt[ \0] /, 'mov'],
  [/^M4V[ \0HP]/, 'm4v'],
  [/^M4P[ \0]/, 'm4p'],
  [/^M4B[ \0]/, 'm4b'],
  [/^M4A[ \0]/, 'm4a'],
  [/^F4V[ \0]/, 'f4v'],
  [/^F4P[ \0]/, 'f4p'],
  [/^F4A[ \0]/, 'f4a'],
  [/^F4B[ \0]/, 'f4b'],
  [/^crx[ \0]/, 'cr3'],
  [/^3g2/, '3g2'],
  [/^3g/, '3gp'],
]

/** Old QuickTime files have no "ftyp", and four letters alone could be prose, so a second box must follow. */
function opensAsQuickTime(head: Buffer, size: number): boolean {
  const typeAt = (offset: number): string => head.toString('latin1', offset + 4, offset + 8)
  const first = head.readUInt32BE()
  if (typeAt(0) === 'moov') return /^(mvhd|cmov|prfl|iods|udta|trak)$/.test(typeAt(8))
  if (typeAt(0) === 'mdat') return head[0] < 9 || (first < size && head.subarray(0, 512).includes(0))
  return /^(free|wide|skip|pnot)$/.test(typeAt(0)) && /^(mdat|moov|free|wide|PICT)$/.test(typeAt(first))
}

const mp4: Format = {
  id: 'mp4',
  label: 'MP4, QuickTime, HEIF and AVIF',
  extensions: ['mp4', 'm4a', 'm4v', 'mov', '3gp', 'heic', 'heif', 'avif'],
  unverified: 'its coded sound, video or pixels',
  detect({ head, size }) {
    if (head.length < 12) return null
    const [type, brand] = [head.toString('latin1', 4, 8), head.toString('latin1', 8, 12)]
    if ((type === 'ftyp' || type === 'styp') && head[0] === 0 && head[8] & 0x60) {
      const extension = brands.find(([pattern]) => pattern.test(brand))?.[1] ?? 'mp4'
      return detected(extension, `Starts with the box "${type}", of brand "${printable(brand)}"`)
    }
    return opensAsQuickTime(head, size) ? detected('mov', `Starts with the QuickTime box "${type}"`) : null
  },
  ...described(async () => (await import('./mp4')).decodeMp4, { holdsFiles: true }),
}

export default mp4
