import { formatSize, hexDigits, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { hex32 } from '../../../structure/struct'
import type { Chunk } from '../chunk'
import { colorTypes, describeHeader, indexed, isGrey, type Header } from '../header'
import { payloadOf } from '../images'
import { openAction } from '../operation-names'
import type { PngFile } from '../png-file'
import { zlibHeaderFault } from '../../../bytes/inflate'
import type { ChunkReader, Definition } from './chunk-reader'
import { either } from './integers'

export const pixels = (count: number): string => (count === 1 ? 'pixel' : 'pixels')

export const cssColor = (samples: Iterable<number>): string =>
  `#${Array.from(samples, (sample) => hexDigits(sample, 2)).join('')}`

const colorTypeNames = Object.fromEntries(
  Object.entries(colorTypes).map(([key, type]) => [key, `${type?.name}`]),
)

export const IHDR: Definition = (read) => {
  const header: Header = {
    width: read.integer('width', 'u32', { min: 1, meaning: pixels }),
    height: read.integer('height', 'u32', { min: 1, meaning: pixels }),
    bitDepth: read.integer('bitDepth', 'u8', { meaning: () => 'bits a sample' }),
    colorType: read.integer('colorType', 'u8', { names: colorTypeNames }),
    compression: read.integer('compression', 'u8', { names: { 0: 'deflate' } }),
    filter: read.integer('filter', 'u8', { names: { 0: 'adaptive' } }),
    interlace: read.integer('interlace', 'u8', { names: { 0: 'none', 1: 'Adam7' } }),
  }
  const { name = 'any', depths = [1, 2, 4, 8, 16] } = colorTypes[header.colorType] ?? {}
  if (!depths.includes(header.bitDepth))
    read.fault(
      'bitDepth',
      `IHDR's bitDepth is ${header.bitDepth}, but for ${name} pixels it should be ${either(depths)}.`,
      {
        offset: read.chunk.data.offset + 8,
        length: 1,
      },
    )
  return describeHeader(header)
}

function parseColor(text: string): Buffer {
  const hex = /^#?([\da-f]{6})$/i.exec(text.trim())
  if (hex) return Buffer.from(hex[1], 'hex')
  const samples = /^(\d+)[\s,]+(\d+)[\s,]+(\d+)$/.exec(text.trim())?.slice(1).map(Number)
  if (samples?.every((sample) => sample < 256)) return Buffer.from(samples)
  throw new UserError('Write a colour as #FF8000 or as 255, 128, 0.')
}

export const PLTE: Definition = (read) => {
  const { header } = read.png
  const count = read.records(3, (index, bytes, range) => ({
    name: `entry ${index}`,
    type: 'RGB',
    value: cssColor(bytes),
    meaning: bytes.join(', '),
    swatch: cssColor(bytes),
    edit: read.editor(range, cssColor(bytes), parseColor),
  }))
  const most = header?.colorType === indexed ? Math.min(256, 2 ** header.bitDepth) : 256
  if (header && isGrey(header)) read.fault('forbidden', 'A greyscale image should have no PLTE.')
  if (count === 0 || count > most)
    read.fault(
      'count',
      `PLTE holds ${plural(count, 'colour')}, but this image should have from 1 to ${most}.`,
    )
  if (read.left > 0)
    read.stop(
      'length',
      `PLTE holds ${plural(read.chunk.data.length, 'byte')}, but that should be a multiple of 3.`,
    )
  return plural(count, 'colour')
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

/** The part of a zlib stream that an IDAT or fdAT holds. The stream itself is checked as a whole elsewhere. */
export function imageData(read: ChunkReader): string {
  const { png, chunk } = read
  const summary = read.left > 0 ? formatSize(read.left) : 'empty'
  read.actions.push(
    openAction('Open Inflated Image Data', `${chunk.type} inflated`, 'imageData', chunk.offset),
  )
  const wrapped = !png.isApple && !read.checking
  if (wrapped && read.left >= 2 && isOutermost(png, chunk, -1)) {
    const bytes = read.peek(2)
    const window = formatSize(2 ** ((bytes[0] >> 4) + 8))
    read.take('zlibHeader', 2, {
      type: 'u16',
      value: `0x${hexDigits(bytes.readUInt16BE(), 4)}`,
      meaning: zlibHeaderFault(bytes)
        ? 'not valid'
        : `deflate, ${window} window, ${compressionLevels[bytes[1] >> 6]} level`,
    })
  }
  const ends = wrapped && read.left >= 4 && !chunk.truncated && isOutermost(png, chunk, 1)
  read.bytes('data', read.left - (ends ? 4 : 0))
  if (ends)
    read.take('adler32', 4, {
      type: 'u32',
      value: hex32(read.peek(4).readUInt32BE()),
      meaning: 'checksum of the inflated data',
    })
  return summary
}

export const IDAT: Definition = imageData

export const IEND: Definition = () => undefined
