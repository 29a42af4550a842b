import { formatCount, plural } from '@shared/display'
import type { Decoder } from '../../../structure/decoder'
import { headRange } from '../chunk'
import { colorTypes, hasAlpha, indexed, isGrey, type Header } from '../header'
import type { PngFile } from '../png-file'
import { cssColor, excerpt, keyword, oneOf, opaque, records, string } from './values'
import type { ChunkContext, Definition } from './values'

const colorChannels = (header: Header): string[] => (isGrey(header) ? ['grey'] : ['red', 'green', 'blue'])

/** Makes a definition whose layout depends on the colour type. Without a usable one, the data stays opaque. */
const withHeader =
  (define: (d: Decoder, header: Header, context: ChunkContext) => string): Definition =>
  (d, context) => {
    const { header } = context.png
    return header && colorTypes[header.colorType] ? define(d, header, context) : opaque(d)
  }

function color(d: Decoder, header: Header): string {
  const max = Math.max(1, 2 ** Math.min(16, header.bitDepth) - 1)
  const samples = colorChannels(header).map((name) => d.u16(name, { max }))
  const [red, green = red, blue = red] = samples.map((sample) =>
    Math.min(255, Math.round((sample * 255) / max)),
  )
  d.describe(() => ({ swatch: cssColor([red, green, blue]) }))
  return samples.join(', ')
}

function paletteSwatch(d: Decoder, png: PngFile, index: number, ...alpha: number[]): void {
  const color = png.firstData('PLTE', 768)?.subarray(index * 3, index * 3 + 3)
  if (color?.length === 3) d.describe(() => ({ swatch: cssColor([...color, ...alpha]) }))
}

const opacity = { meaning: (alpha: number): string => `${Math.round(alpha / 2.55)}% opaque` }

export const tRNS = withHeader((d, header, { png, chunk }) => {
  const head = headRange(chunk)
  if (hasAlpha(header)) d.stop('forbidden', head, 'An image with an alpha channel should have no tRNS.')
  if (header.colorType !== indexed) return `${color(d, header)} is transparent`
  const count = records(d, 1, (d, index) => paletteSwatch(d, png, index, d.u8(`alpha ${index}`, opacity)))
  const values = plural(count, 'alpha value')
  const { paletteSize } = png
  if (paletteSize > 0 && count > paletteSize)
    d.error('count', head, `tRNS holds ${values}, but the palette has only ${plural(paletteSize, 'colour')}.`)
  return values
})

export const bKGD = withHeader((d, header, { png }) => {
  if (header.colorType !== indexed) return color(d, header)
  const index = d.u8('index', { max: Math.min(256, png.paletteSize || 256) - 1 })
  paletteSwatch(d, png, index)
  return `palette entry ${index}`
})

export const sBIT = withHeader((d, header) => {
  const rule = { min: 1, max: header.colorType === indexed ? 8 : header.bitDepth, unit: 'bits' }
  const channels = [...colorChannels(header), ...(hasAlpha(header) ? ['alpha'] : [])]
  return `${channels.map((name) => d.u8(name, rule)).join(', ')} bits`
})

export const hIST: Definition = (d, { png, chunk }) => {
  const count = records(d, 2, (d, index) => {
    d.u16(`frequency ${index}`)
    paletteSwatch(d, png, index)
  })
  const { paletteSize } = png
  const entries = plural(count, 'entry', 'entries')
  const fault = (message: string): void => d.error('count', headRange(chunk), message)
  if (paletteSize === 0) fault('hIST counts the colours of a palette, but there is no PLTE.')
  else if (count !== paletteSize)
    fault(`hIST holds ${entries}, but it should hold ${paletteSize}, one for each palette colour.`)
  return entries
}

export const sPLT: Definition = (d, { chunk }) => {
  const name = string(d, chunk, 'name', keyword)
  const size = d.u8('sampleDepth', oneOf({ 8: '8 bits', 16: '16 bits' })) / 8
  if (size !== 1 && size !== 2) return opaque(d, 'entries')
  const count = records(d, 4 * size + 2, (d, index) => {
    const bytes = d.peek(d.left)
    d.field(`entry ${index}`, d.left, () => ({
      type: 'RGBA',
      value: [0, 1, 2, 3].map((channel) => bytes.readUIntBE(channel * size, size)).join(', '),
      meaning: `frequency ${formatCount(bytes.readUInt16BE(4 * size))}`,
      swatch: cssColor([0, 1, 2, 3].map((channel) => bytes[channel * size])),
    }))
  })
  return `${excerpt(name)}, ${plural(count, 'colour')}`
}
