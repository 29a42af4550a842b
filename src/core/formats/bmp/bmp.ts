import { formatCount, formatSize, hexDigits, plural } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { inside } from '../../structure/inside'
import { encodeInteger } from '../../structure/integers'
import { plainTable, sumUp } from '../media/fields'

const versions = {
  12: 'OS/2 1',
  16: 'OS/2 2, short',
  40: 'Windows 3',
  52: 'With masks',
  56: 'With alpha',
  64: 'OS/2 2',
  108: 'Windows 4',
  124: 'Windows 5',
}
const windowsMethods = ['Uncompressed', 'RLE8', 'RLE4', 'Bit fields', 'JPEG', 'PNG', 'Bit fields with alpha']
const os2Methods = ['Uncompressed', 'RLE8', 'RLE4', 'Huffman', 'RLE24']
const colorSpaces = {
  0: 'Calibrated',
  0x73524742: 'sRGB',
  0x57696e20: "The system's",
  0x4c494e4b: 'Linked profile',
  0x4d424544: 'Embedded profile',
}
const runDepths: Record<string, number | undefined> = { RLE4: 4, RLE8: 8, RLE24: 24 }
const maskCounts: Record<string, number | undefined> = { 'Bit fields': 3, 'Bit fields with alpha': 4 }
const fileHeaderSize = 14

interface Header {
  size: number
  width: number
  /** Below zero if the top row comes first. */
  height: number
  depth: number
  method: string
  imageSize: number
  colors: number
  profile?: { offset: number; length: number }
}

function infoHeader(d: Decoder): Header {
  const size = d.u32('headerSize', { names: versions })
  if (!(size in versions))
    d.stop('header', d.last, `No version of BMP has a header of ${plural(size, 'byte')}.`)
  const width = size === 12 ? d.u16('width', { min: 1 }) : d.int('width', 4, { min: 1 })
  const height =
    size === 12
      ? d.u16('height')
      : d.int('height', 4, { meaning: (rows) => (rows < 0 ? 'Top row first' : undefined) })
  if (height === 0) d.error('height', d.last, 'The height is 0.')
  d.u16('planes', { min: 1, max: 1 })
  const depth = d.u16('bitsPerPixel')
  const header: Header = { size, width, height, depth, method: 'Uncompressed', imageSize: 0, colors: 0 }
  if (size >= 40) {
    const names = size === 64 ? os2Methods : windowsMethods
    header.method = names[d.u32('compression', { names, onlyNamed: true })] ?? 'Unknown'
    header.imageSize = d.u32('imageSize')
    d.int('horizontalResolution', 4, { unit: 'pixels a metre' })
    d.int('verticalResolution', 4, { unit: 'pixels a metre' })
    header.colors = d.u32('colorsUsed', { names: ['All'] })
    d.u32('colorsImportant', { names: ['All'] })
  }
  const runDepth = runDepths[header.method]
  const depths = runDepth
    ? [runDepth]
    : /JPEG|PNG/.test(header.method)
      ? [depth]
      : [1, 2, 4, 8, 16, 24, 32, 64]
  if (!depths.includes(depth))
    d.error(
      'depth',
      d.placeOf('bitsPerPixel'),
      `This kind of BMP cannot have ${plural(depth, 'bit')} a pixel.`,
    )
  if (size === 64) d.bytes('halftoning', 24)
  const stated = size === 64 ? 0 : Math.min(4, (size - 40) / 4)
  const masks = Math.max(stated, maskCounts[header.method] ?? 0)
  for (const name of ['redMask', 'greenMask', 'blueMask', 'alphaMask'].slice(0, masks))
    d.u32(name, { hex: true })
  if (size < 108) return header
  const space = d.u32('colorSpace', { hex: true, names: colorSpaces })
  d.bytes('endpoints', 36)
  for (const name of ['redGamma', 'greenGamma', 'blueGamma'])
    d.u32(name, { meaning: (gamma) => String(gamma / 65_536) })
  if (size < 124) return header
  d.u32('intent', {
    names: { 1: 'Saturation', 2: 'Relative colorimetric', 4: 'Perceptual', 8: 'Absolute colorimetric' },
  })
  const profile = { offset: fileHeaderSize + d.u32('profileOffset'), length: d.u32('profileSize') }
  d.u32('reserved')
  return profile.length > 0 && (space === 0x4d424544 || space === 0x4c494e4b)
    ? { ...header, profile }
    : header
}

/** Blue comes first. */
function color(d: Decoder, name: string, size: number): void {
  d.field(name, size, ({ offset }) => {
    const value = `#${hexDigits(d.reader.uint(offset, 3, true), 6)}`
    return { type: 'bgr', value, swatch: value }
  })
}

function rows(d: Decoder, { width, height, depth, method }: Header): void {
  const used = Math.ceil((width * depth) / 8)
  const stride = 4 * Math.ceil(used / 4)
  const count = Math.abs(height)
  const lacks = stride * count - d.left
  if (lacks > 0) {
    d.onCut = 'quiet'
    const message = `The file is truncated: it holds ${formatCount(Math.floor(d.left / stride))} of its ${plural(count, 'row')}.`
    if (lacks > stride - used) d.error('cut', between(d.offset, d.limit), message)
    else d.warning('padding', between(d.limit, d.limit), 'The last row lacks its padding.')
  }
  plainTable(d, 'Pixels', count, stride, (d, index) =>
    d.part(`Row ${height < 0 ? index : count - 1 - index}`, stride, (d) => {
      if (depth >= 24 && depth <= 32 && method === 'Uncompressed')
        d.array(width, depth / 8, (d, x) => color(d, String(x), depth / 8))
      else if (depth >= 8)
        d.array(width, depth / 8, (d, x) => d.uint(String(x), depth / 8, { hex: depth > 8 }))
      else d.bytes('indexes', used)
      d.bytes('padding')
    }),
  )
}

