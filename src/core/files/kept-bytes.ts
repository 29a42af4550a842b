import type { ByteRange } from '@shared/range'
import type { Content } from '../bytes/content'
import { readUpToSync, writeFully } from './disk'
import { streamRanges } from './range-batches'
import { RangeMap } from './range-map'

// Bytes that an open file is about to lose are kept in a nameless file, as layers. A layer is a count, that many
// pairs of offset and length (all doubles), and then the bytes of those ranges.

/** Writes ranges of `content` as a layer at `start`, and gives its end. */
export async function appendLayer(
  fd: number,
  start: number,
  content: Content,
  ranges: readonly ByteRange[],
  advance: (count: number) => void,
): Promise<number> {
  const table = Float64Array.from([
    ranges.length,
    ...ranges.flatMap(({ offset, length }) => [offset, length]),
  ])
  await writeFully(fd, new Uint8Array(table.buffer), start)
  let end = start + table.byteLength
  for await (const chunk of streamRanges(content, ranges)) {
    await writeFully(fd, chunk, end)
    end += chunk.length
    advance(chunk.length)
  }
  return end
}

/** The layers from one point on. The earliest that holds a byte has it as it was at that point. */
export class KeptBytes extends RangeMap {
  constructor(private indexed: number) {
    super()
  }

  catchUp({ fd, length: end }: { fd: number; length: number }): void {
    while (this.indexed < end) {
      const [count] = readDoubles(fd, this.indexed, 1)
      const table = readDoubles(fd, this.indexed + 8, 2 * count)
      this.indexed += 8 + table.byteLength
      for (let at = 0; at < table.length; at += 2) {
        this.add({ offset: table[at], length: table[at + 1], position: this.indexed })
        this.indexed += table[at + 1]
      }
    }
  }
}

function readDoubles(fd: number, position: number, count: number): Float64Array {
  const doubles = new Float64Array(count)
  readUpToSync(fd, new Uint8Array(doubles.buffer), position)
  return doubles
}
