import { formatCount, formatSize, plural, printable } from '@shared/display'
import type { ByteRange } from '@shared/range'
import { rangeOf } from '../chunk'
import { isGrey } from '../header'
import { openAction } from '../operation-names'
import { excerpt, keywordRule, type ChunkReader, type Definition } from './chunk-reader'
import type { IntegerType } from './integers'
import { compressionMethod, peekInflated } from './packed'

const gamma = (value: number): string => `${value / 100_000} = 1/${Number((100_000 / value).toFixed(2))}`

export const gAMA: Definition = (read) => {
  const value = read.integer('gamma', 'u32', { min: 1, meaning: gamma })
  return value > 0 ? gamma(value) : undefined
}

/** Reads an x and a y for each name, and sums up the white point. */
function chromaticities(read: ChunkReader, names: string[], type: IntegerType, scale: number): string {
  const meaning = (value: number): string => String(value / scale)
  const points = names.map((name) => {
    const start = read.offset
    const [x, y] = ['X', 'Y'].map((axis) => read.integer(name + axis, type, { meaning }))
    if (x + y > scale) {
      const message = `${read.chunk.type}'s ${name} point is ${meaning(x)}, ${meaning(y)}, but the two should add up to at most 1.`
      read.fault(name, message, { offset: start, length: read.offset - start }, 'warning')
    }
    return [x, y].map(meaning)
  })
  return `white point ${points[names.indexOf('white')].join(', ')}`
}

export const cHRM: Definition = (read) =>
  chromaticities(read, ['white', 'red', 'green', 'blue'], 'u32', 100_000)

const intents: Record<number, string> = {
  0: 'perceptual',
  1: 'relative colorimetric',
  2: 'saturation',
  3: 'absolute colorimetric',
}

export const sRGB: Definition = (read) => intents[read.integer('renderingIntent', 'u8', { names: intents })]

const profileHeaderSize = 128

function checkProfile(read: ChunkReader, profile: Buffer, where: ByteRange): string | undefined {
  const warn = (text: string): undefined =>
    void read.fault('profile', `The ICC profile ${text}.`, where, 'warning')
  if (profile.length < profileHeaderSize || profile.toString('latin1', 36, 40) !== 'acsp')
    return warn('should start with a 128-byte header that holds the mark "acsp", but it does not')
  if (profile.readUInt32BE() !== profile.length)
    warn(
      `gives its size as ${plural(profile.readUInt32BE(), 'byte')}, but it inflates to ${formatCount(profile.length)}`,
    )
  const space = printable(profile.toString('latin1', 16, 20).trim())
  const expected = read.png.header && (isGrey(read.png.header) ? 'GRAY' : 'RGB')
  if (expected && space !== expected) warn(`is for ${space} data, but this image needs one for ${expected}`)
  return `${space}, ICC ${profile[8]}.${profile[9] >> 4}, ${formatSize(profile.length)} inflated`
}

export const iCCP: Definition = (read) => {
  const name = read.string('profileName', { rule: keywordRule })
  compressionMethod(read)
  const { bytes, whole } = peekInflated(read, 'profile')
  const field = read.take('profile', read.left, { type: 'zlib', value: formatSize(read.left) })
  if (whole) field.meaning = checkProfile(read, bytes, field)
  read.actions.push(
    openAction('Open ICC Profile', `${name || 'profile'}.icc`, 'inflated', { ...rangeOf(field) }),
  )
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

export const cICP: Definition = (read) => {
  const codePoint = (name: string, names: Record<number, string>): string => {
    const meaning = (value: number): string => names[value] ?? 'reserved'
    return meaning(read.integer(name, 'u8', { meaning }))
  }
  const summary = `${codePoint('colorPrimaries', primaries)} primaries, ${codePoint('transferFunction', transfers)} transfer`
  read.integer('matrixCoefficients', 'u8', { names: { 0: 'RGB' } })
  read.integer('fullRange', 'u8', { names: { 0: 'narrow range', 1: 'full range' } })
  return summary
}

const luminance = (value: number): string => `${value / 10_000} cd/m²`

export const mDCV: Definition = (read) => {
  chromaticities(read, ['red', 'green', 'blue', 'white'], 'u16', 50_000)
  const most = read.integer('maxLuminance', 'u32', { meaning: luminance })
  return `${read.integer('minLuminance', 'u32', { meaning: luminance }) / 10_000} to ${luminance(most)}`
}

export const cLLI: Definition = (read) => {
  const meaning = (value: number): string => (value === 0 ? 'unknown' : luminance(value))
  const peak = read.integer('maxContentLight', 'u32', { meaning })
  return `peak ${meaning(peak)}, average ${meaning(read.integer('maxFrameAverageLight', 'u32', { meaning }))}`
}
