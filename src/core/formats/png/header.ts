import { maxInteger } from './chunk'

export interface Header {
  width: number
  height: number
  bitDepth: number
  colorType: number
  compression: number
  filter: number
  interlace: number
}

interface ColorType {
  name: string
  channels: string[]
  depths: number[]
}

export const headerLength = 13
export const indexed = 3
export const rgba = 6

export const colorTypes: Record<number, ColorType | undefined> = {
  0: { name: 'greyscale', channels: ['grey'], depths: [1, 2, 4, 8, 16] },
  2: { name: 'RGB', channels: ['red', 'green', 'blue'], depths: [8, 16] },
  3: { name: 'indexed', channels: ['index'], depths: [1, 2, 4, 8] },
  4: { name: 'greyscale with alpha', channels: ['grey', 'alpha'], depths: [8, 16] },
  6: { name: 'RGBA', channels: ['red', 'green', 'blue', 'alpha'], depths: [8, 16] },
}

export const isGrey = ({ colorType }: Header): boolean => colorType === 0 || colorType === 4
export const hasAlpha = ({ colorType }: Header): boolean => colorType === 4 || colorType === rgba

export const parseHeader = (bytes: Buffer): Header => ({
  width: bytes.readUInt32BE(0),
  height: bytes.readUInt32BE(4),
  bitDepth: bytes[8],
  colorType: bytes[9],
  compression: bytes[10],
  filter: bytes[11],
  interlace: bytes[12],
})

export function encodeHeader(header: Header): Buffer {
  const bytes = Buffer.allocUnsafe(headerLength)
  bytes.writeUInt32BE(header.width, 0)
  bytes.writeUInt32BE(header.height, 4)
  bytes.set([header.bitDepth, header.colorType, header.compression, header.filter, header.interlace], 8)
  return bytes
}

/** Whether the header says how the rows are laid out. */
export const isDecodable = ({ width, height, bitDepth, colorType }: Header): boolean =>
  Math.min(width, height) > 0 &&
  Math.max(width, height) <= maxInteger &&
  (colorTypes[colorType]?.depths.includes(bitDepth) ?? false)

export const isValid = (header: Header): boolean =>
  isDecodable(header) && header.compression === 0 && header.filter === 0 && header.interlace <= 1

export const dimensions = ({ width, height }: { width: number; height: number }): string =>
  `${width} × ${height}`

export function describeHeader(header: Header): string {
  const color = colorTypes[header.colorType]?.name ?? `colour type ${header.colorType}`
  return `${dimensions(header)}, ${header.bitDepth}-bit ${color}${header.interlace === 1 ? ', interlaced' : ''}`
}

export const bitsPerPixel = ({ colorType, bitDepth }: Header): number =>
  (colorTypes[colorType]?.channels.length ?? 0) * bitDepth

/** The pixels from (left, top) at every `across`th column and `down`th row. */
export interface Pass {
  /** From 1 to 7 in Adam7, otherwise 0. */
  number: number
  left: number
  top: number
  across: number
  down: number
  width: number
  height: number
  /** Without the filter byte. */
  rowBytes: number
}

const adam7 = [
  { number: 1, left: 0, top: 0, across: 8, down: 8 },
  { number: 2, left: 4, top: 0, across: 8, down: 8 },
  { number: 3, left: 0, top: 4, across: 4, down: 8 },
  { number: 4, left: 2, top: 0, across: 4, down: 4 },
  { number: 5, left: 0, top: 2, across: 2, down: 4 },
  { number: 6, left: 1, top: 0, across: 2, down: 2 },
  { number: 7, left: 0, top: 1, across: 1, down: 2 },
]
const onePass = [{ number: 0, left: 0, top: 0, across: 1, down: 1 }]

/** The passes that hold a pixel. Empty ones take no bytes at all. */
export function passesOf(header: Header): Pass[] {
  const passes: Pass[] = []
  for (const { number, left, top, across, down } of header.interlace === 1 ? adam7 : onePass) {
    const width = Math.ceil((header.width - left) / across)
    const height = Math.ceil((header.height - top) / down)
    const rowBytes = Math.ceil((width * bitsPerPixel(header)) / 8)
    if (width > 0 && height > 0) passes.push({ number, left, top, across, down, width, height, rowBytes })
  }
  return passes
}

/** The size that the image data must inflate to. */
export const inflatedSize = (header: Header): number =>
  passesOf(header).reduce((size, { height, rowBytes }) => size + height * (1 + rowBytes), 0)
