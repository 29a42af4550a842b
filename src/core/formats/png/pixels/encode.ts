import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createDeflate, deflateSync, inflateRawSync } from 'node:zlib'
import type { Sink } from '../../../bytes/sink'
import type { Control } from '../../../jobs/job'
import { encodeChunk } from '../chunk'
import { isFaultless } from '../chunks/definitions'
import { isRawDeflate } from '../chunks/packed'
import { encodeHeader, isGrey, rgba, type Header } from '../header'
import type { PngFile } from '../png-file'
import { pngSignature } from '../signature'
import { applyPaeth, paethFilter } from '../stream/filters'
import { isDeep, type Raster } from './raster'

/** The most data in one IDAT or fdAT that we write. */
export const dataChunkSize = 256 * 1024

export const rgbaHeader = ({ width, height }: Header | Raster, deep: boolean): Header => ({
  ...{ width, height, bitDepth: deep ? 16 : 8, colorType: rgba },
  ...{ compression: 0, filter: 0, interlace: 0 },
})

function* filteredRows(raster: Raster, control: Control): Generator<Buffer> {
  const { samples, height } = raster
  const step = isDeep(raster) ? 8 : 4
  const rowBytes = raster.width * step
  const batch = Math.ceil(dataChunkSize / rowBytes)
  let above: Uint8Array = new Uint8Array(rowBytes)
  for (let top = 0; top < height; top += batch) {
    control.progress(top, height)
    const rows = Buffer.allocUnsafe(Math.min(batch, height - top) * (rowBytes + 1))
    for (let y = top, at = 0; at < rows.length; y++, at += rowBytes + 1) {
      const stored = new Uint8Array(samples.buffer, y * rowBytes, rowBytes)
      const row = step === 8 ? Buffer.from(stored).swap16() : stored
      rows[at] = paethFilter
      applyPaeth(rows.subarray(at + 1), row, above, step)
      above = row
    }
    yield rows
  }
}

/** Compresses a raster as RGBA image data, in pieces that each suit one chunk. */
export async function encodeRaster(
  raster: Raster,
  write: (piece: Buffer) => void,
  control: Control,
): Promise<void> {
  const rows = Readable.from(filteredRows(raster, control), { highWaterMark: 2 })
  await pipeline(rows, createDeflate({ chunkSize: dataChunkSize }), async (pieces: AsyncIterable<Buffer>) => {
    for await (const piece of pieces) write(piece)
  })
}

const displayTypes = ['cICP', 'mDCV', 'cLLI', 'iCCP', 'sRGB', 'gAMA', 'cHRM', 'pHYs']

/** An iCCP's data, with the zlib wrapping that Apple's variant may lack. */
function standardProfile(png: PngFile, data: Buffer): Buffer {
  const start = data.indexOf(0) + 2
  const packed = data.subarray(start)
  return isRawDeflate(png, packed)
    ? Buffer.concat([data.subarray(0, start), deflateSync(inflateRawSync(packed))])
    : data
}

/** The intact chunks that say how to show the samples. A profile for greys does not suit them `asRgba`. */
export function displayChunks(png: PngFile, asRgba: boolean): Buffer[] {
  const { layout, header } = png
  return displayTypes.flatMap((type) => {
    const chunk = layout.first(type)
    if (!chunk || !isFaultless(png, chunk)) return []
    if (type === 'iCCP' && asRgba && header && isGrey(header)) return []
    if (!png.crcHolds(chunk)) return []
    const data = png.data(chunk, Infinity)
    return [encodeChunk(type, type === 'iCCP' ? standardProfile(png, data) : data)]
  })
}

/** Writes a raster that was decoded from `png` as a PNG of its own. */
export async function writeRaster(png: PngFile, raster: Raster, sink: Sink, control: Control): Promise<void> {
  const header = encodeChunk('IHDR', encodeHeader(rgbaHeader(raster, isDeep(raster))))
  for (const bytes of [pngSignature, header, ...displayChunks(png, true)]) sink.write(bytes)
  await encodeRaster(raster, (piece) => sink.write(encodeChunk('IDAT', piece)), control)
  sink.write(encodeChunk('IEND'))
}
