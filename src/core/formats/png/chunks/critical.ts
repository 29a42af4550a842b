import { formatSize, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { zlibHeaderFault } from '../../../bytes/inflate'
import type { Decoder } from '../../../structure/decoder'
import { either, integerFacts } from '../../../structure/integers'
import { headRange, type Chunk } from '../chunk'
import { colorTypes, describeHeader, indexed, isGrey, type Header } from '../header'
import { payloadOf } from '../images'
import { openAction } from '../operation-names'
import type { PngFile } from '../png-file'
import { cssColor, oneOf, opaque, records, side, type Definition } from './values'

const colorType = oneOf(
  Object.fromEntries(Object.entries(colorTypes).map(([key, type]) => [key, type?.name])),
)

export const IHDR: Definition = (d) => {
  const header: Header = {
    width: d.u32('width', side),
    height: d.u32('height', side),
    bitDepth: d.u8('bitDepth', { unit: 'bits a sample' }),
    colorType: d.u8('colorType', colorType),
    compression: d.u8('compression', oneOf(['deflate'])),
    filter: d.u8('filter', oneOf(['adaptive'])),
    interlace: d.u8('interlace', oneOf(['none', 'Adam7'])),
  }
  const { name = 'any', depths = [1, 2, 4, 8, 16] } = colorTypes[header.colorType] ?? {}
  if (!depths.includes(header.bitDepth)) {
    const message = `IHDR's bitDepth is ${header.bitDepth}, but for ${name} pixels it should be ${either(depths)}.`
    d.error('bitDepth', d.placeOf('bitDepth'), message)
  }
  return describeHeader(header)
}

function parseColor(text: string): Buffer {
  const hex = /^#?([\da-f]{6})$/i.exec(text.trim())
  if (hex) return Buffer.from(hex[1], 'hex')
  const samples = /^(\d+)[\s,]+(\d+)[\s,]+(\d+)$/.exec(text.trim())?.slice(1).map(Number)
  if (samples?.every((sample) => sample < 256)) return Buffer.from(samples)
  throw new UserError('Write a colour as #FF8000 or as 255, 128, 0.')
}

export const PLTE: Definition = (d, { png: { header }, chunk }) => {
  const count = records(d, 3, (d, index) => {
    const bytes = d.peek(3)
    const value = cssColor(bytes)
    d.field(`entry ${index}`, 3, (range) => {
      const edit = d.editor(range, value, parseColor)
      return { type: 'RGB', value, raw: value, meaning: bytes.join(', '), swatch: value, edit }
    })
  })
  const head = headRange(chunk)
  const colors = plural(count, 'colour')
  const most = header?.colorType === indexed ? Math.min(256, 2 ** header.bitDepth) : 256
  if (header && isGrey(header)) d.error('forbidden', head, 'A greyscale image should have no PLTE.')
  if (count === 0 || count > most)
    d.error('count', head, `PLTE holds ${colors}, but this image should have from 1 to ${most}.`)
  if (d.left > 0) {
    const size = plural(chunk.data.length, 'byte')
    d.stop('length', head, `PLTE holds ${size}, but that should be a multiple of 3.`)
  }
  return colors
}

const neighboursSearched = 64
const compressionLevels = ['fastest', 'fast', 'default', 'best']

/** Whether no chunk before (-1) or after (1) this one holds a part of the same stream. */
function isOutermost({ layout }: PngFile, chunk: Chunk, direction: 1 | -1): boolean {
  if (layout[direction < 0 ? 'first' : 'last'](chunk.type)?.index === chunk.index) return true
  for (let distance = 1; distance <= neighboursSearched; distance++) {
    const other = layout.chunkAt(chunk.index + direction * distance)
    if (other?.type === chunk.type && payloadOf(other).length > 0) return false
    if (other?.type === 'fcTL' || other?.type === 'IHDR' || other?.type === 'IEND') return true
  }
  return false
}

/** A part of the zlib wrapping. It follows from the stream, so it cannot be edited. */
const wrapping = (d: Decoder, name: string, size: number, meaning: string): void =>
  d.field(name, size, ({ offset }) => ({
    type: `u${8 * size}`,
    ...integerFacts(d.reader.uint(offset, size, false), 8 * size, { hex: true, unit: meaning }),
  }))

function zlibMeaning(bytes: Buffer): string {
  if (zlibHeaderFault(bytes)) return 'not valid'
  return `deflate, ${formatSize(2 ** ((bytes[0] >> 4) + 8))} window, ${compressionLevels[bytes[1] >> 6]} level`
}

/** The part of a zlib stream that an IDAT or fdAT holds. The stream itself is checked as a whole elsewhere. */
export const IDAT: Definition = (d, { png, chunk }) => {
  if (!d.showing) return opaque(d)
  const summary = d.left > 0 ? formatSize(d.left) : 'empty'
  d.describe(() => ({
    actions: [openAction('Open Inflated Image Data', `${chunk.type} inflated`, 'imageData', chunk.offset)],
  }))
  if (!png.isApple && d.left >= 2 && isOutermost(png, chunk, -1))
    wrapping(d, 'zlibHeader', 2, zlibMeaning(d.peek(2)))
  const ends = !png.isApple && d.left >= 4 && !chunk.truncated && isOutermost(png, chunk, 1)
  opaque(d, 'data', d.left - (ends ? 4 : 0))
  if (ends) wrapping(d, 'adler32', 4, 'checksum of the inflated data')
  return summary
}

export const IEND: Definition = () => undefined
