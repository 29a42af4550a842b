import { formatCount, formatSize, plural, printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../../structure/decoder'
import { isGrey, type Header } from '../header'
import { openAction } from '../operation-names'
import { compressionMethod, peekInflated } from './packed'
import { excerpt, keptField, keyword, oneOf, positive, string, unsigned, type Definition } from './values'

const gamma = (value: number): string => `${value / 100_000} = 1/${Number((100_000 / value).toFixed(2))}`

export const gAMA: Definition = (d) => {
  const value = d.u32('gamma', { ...positive, meaning: gamma })
  return value > 0 ? gamma(value) : undefined
}

/** Reads an x and a y of `size` bytes for each name, and sums up the white point. */
function chromaticities(d: Decoder, names: string[], size: number, scale: number): string {
  const meaning = (value: number): string => String(value / scale)
  const rule = { ...(size === 4 && unsigned), meaning }
  const points = names.map((name) => {
    const start = d.offset
    const [x, y] = ['X', 'Y'].map((axis) => d.uint(name + axis, size, rule))
    const point = `${meaning(x)}, ${meaning(y)}`
    if (x + y > scale) {
      const message = `${d.called}'s ${name} point is ${point}, but the two should add up to at most 1.`
      d.warning(name, between(start, d.offset), message)
    }
    return point
  })
  return `white point ${points[names.indexOf('white')]}`
}

export const cHRM: Definition = (d) => chromaticities(d, ['white', 'red', 'green', 'blue'], 4, 100_000)

const intents = ['perceptual', 'relative colorimetric', 'saturation', 'absolute colorimetric']

export const sRGB: Definition = (d) => intents[d.u8('renderingIntent', oneOf(intents))]

const profileHeaderSize = 128

/** Checks the profile that the rest of the chunk inflates to, and sums it up. */
function describeProfile(d: Decoder, profile: Buffer, header: Header | null): string | undefined {
  const warn = (text: string): undefined =>
    void d.warning('profile', between(d.offset, d.limit), `The ICC profile ${text}.`)
  if (profile.length < profileHeaderSize || profile.toString('latin1', 36, 40) !== 'acsp')
    return warn('should start with a 128-byte header that holds the mark "acsp", but it does not')
  const size = profile.readUInt32BE()
  if (size !== profile.length)
    warn(`gives its size as ${plural(size, 'byte')}, but it inflates to ${formatCount(profile.length)}`)
  const space = printable(profile.toString('latin1', 16, 20).trim())
  const expected = header && (isGrey(header) ? 'GRAY' : 'RGB')
  if (expected && space !== expected) warn(`is for ${space} data, but this image needs one for ${expected}`)
  return `${space}, ICC ${profile[8]}.${profile[9] >> 4}, ${formatSize(profile.length)} inflated`
}

export const iCCP: Definition = (d, context) => {
  const name = string(d, context.chunk, 'profileName', keyword)
  compressionMethod(d)
  const { bytes, whole } = peekInflated(d, context, 'profile')
  const meaning = whole ? describeProfile(d, bytes, context.png.header) : undefined
  keptField(d, 'profile', d.left, () => ({ type: 'zlib', value: formatSize(d.last.length), meaning }))
  d.describe(() => ({
    actions: [openAction('Open ICC Profile', `${name || 'profile'}.icc`, 'inflated', { ...d.last })],
  }))
  return excerpt(name)
}

// The code points of ITU-T H.273.
const primaries: Record<number, string> = {
  1: 'BT.709',
  2: 'unspecified',
  4: 'BT.470 System M',
  5: 'BT.601, 625 lines',
  6: 'BT.601, 525 lines',
  7: 'SMPTE 240M',
  8: 'generic film',
  9: 'BT.2020',
  10: 'CIE XYZ',
  11: 'DCI-P3',
  12: 'Display P3',
  22: 'EBU 3213',
}

const transfers: Record<number, string> = {
  1: 'BT.709',
  2: 'unspecified',
  4: 'gamma 2.2',
  5: 'gamma 2.8',
  6: 'BT.601',
  7: 'SMPTE 240M',
  8: 'linear',
  9: 'logarithmic, 100:1',
  10: 'logarithmic, 316:1',
  11: 'xvYCC',
  12: 'BT.1361',
  13: 'sRGB',
  14: 'BT.2020, 10 bits',
  15: 'BT.2020, 12 bits',
  16: 'PQ',
  17: 'SMPTE 428',
  18: 'HLG',
}

export const cICP: Definition = (d) => {
  const codePoint = (name: string, names: Record<number, string>): string =>
    names[d.u8(name, { names, unit: 'reserved' })] ?? 'reserved'
  const summary = `${codePoint('colorPrimaries', primaries)} primaries, ${codePoint('transferFunction', transfers)} transfer`
  d.u8('matrixCoefficients', oneOf(['RGB']))
  d.u8('fullRange', oneOf(['narrow range', 'full range']))
  return summary
}

const luminance = (value: number): string => `${value / 10_000} cd/m²`

export const mDCV: Definition = (d) => {
  chromaticities(d, ['red', 'green', 'blue', 'white'], 2, 50_000)
  const rule = { ...unsigned, meaning: luminance }
  const most = d.u32('maxLuminance', rule)
  return `${d.u32('minLuminance', rule) / 10_000} to ${luminance(most)}`
}

export const cLLI: Definition = (d) => {
  const meaning = (value: number): string => (value === 0 ? 'unknown' : luminance(value))
  const level = (name: string): string => meaning(d.u32(name, { ...unsigned, meaning }))
  return `peak ${level('maxContentLight')}, average ${level('maxFrameAverageLight')}`
}