/** Follows run-length codes to their end marker, and gives how many bytes they take. */
function runsLength(d: Decoder, { width, height, depth, imageSize }: Header): number {
  const { reader, offset: start } = d
  let [at, x, y, isOutside] = [start, 0, 0, false]
  for (let codes = 0; at + 2 <= d.limit; codes++) {
    if (codes % 65_536 === 0) d.control.progress(at, d.limit)
    const [count, code] = [reader.byte(at)!, reader.byte(at + 1)!]
    const place = { offset: at, length: 2 }
    at += count > 0 && depth === 24 ? 4 : 2
    if (count > 0) x += count
    else if (code === 1) return at - start
    else if (code === 0) [x, y] = [0, y + 1]
    else if (code === 2) [x, y] = [x + (reader.byte(at++) ?? 0), y + (reader.byte(at++) ?? 0)]
    else [x, at] = [x + code, at + 2 * Math.ceil((code * depth) / 16)]
    // Some writers code the padding of each row too.
    if (!isOutside && (count > 0 || code > 2) && (x > width + 32 / depth || y >= Math.abs(height))) {
      isOutside = true
      d.warning('runs', place, 'This run of pixels lies outside the picture.')
    }
    if (at - start === imageSize && y >= Math.abs(height) - 1 && at <= d.limit) return imageSize
  }
  d.error('cut', between(start, d.limit), 'The file is truncated: its runs of pixels have no end marker.')
  return d.left
}

function pixels(d: Decoder, header: Header): void {
  const { method, imageSize, width, depth } = header
  if (runDepths[method]) {
    const stated = Math.min(imageSize, d.left)
    d.bytes('Pixels', Math.max(stated, runsLength(d, header)), () => ({
      meaning: method,
    }))
  } else if (method === 'JPEG' || method === 'PNG')
    inside(d, 'Pixels', imageSize || d.left, `picture.${method.toLowerCase()}`)
  else if (/^(Unc|Bit)/.test(method) && width > 0 && depth > 0 && (depth < 8 || depth % 8 === 0))
    rows(d, header)
  else d.bytes('Pixels', imageSize || d.left)
}

export function decodeBmp(d: Decoder): void {
  d.order = 'little'
  d.gapName = 'unused'
  const [fileSize, start] = d.group('File header', (d) => {
    d.magic('signature', 'BM')
    const size = d.u32('fileSize')
    d.u32('reserved')
    return [size, d.u32('pixelOffset')]
  })
  const header = d.group('Bitmap header', infoHeader)
  const { size, width, height, depth, method, profile } = header
  const entrySize = size === 12 ? 3 : 4
  const colors = Math.max(
    0,
    Math.min(
      header.colors || (depth > 0 && depth <= 8 ? 2 ** depth : 0),
      Math.floor((start - d.offset) / entrySize),
    ),
  )
  sumUp(d, { width, height: Math.abs(height), codec: method, bitsPerPixel: depth, colors })
  d.report.headline = `${width} × ${Math.abs(height)}, ${depth}-bit${method === 'Uncompressed' ? '' : `, ${method}`}`
  if (start < d.offset)
    d.stop('start', { offset: 10, length: 4 }, 'The pixels are said to start within the headers.')
  if (colors < header.colors && depth <= 8)
    d.warning(
      'colors',
      { offset: 46, length: 4 },
      `There is room before the pixels for ${formatCount(colors)} of the ${plural(header.colors, 'colour')}.`,
    )
  plainTable(d, 'Palette', colors, entrySize, (d, index) => color(d, String(index), entrySize))
  if (start > d.limit) d.cut('pixels')
  d.skip(start - d.offset)
  pixels(d, header)
  if (profile && profile.offset >= d.offset) {
    d.skip(profile.offset - d.offset)
    inside(d, 'Profile', profile.length, 'profile.icc')
  }
  if (fileSize > d.offset && fileSize <= d.limit) {
    if (fileSize - d.offset > 3)
      d.warning(
        'spare',
        between(d.offset, fileSize),
        `The picture does not use ${formatSize(fileSize - d.offset)} that the file's size includes.`,
      )
    d.bytes('padding', fileSize - d.offset)
  } else if (fileSize !== d.offset && fileSize !== 0 && !d.hasError) {
    if (d.measuring) return
    const place = { offset: 2, length: 4 }
    const patch = { ...place, bytes: encodeInteger(d.offset % 2 ** 32, 4, 'little') }
    const fix = patchFix('Correct the size', [patch], {
      kind: 'proved',
      note: 'The picture ends exactly where the file does.',
    })
    d.warning(
      'size',
      place,
      `The header gives a size of ${plural(fileSize, 'byte')}, but the picture ends after ${formatCount(d.offset)}.`,
      d.left === 0 && d.offset < 2 ** 32 ? fix : undefined,
    )
  }
  d.finish('its pixels')
}
