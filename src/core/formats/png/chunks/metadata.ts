import { formatSize, plural } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../../structure/decoder'
import type { Field } from '../../../structure/field-list'
import { decodeExif } from '../../exif/exif'
import { headRange } from '../chunk'
import { limits } from '../limits'
import { excerpt, keptField, keyword, oneOf, opaque, pixels, signed, string, unsigned } from './values'
import { cssColor, type Definition } from './values'

const dotsPerInch = (perMetre: number): number => Number((perMetre * 0.0254).toFixed(1))

export const pHYs: Definition = (d) => {
  const metric = d.peek(9)[8] === 1
  const meaning = (value: number): string | undefined => (metric ? `${dotsPerInch(value)} DPI` : undefined)
  const [x, y] = ['X', 'Y'].map((axis) => d.u32(`pixelsPerUnit${axis}`, { ...unsigned, meaning }))
  d.u8('unit', oneOf(['aspect ratio only', 'metre']))
  if (!metric) return `aspect ratio ${x}:${y}`
  return x === y ? meaning(x) : `${dotsPerInch(x)} × ${meaning(y)}`
}

const months = 'January February March April May June July August September October November December'.split(
  ' ',
)

export const tIME: Definition = (d) => {
  const year = d.u16('year')
  const month = d.u8('month', { min: 1, max: 12, meaning: (value) => months[value - 1] })
  // The calendar repeats every 400 years, and Date misreads years below 100.
  const days = month >= 1 && month <= 12 ? new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate() : 31
  const day = d.u8('day', { min: 1, max: days })
  const time = [d.u8('hour', { max: 23 }), d.u8('minute', { max: 59 }), d.u8('second', { max: 60 })]
  const padded = (value: number): string => String(value).padStart(2, '0')
  return `${[year, month, day].map(padded).join('-')} ${time.map(padded).join(':')} UTC`
}

export const eXIf: Definition = (d, { chunk }) => {
  if (d.left > limits.metadata) {
    const message = `eXIf was not read: it is over the limit of ${formatSize(limits.metadata)}.`
    d.warning('limit', headRange(chunk), message)
    return opaque(d)
  }
  if (d.peek(6).toString('latin1') === 'Exif\0\0') {
    d.field('prefix', 6, () => ({ value: 'Exif' }))
    const message = 'eXIf starts with the "Exif" prefix of JPEG, but it should start with the TIFF header.'
    d.warning('prefix', d.last, message)
  }
  const tags = d.embed(d.left, decodeExif) ?? {}
  const notable = [tags.Model, tags.DateTimeOriginal, tags.GPSLatitude && 'GPS position']
  return [...notable, plural(Object.keys(tags).length, 'tag')].filter(Boolean).join(', ')
}

export const oFFs: Definition = (d) => {
  const position = `${d.int('x', 4, signed)}, ${d.int('y', 4, signed)}`
  return `${position} ${d.u8('unit', oneOf(['pixel', 'micrometre'])) === 1 ? 'µm' : 'pixels'}`
}

const isNumber = (text: string): boolean => /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)
const numberRule = (text: string): string | null =>
  isNumber(text) ? null : 'should be a number such as 1.5 or 2e-3'
const positiveRule = (text: string): string | null =>
  numberRule(text) ?? (/^\+?[\d.]*[1-9]/.test(text) ? null : 'should be above zero')

const equations = ['linear', 'exponential', 'exponential, any base', 'hyperbolic']
const parameterCounts = [2, 3, 3, 4]

export const pCAL: Definition = (d, { chunk }) => {
  const name = string(d, chunk, 'name', keyword)
  if (d.int('originalZero', 4, signed) === d.int('originalMax', 4, signed))
    d.error('range', between(d.offset - 8, d.offset), "pCAL's originalZero and originalMax should differ.")
  const expected = parameterCounts[d.u8('equation', oneOf(equations))]
  const count = d.u8('parameterCount', { min: expected, max: expected })
  string(d, chunk, 'unit', { last: count === 0 })
  for (let index = 0; index < count; index++)
    string(d, chunk, `p${index}`, { last: index === count - 1, rule: numberRule })
  return excerpt(name)
}

export const sCAL: Definition = (d, { chunk }) => {
  const unit = d.u8('unit', oneOf({ 1: 'metre', 2: 'radian' }))
  const width = string(d, chunk, 'pixelWidth', { rule: positiveRule })
  const height = string(d, chunk, 'pixelHeight', { last: true, rule: positiveRule })
  return excerpt(`${width} × ${height} ${unit === 2 ? 'rad' : 'm'} a pixel`)
}

const stereoModes = ['cross-fuse', 'diverging-fuse']

export const sTER: Definition = (d) => stereoModes[d.u8('mode', oneOf(stereoModes))]

const gifDisposals = ['unspecified', 'keep', 'restore the background', 'restore the previous image']

export const gIFg: Definition = (d) => {
  d.u8('disposal', { names: gifDisposals })
  d.u8('userInput', { meaning: (value) => (value ? 'awaited' : 'not awaited') })
  return `${10 * d.u16('delay', { meaning: (value) => `${10 * value} ms` })} ms`
}

const shownTextLength = 1024

/** The facts of the next `length` bytes as text, which cannot be edited. */
function textFacts(d: Decoder, length: number, type = 'ASCII'): Partial<Field> {
  const text = d.peek(Math.min(length, shownTextLength)).toString('latin1')
  return { type, value: excerpt(text), raw: length <= shownTextLength ? text : undefined }
}

export const gIFx: Definition = (d) => {
  const application = textFacts(d, 8)
  d.field('application', 8, () => application)
  const code = textFacts(d, 3, 'bytes')
  d.field('authenticationCode', 3, () => code)
  opaque(d)
  return application.value
}

export const gIFt: Definition = (d) => {
  for (const name of ['gridLeft', 'gridTop']) d.int(name, 4, signed)
  for (const name of ['gridWidth', 'gridHeight']) d.u32(name, { ...unsigned, meaning: pixels })
  for (const name of ['cellWidth', 'cellHeight']) d.u8(name, { meaning: pixels })
  for (const name of ['foreground', 'background']) {
    const value = cssColor(d.peek(3))
    d.field(name, 3, () => ({ type: 'RGB', value, raw: value, swatch: value }))
  }
  const text = textFacts(d, d.left)
  keptField(d, 'text', d.left, () => text)
  return text.value
}
