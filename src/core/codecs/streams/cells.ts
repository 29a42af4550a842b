import type { Content } from '../../bytes/content'
import { ByteWriter, type Sink } from '../../bytes/sink'
import type { Control } from '../../jobs/job'
import type { Codec, EncodeOptions } from '../codec'
import { blocks } from './blocks'

/** A form in which each byte has a short text of its own. */
export interface CellLayout {
  cell(byte: number): string
  /** Before the first cell. */
  open: string
  /** Between two cells of a line. With a cell, it has at most 8 characters. */
  between: string
  /** Between two lines. */
  lineBreak: string
  /** After the last cell. */
  close: string
  /** Cells on a line, or 0 for one line. */
  columns: number
}

const cellRoom = 8

/** Each byte's text, padded so that it can be stored as two words whatever its length. */
function packCells(textOf: (byte: number) => string): { words: Int32Array; lengths: Uint8Array } {
  const packed = Buffer.alloc(256 * cellRoom)
  const lengths = Uint8Array.from({ length: 256 }, (_, byte) => packed.write(textOf(byte), byte * cellRoom))
  return { words: Int32Array.from({ length: 512 }, (_, index) => packed.readInt32LE(4 * index)), lengths }
}

export function writeCells(
  source: Content,
  sink: Sink,
  control: Control,
  blockSize: number,
  { cell, open, between, lineBreak, close, columns }: CellLayout,
): void {
  const out = new ByteWriter(sink)
  const { view } = out
  const { words, lengths } = packCells((byte) => between + cell(byte))
  const lineStarts = Array.from({ length: 256 }, (_, byte) => Buffer.from(lineBreak + cell(byte)))
  let leftOnLine = 0
  out.text(open)
  for (const { bytes, offset } of blocks(source, control, blockSize)) {
    for (let index = 0; index < bytes.length;) {
      if (leftOnLine === 0) {
        if (offset + index === 0) out.text(cell(bytes[index++]))
        else out.write(lineStarts[bytes[index++]])
        leftOnLine = (columns || Infinity) - 1
      }
      const count = Math.min(leftOnLine, bytes.length - index, Math.floor(out.room(cellRoom) / cellRoom))
      let { used } = out
      for (const end = index + count; index < end; index++) {
        const byte = bytes[index]
        view.setInt32(used, words[2 * byte], true)
        view.setInt32(used + 4, words[2 * byte + 1], true)
        used += lengths[byte]
      }
      out.used = used
      leftOnLine -= count
    }
  }
  out.text(close)
  out.flush()
}

/** The size of the output, for cells that all have one width. */
function cellsSize(count: number, { cell, open, between, lineBreak, close, columns }: CellLayout): number {
  const gaps = Math.max(0, count - 1)
  const breaks = columns > 0 ? Math.floor(gaps / columns) : 0
  return (
    open.length +
    count * cell(0).length +
    breaks * lineBreak.length +
    (gaps - breaks) * between.length +
    close.length
  )
}

export const hexPair = (byte: number, uppercase = false): string => {
  const pair = byte.toString(16).padStart(2, '0')
  return uppercase ? pair.toUpperCase() : pair
}

/** The `encode` and `size` of a form whose cells all have one width. */
export const cellForm = (
  layoutOf: (options: EncodeOptions, count: number) => CellLayout,
): Pick<Codec, 'encode' | 'size'> => ({
  encode: (source, sink, control, options) =>
    writeCells(source, sink, control, options.blockSize, layoutOf(options, source.size)),
  size: (source, options) => cellsSize(source.size, layoutOf(options, source.size)),
})
