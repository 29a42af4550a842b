import { colorTypes, hasAlpha, indexed, isGrey, rgba, type Header } from '../header'
import type { PngFile } from '../png-file'
import { packedSample, type RowReader } from '../stream/scanlines'
import { maxSample, type Raster } from './raster'

/** The samples that tRNS makes transparent. A tRNS of the wrong length is passed over. */
function transparentKey(png: PngFile, header: Header): number[] | null {
  const bytes = png.firstData('tRNS', 7)
  if (header.colorType === indexed || hasAlpha(header) || bytes?.length !== (isGrey(header) ? 2 : 6))
    return null
  const sample = (index: number): number =>
    bytes.readUInt16BE((index * 2) % bytes.length) % 2 ** header.bitDepth
  return [0, 1, 2].map(sample)
}

/** The RGBA of each value of a single sample of up to 8 bits. Without a palette, indexes show as greys. */
function colorTable(png: PngFile, header: Header): Uint32Array {
  const table = new Uint8Array(256 * 4)
  const [palette, alphas] =
    header.colorType === indexed ? [png.firstData('PLTE', 768), png.firstData('tRNS', 256)] : []
  const key = transparentKey(png, header)?.[0]
  const highest = 2 ** header.bitDepth - 1
  for (let value = 0; value <= highest; value++) {
    if (palette?.length) table.set(palette.subarray(value * 3, value * 3 + 3), value * 4)
    else table.fill((value * 255) / highest, value * 4, value * 4 + 3)
    table[value * 4 + 3] = value === key ? 0 : (alphas?.[value] ?? 255)
  }
  return new Uint32Array(table.buffer)
}

function tablePainter(png: PngFile, header: Header, { samples, width, indexes }: Raster): RowReader {
  const table = colorTable(png, header)
  const pixels = new Uint32Array(samples.buffer)
  return (row, pass, y) => {
    for (let column = 0, at = y * width + pass.left; column < pass.width; column++, at += pass.across) {
      const value = packedSample(row, column, header.bitDepth)
      pixels[at] = table[value]
      if (indexes) indexes[at] = value
    }
  }
}

function directPainter(png: PngFile, header: Header, raster: Raster): RowReader {
  const { samples, width } = raster
  const channels = colorTypes[header.colorType]?.channels.length ?? 0
  const [green, blue] = isGrey(header) ? [0, 0] : [1, 2]
  const alpha = hasAlpha(header) ? channels - 1 : 0
  const [keyRed, keyGreen, keyBlue] = transparentKey(png, header) ?? [-1, -1, -1]
  const opaque = maxSample(raster)
  const words = header.bitDepth === 16 ? new Uint16Array(width * channels) : null
  return (row, pass, y) => {
    const count = pass.width * channels
    if (words) for (let at = 0; at < count; at++) words[at] = (row[at * 2] << 8) | row[at * 2 + 1]
    const values = words ?? row
    let to = (y * width + pass.left) * 4
    if (header.colorType === rgba && pass.across === 1) return samples.set(values.subarray(0, count), to)
    for (let from = 0; from < count; from += channels, to += pass.across * 4) {
      const r = (samples[to] = values[from])
      const g = (samples[to + 1] = values[from + green])
      const b = (samples[to + 2] = values[from + blue])
      samples[to + 3] = alpha
        ? values[from + alpha]
        : r === keyRed && g === keyGreen && b === keyBlue
          ? 0
          : opaque
    }
  }
}

/** Paints unfiltered rows of any pixel format into a raster. */
export function rowPainter(png: PngFile, header: Header, raster: Raster): RowReader {
  const single = header.colorType === indexed || (header.colorType === 0 && header.bitDepth <= 8)
  return (single ? tablePainter : directPainter)(png, header, raster)
}
