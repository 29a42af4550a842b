import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'

/** The range takes in the pad byte that follows data of odd length. */
export interface Chunk extends ByteRange {
  id: string
  /** The type of a list, such as "movi". */
  form?: string
  declaredSize: number
  /** What is there of the data, a list's type included, and where that ends. */
  size: number
  end: number
  /** `unfinished` is a size left at 0 or all ones by a writer that never came back to fill it in. */
  fault?: 'overruns' | 'unfinished'
  parent?: Chunk
  depth: number
}

/** RF64 keeps the sizes that outgrow 32 bits in its first chunk. */
export type WideSizes = Record<'riffSize' | 'dataSize', number>

export const allOnes = 0xffffffff
/** Lists nested deeper than this are shown as plain data. */
export const depthLimit = 12
/** How far from the end, and through how many chunks, to look for those that follow a WAV's samples. */
const [tailReach, chainLimit] = [2 ** 20, 4096]

export const textAt = (d: Decoder, offset: number, length = 4): string =>
  d.reader.bytes(offset, length).toString('latin1')
const sizeAt = (d: Decoder, offset: number): number => d.reader.uint(offset + 4, 4, d.order === 'little')
export const isFourCc = (text: string): boolean => /^[ -~\xa9]{4}$/.test(text)
const startsChunk = (d: Decoder, offset: number, limit = d.limit): boolean =>
  offset + 8 <= limit && isFourCc(textAt(d, offset)) && offset + 8 + sizeAt(d, offset) <= limit

/** Works out how far the next chunk really goes, which its size may not say. */
export function nextChunk(d: Decoder, wideSizes?: WideSizes, parent?: Chunk): Chunk | undefined {
  const { offset, limit } = d
  const [id, start] = [textAt(d, offset), offset + 8]
  // After the file's own chunk come only those that extend a large AVI.
  const belongs = parent ? isFourCc(id) : offset === 0 || (id === 'RIFF' && textAt(d, start) === 'AVIX')
  if (start > limit || !belongs) return undefined
  const stored = sizeAt(d, offset)
  const wide = !parent ? wideSizes?.riffSize : id === 'data' ? wideSizes?.dataSize : undefined
  const declaredSize = stored === allOnes ? (wide ?? stored) : stored
  const isList = !parent || id === 'LIST'
  const isBlank =
    declaredSize === allOnes || (stored === 0 && start < limit && (isList || !startsChunk(d, start)))
  const endsInEmptyData =
    !parent && !d.measuring && start + stored < limit && textAt(d, offset + stored, 8) === 'data\0\0\0\0'
  const isUnfinished = (isBlank && (isList || id === 'data')) || endsInEmptyData
  const fault = isUnfinished ? 'unfinished' : start + declaredSize > limit ? 'overruns' : undefined
  const end = fault ? limit : start + declaredSize
  const size = end - start
  // Some writers leave the pad byte out, at the end of the file and even between chunks.
  const isPadded =
    size % 2 === 1 &&
    end < limit &&
    (d.reader.byte(end) === 0 || (parent !== undefined && !startsChunk(d, end)))
  const form = isList && size >= 4 ? textAt(d, start) : undefined
  const depth = parent ? parent.depth + 1 : 0
  return {
    offset,
    length: 8 + size + Number(isPadded),
    id,
    form,
    declaredSize,
    size,
    end,
    fault,
    parent,
    depth,
  }
}

/** The offsets of the chunks from `offset` on, if they fill the file exactly to its end. */
export function chainToEnd(d: Decoder, offset: number): number[] | undefined {
  const { size } = d.source
  const offsets: number[] = []
  while (offsets.length < chainLimit && startsChunk(d, offset, size) && textAt(d, offset) !== 'RIFF') {
    offsets.push(offset)
    const length = sizeAt(d, offset)
    offset += 8 + length
    if (length % 2 === 1 && d.reader.byte(offset) === 0) offset++
    if (offset === size) return offsets
  }
}

/** Where the chunks that close the file start, or its end if there are none. */
function closingChunks(d: Decoder, start: number): number {
  const { size } = d.source
  const from = Math.max(start, size - tailReach)
  const tail = textAt(d, from, size - from)
  let tries = 0
  for (const { index } of tail.matchAll(/(?=[A-Za-z_][\w ]{3}[^]{0,3}\0)/g)) {
    if (!startsChunk(d, from + index, size)) continue
    if (chainToEnd(d, from + index)) return from + index
    if (++tries === 256) break
  }
  return size
}

/** Where samples end whose size is of no use. Those of odd length are followed by a pad byte. */
export function samplesEnd(d: Decoder, start: number, blockAlign: number): number {
  const end = closingChunks(d, start)
  const isPadded = (end - start) % 2 === 0 && (end - start) % blockAlign === 1 && d.reader.byte(end - 1) === 0
  return isPadded ? end - 1 : end
}
