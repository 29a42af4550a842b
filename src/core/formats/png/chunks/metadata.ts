import { formatSize, plural } from '@shared/display'
import { readExif } from '../../exif/exif'
import { listOf } from '../../../structure/field-list'
import { limits } from '../limits'
import { excerpt, keywordRule, type ChunkReader, type Definition } from './chunk-reader'
import { cssColor, pixels } from './critical'

export const dotsPerInch = (perMetre: number): number => Number((perMetre * 0.0254).toFixed(1))

export const pHYs: Definition = (read) => {
  const metric = read.peek(9)[8] === 1
  const meaning = (value: number): string | undefined => (metric ? `${dotsPerInch(value)} DPI` : undefined)
  const x = read.integer('pixelsPerUnitX', 'u32', { meaning })
  const y = read.integer('pixelsPerUnitY', 'u32', { meaning })
  read.integer('unit', 'u8', { names: { 0: 'aspect ratio only', 1: 'metre' } })
  if (!metric) return `aspect ratio ${x}:${y}`
  return x === y ? meaning(x) : `${dotsPerInch(x)} × ${meaning(y)}`
}

const months = 'January February March April May June July August September October November December'.split(
  ' ',
)

export const tIME: Definition = (read) => {
  const year = read.integer('year', 'u16')
  const month = read.integer('month', 'u8', { min: 1, max: 12, meaning: (value) => months[value - 1] })
  // The calendar repeats every 400 years, and Date misreads years below 100.
  const days = month >= 1 && month <= 12 ? new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate() : 31
  const day = read.integer('day', 'u8', { min: 1, max: days })
  const time = [
    read.integer('hour', 'u8', { max: 23 }),
    read.integer('minute', 'u8', { max: 59 }),
    read.integer('second', 'u8', { max: 60 }),
  ]
  const padded = (value: number): string => String(value).padStart(2, '0')
  return `${[year, month, day].map(padded).join('-')} ${time.map(padded).join(':')} UTC`
}

export const eXIf: Definition = (read) => {
  if (read.left > limits.metadata) {
    read.fault(
      'limit',
      `eXIf was not read: it is over the limit of ${formatSize(limits.metadata)}.`,
      undefined,
      'warning',
    )
    return void read.bytes('data')
  }
  if (read.peek(6).toString('latin1') === 'Exif\0\0') {
    const prefix = read.take('prefix', 6, { value: 'Exif' })
    read.fault(
      'prefix',
      'eXIf starts with the "Exif" prefix of JPEG, but it should start with the TIFF header.',
      prefix,
      'warning',
    )
  }
  const { fields, problems, tags } = readExif(read.peek(read.left), read.offset)
  read.append(listOf(fields), read.left)
  for (const problem of problems) read.fault('exif', problem.message, problem, problem.severity)
  const notable = [tags.Model, tags.DateTimeOriginal, tags.GPSLatitude && 'GPS position']
  return [...notable, plural(Object.keys(tags).length, 'tag')].filter(Boolean).join(', ')
}

export const oFFs: Definition = (read) => {
  const position = `${read.integer('x', 'i32')}, ${read.integer('y', 'i32')}`
  return `${position} ${read.integer('unit', 'u8', { names: { 0: 'pixel', 1: 'micrometre' } }) === 1 ? 'µm' : 'pixels'}`
}

const isNumber = (text: string): boolean => /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)
const numberRule = (text: string): string | null =>
  isNumber(text) ? null : 'should be a number such as 1.5 or 2e-3'
const positiveRule = (text: string): string | null =>
  numberRule(text) ?? (/^\+?[\d.]*[1-9]/.test(text) ? null : 'should be above zero')

const equations = { 0: 'linear', 1: 'exponential', 2: 'exponential, any base', 3: 'hyperbolic' }
const parameterCounts = [2, 3, 3, 4]

export const pCAL: Definition = (read) => {
  const name = read.string('name', { rule: keywordRule })
  if (read.integer('originalZero', 'i32') === read.integer('originalMax', 'i32'))
    read.fault('range', "pCAL's originalZero and originalMax should differ.", {
      offset: read.offset - 8,
      length: 8,
    })
  const expected = parameterCounts[read.integer('equation', 'u8', { names: equations })]
  const count = read.integer('parameterCount', 'u8', { min: expected, max: expected })
  read.string('unit', { last: count === 0 })
  for (let index = 0; index < count; index++)
    read.string(`p${index}`, { last: index === count - 1, rule: numberRule })
  return excerpt(name)
}

export const sCAL: Definition = (read) => {
  const unit = read.integer('unit', 'u8', { names: { 1: 'metre', 2: 'radian' } })
  const width = read.string('pixelWidth', { rule: positiveRule })
  const height = read.string('pixelHeight', { last: true, rule: positiveRule })
  return excerpt(`${width} × ${height} ${unit === 2 ? 'rad' : 'm'} a pixel`)
}

const stereoModes: Record<number, string> = { 0: 'cross-fuse', 1: 'diverging-fuse' }

export const sTER: Definition = (read) => stereoModes[read.integer('mode', 'u8', { names: stereoModes })]

const gifDisposals = ['unspecified', 'keep', 'restore the background', 'restore the previous image']

export const gIFg: Definition = (read) => {
  read.integer('disposal', 'u8', { meaning: (value) => gifDisposals[value] })
  read.integer('userInput', 'u8', { meaning: (value) => (value ? 'awaited' : 'not awaited') })
  return `${10 * read.integer('delay', 'u16', { meaning: (value) => `${10 * value} ms` })} ms`
}

export const gIFx: Definition = (read) => {
  const application = excerpt(read.peek(8).toString('latin1'))
  read.take('application', 8, { type: 'ASCII', value: application })
  read.take('authenticationCode', 3, { type: 'bytes', value: excerpt(read.peek(3).toString('latin1')) })
  read.bytes('data')
  return application
}

function readRgb(read: ChunkReader, name: string): void {
  const color = cssColor(read.peek(3))
  read.take(name, 3, { type: 'RGB', value: color, swatch: color })
}

export const gIFt: Definition = (read) => {
  for (const name of ['gridLeft', 'gridTop']) read.integer(name, 'i32')
  for (const name of ['gridWidth', 'gridHeight']) read.integer(name, 'u32', { meaning: pixels })
  for (const name of ['cellWidth', 'cellHeight']) read.integer(name, 'u8', { meaning: pixels })
  readRgb(read, 'foreground')
  readRgb(read, 'background')
  const text = excerpt(read.peek(1024).toString('latin1'))
  read.take('text', read.left, { type: 'ASCII', value: text })
  return text
}
