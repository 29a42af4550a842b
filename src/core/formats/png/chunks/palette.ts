import { formatCount, plural } from '@shared/display'
import { colorTypes, hasAlpha, indexed, isGrey, type Header } from '../header'
import { excerpt, keywordRule, type ChunkReader, type Definition } from './chunk-reader'
import { cssColor } from './critical'
import { encodeInteger } from './integers'

const colorChannels = (header: Header): string[] => (isGrey(header) ? ['grey'] : ['red', 'green', 'blue'])

/** Makes a definition whose layout depends on the colour type. Without a usable one, the data stays opaque. */
const withHeader =
  (define: (read: ChunkReader, header: Header) => string | undefined): Definition =>
  (read) => {
    const { header } = read.png
    return header && colorTypes[header.colorType] ? define(read, header) : void read.bytes('data')
  }

function readColor(read: ChunkReader, header: Header): string {
  const max = Math.max(1, 2 ** Math.min(16, header.bitDepth) - 1)
  const samples = colorChannels(header).map((name) => read.integer(name, 'u16', { max }))
  const [red, green = red, blue = red] = samples.map((sample) =>
    Math.min(255, Math.round((sample * 255) / max)),
  )
  read.swatch = cssColor([red, green, blue])
  return samples.join(', ')
}

function paletteColor({ png }: ChunkReader, index: number, ...alpha: number[]): string | undefined {
  const color = png.firstData('PLTE', 768)?.subarray(index * 3, index * 3 + 3)
  return color?.length === 3 ? cssColor([...color, ...alpha]) : undefined
}

export const tRNS = withHeader((read, header) => {
  if (hasAlpha(header)) read.stop('forbidden', 'An image with an alpha channel should have no tRNS.')
  if (header.colorType !== indexed) return `${readColor(read, header)} is transparent`
  const count = read.records(1, (index, [alpha], range) => ({
    name: `alpha ${index}`,
    type: 'u8',
    value: String(alpha),
    meaning: `${Math.round(alpha / 2.55)}% opaque`,
    swatch: paletteColor(read, index, alpha),
    edit: read.editor(range, String(alpha), (text) => encodeInteger('alpha', text, 'u8', {})),
  }))
  const { paletteSize } = read.png
  if (paletteSize > 0 && count > paletteSize)
    read.fault(
      'count',
      `tRNS holds ${plural(count, 'alpha value')}, but the palette has only ${plural(paletteSize, 'colour')}.`,
    )
  return plural(count, 'alpha value')
})

export const bKGD = withHeader((read, header) => {
  if (header.colorType !== indexed) return readColor(read, header)
  const index = read.integer('index', 'u8', { max: Math.min(256, read.png.paletteSize || 256) - 1 })
  read.swatch = paletteColor(read, index)
  return `palette entry ${index}`
})

export const sBIT = withHeader((read, header) => {
  const max = header.colorType === indexed ? 8 : header.bitDepth
  const channels = [...colorChannels(header), ...(hasAlpha(header) ? ['alpha'] : [])]
  return `${channels.map((name) => read.integer(name, 'u8', { min: 1, max, meaning: () => 'bits' })).join(', ')} bits`
})

export const hIST: Definition = (read) => {
  const count = read.records(2, (index, bytes, range) => ({
    name: `frequency ${index}`,
    type: 'u16',
    value: String(bytes.readUInt16BE()),
    swatch: paletteColor(read, index),
    edit: read.editor(range, String(bytes.readUInt16BE()), (text) =>
      encodeInteger('frequency', text, 'u16', {}),
    ),
  }))
  const { paletteSize } = read.png
  const entries = plural(count, 'entry', 'entries')
  if (paletteSize === 0) read.fault('count', 'hIST counts the colours of a palette, but there is no PLTE.')
  else if (count !== paletteSize)
    read.fault(
      'count',
      `hIST holds ${entries}, but it should hold ${paletteSize}, one for each palette colour.`,
    )
  return entries
}

export const sPLT: Definition = (read) => {
  const name = read.string('name', { rule: keywordRule })
  const depth = read.integer('sampleDepth', 'u8', { names: { 8: '8 bits', 16: '16 bits' } })
  if (depth !== 8 && depth !== 16) return void read.bytes('entries')
  const size = depth / 8
  const count = read.records(4 * size + 2, (index, bytes) => ({
    name: `entry ${index}`,
    type: 'RGBA',
    value: [0, 1, 2, 3].map((channel) => bytes.readUIntBE(channel * size, size)).join(', '),
    meaning: `frequency ${formatCount(bytes.readUInt16BE(4 * size))}`,
    swatch: cssColor([0, 1, 2, 3].map((channel) => bytes[channel * size])),
  }))
  return `${excerpt(name)}, ${plural(count, 'colour')}`
}
