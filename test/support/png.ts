import { crc32, deflateSync } from 'node:zlib'

/** PNG fixtures. Nothing here shares code with the parser that they test. */

export const signature = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a])

type Part = Uint8Array | string | number[]

/** Strings are taken as Latin-1. */
export const bytesOf = (...parts: Part[]): Buffer =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))),
  )

export const u32 = (...values: number[]): Buffer =>
  Buffer.from(values.flatMap((value) => [value >>> 24, value >>> 16, value >>> 8, value]))

export const u16 = (...values: number[]): Buffer =>
  Buffer.from(values.flatMap((value) => [value >>> 8, value]))

export function chunk(type: string, ...data: Part[]): Buffer {
  const body = bytesOf(type, ...data)
  return bytesOf(u32(body.length - 4), body, u32(crc32(body)))
}

export interface Picture {
  width?: number
  height?: number
  bitDepth?: number
  colorType?: number
  interlace?: number
  /** The samples of a pixel. By default, a pattern that uses the whole range. */
  pixel?: (x: number, y: number) => number[]
}

const channelCounts: Record<number, number> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 }

export const ihdr = ({
  width = 8,
  height = 6,
  bitDepth = 8,
  colorType = 6,
  interlace = 0,
}: Picture = {}): Buffer => chunk('IHDR', u32(width, height), [bitDepth, colorType, 0, 0, interlace])

export const iend = chunk('IEND')

export const plte = (entries: number, seed = 0): Buffer =>
  chunk(
    'PLTE',
    Array.from({ length: entries * 3 }, (_, index) => index * 37 + seed),
  )

const adam7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
]

function predict(filter: number, left: number, up: number, upLeft: number): number {
  if (filter < 4) return [0, left, up, (left + up) >> 1][filter]
  const distance = (value: number): number => Math.abs(left + up - upLeft - value)
  return [left, up, upLeft].reduce((best, value) => (distance(value) < distance(best) ? value : best))
}

/** The filtered scanlines of a picture. The rows take the five filters in turn. */
export function scanlines(picture: Picture = {}): Buffer {
  const { width = 8, height = 6, bitDepth = 8, colorType = 6, interlace = 0 } = picture
  const channels = channelCounts[colorType]
  const pixel =
    picture.pixel ??
    ((x, y) => Array.from({ length: channels }, (_, c) => (x * 7919 + y * 4253 + c * 13_331) % 2 ** bitDepth))
  const step = Math.ceil((channels * bitDepth) / 8)
  const rows: Uint8Array[] = []
  for (const [left, top, across, down] of interlace ? adam7 : [[0, 0, 1, 1]]) {
    let above: Buffer | undefined
    for (let y = top; y < height && left < width; y += down) {
      const samples: number[] = []
      for (let x = left; x < width; x += across) samples.push(...pixel(x, y))
      const row = Buffer.alloc(Math.ceil((samples.length * bitDepth) / 8))
      for (const [index, sample] of samples.entries()) {
        if (bitDepth === 16) row.writeUInt16BE(sample, index * 2)
        else row[(index * bitDepth) >> 3] |= sample << (8 - bitDepth - ((index * bitDepth) % 8))
      }
      const filter = y % 5
      const filtered = row.map(
        (byte, at) => byte - predict(filter, row[at - step] ?? 0, above?.[at] ?? 0, above?.[at - step] ?? 0),
      )
      rows.push(Buffer.of(filter), filtered)
      above = row
    }
  }
  return Buffer.concat(rows)
}

export const imageStream = (picture?: Picture): Buffer => deflateSync(scanlines(picture))

export const idat = (picture?: Picture): Buffer => chunk('IDAT', imageStream(picture))

/** The signature, then the chunks as given. */
export const pngOf = (...chunks: Uint8Array[]): Buffer => Buffer.concat([signature, ...chunks])

export interface PngOptions extends Picture {
  /** Chunks between IHDR and the image data. An indexed picture gets a full PLTE unless one is here. */
  before?: Buffer[]
  after?: Buffer[]
  /** The most data in one IDAT. */
  idatSize?: number
}

/** A valid PNG, by default 8 × 6 RGBA. */
export function makePng({
  before = [],
  after = [],
  idatSize = Infinity,
  ...picture
}: PngOptions = {}): Buffer {
  const needsPalette = picture.colorType === 3 && !before.some((c) => c.toString('latin1', 4, 8) === 'PLTE')
  const palette = needsPalette ? [plte(2 ** (picture.bitDepth ?? 8))] : []
  const stream = imageStream(picture)
  const data: Buffer[] = []
  for (let at = 0; at < stream.length; at += idatSize)
    data.push(chunk('IDAT', stream.subarray(at, at + idatSize)))
  return Buffer.concat([signature, ihdr(picture), ...palette, ...before, ...data, ...after, iend])
}

export interface Frame extends Picture {
  x?: number
  y?: number
  /** In milliseconds. */
  delay?: number
  dispose?: number
  blend?: number
}

export function fctl(sequence: number, frame: Frame = {}): Buffer {
  const { width = 8, height = 6, x = 0, y = 0, delay = 100, dispose = 0, blend = 0 } = frame
  return chunk('fcTL', u32(sequence, width, height, x, y), u16(delay, 1000), [dispose, blend])
}

/** An APNG whose first frame is the default image, and sets the canvas and pixel format. */
export function makeApng([first, ...rest]: Frame[], plays = 0): Buffer {
  const after = rest.flatMap((own, index) => {
    const frame = { ...first, delay: undefined, dispose: 0, blend: 0, ...own }
    return [fctl(index * 2 + 1, frame), chunk('fdAT', u32(index * 2 + 2), imageStream(frame))]
  })
  return makePng({ ...first, before: [chunk('acTL', u32(rest.length + 1, plays)), fctl(0, first)], after })
}

export interface FoundChunk {
  type: string
  offset: number
  data: Buffer
  bytes: Buffer
}

/** Splits a well-framed PNG. */
export function chunksOf(png: Buffer): FoundChunk[] {
  const chunks: FoundChunk[] = []
  for (let offset = 8; offset + 12 <= png.length;) {
    const bytes = png.subarray(offset, offset + 12 + png.readUInt32BE(offset))
    chunks.push({ type: bytes.toString('latin1', 4, 8), offset, data: bytes.subarray(8, -4), bytes })
    offset += bytes.length
  }
  return chunks
}

export function findChunk(png: Buffer, type: string): FoundChunk {
  const found = chunksOf(png).find((candidate) => candidate.type === type)
  if (!found) throw new Error(`The fixture has no ${type} chunk.`)
  return found
}

/** A copy with some bytes replaced. */
export function overwritten(png: Buffer, offset: number, bytes: Part): Buffer {
  const copy = Buffer.from(png)
  copy.set(bytesOf(bytes), offset)
  return copy
}

/** A copy in which the first chunk of a type has a wrong CRC. */
export function withBadCrc(png: Buffer, type = 'IDAT'): Buffer {
  const { offset, bytes } = findChunk(png, type)
  return overwritten(png, offset + bytes.length - 4, u32(0xdeadbeef))
}
