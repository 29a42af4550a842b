import { rangeEnd, type ByteRange } from '@shared/range'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import { between } from '../../structure/fields'
import type { RecordReader } from '../../structure/record-list'
import { ascii, Struct, uint } from '../../structure/struct'
import { hasSignature } from '../../structure/probe'
import { bodyLayouts, type BodyLayouts } from './layouts'

/** The range takes in the pad byte that follows data of odd length. */
export interface Chunk extends ByteRange {
  id: string
  /** The type of a list, such as "movi". Null for other chunks. */
  form: string | null
  declaredSize: number
  /** What is there of the data, a list's type included. */
  body: ByteRange
  /** `unfinished` is a size left at 0 or all ones by a writer that never came back to fill it in. */
  fault?: 'overruns' | 'unfinished'
}

const rootIds = ['RIFF', 'RIFX', 'RF64', 'BW64']
const isFourCc = (text: string): boolean => /^[ -~\xa9]{4}$/.test(text)
const allOnes = 0xffffffff

/** Lists nested deeper than this are shown as plain data. */
export const depthLimit = 12

export class RiffReader {
  readonly reader: SourceReader
  readonly header: Struct<'id' | 'size'>
  readonly layouts: BodyLayouts
  readonly hasSignature: boolean
  /** RF64 keeps the sizes that outgrow 32 bits in its first chunk. */
  readonly wideSizes: { riffSize: number; dataSize: number } | null

  constructor(source: Content) {
    // Small, since walking a long list reads a few bytes of each chunk.
    this.reader = new SourceReader(source, 8192)
    const id = this.text(0)
    const order = id === 'RIFX' ? 'big' : 'little'
    this.hasSignature = rootIds.includes(id)
    this.header = new Struct(order, { id: ascii(4), size: uint(4) })
    this.layouts = bodyLayouts(order)
    this.wideSizes =
      id.endsWith('64') && this.text(12) === 'ds64' ? this.layouts.ds64.read(this.reader, 20) : null
  }

  text(offset: number): string {
    return this.reader.bytes(offset, 4).toString('latin1')
  }

  /** The file's own chunk, and the "AVIX" ones that extend a large AVI. */
  readonly rootAt: RecordReader<Chunk> = (offset) =>
    offset === 0 || (this.text(offset) === 'RIFF' && this.text(offset + 8) === 'AVIX')
      ? this.chunkAt(offset, this.reader.size, true)
      : null

  childrenOf({ body }: Chunk): [range: ByteRange, chunkAt: RecordReader<Chunk>] {
    const end = rangeEnd(body)
    return [between(body.offset + 4, end), (offset) => this.chunkAt(offset, end, false)]
  }

  private chunkAt(offset: number, limit: number, isRoot: boolean): Chunk | null {
    const id = this.text(offset)
    const start = offset + this.header.size
    if (start > limit || !(isRoot || isFourCc(id))) return null
    const { size } = this.header.read(this.reader, offset)!
    const wide =
      size === allOnes
        ? isRoot
          ? this.wideSizes?.riffSize
          : id === 'data'
            ? this.wideSizes?.dataSize
            : undefined
        : undefined
    const declaredSize = wide ?? size
    const isList = isRoot || id === 'LIST'
    const emptyBeforeData =
      size === 0 && start < limit && (isList || (id === 'data' && !this.startsChunk(start, limit)))
    const endsInEmptyData =
      isRoot && start + size < limit && hasSignature(this.reader.bytes(start + size - 8, 8), 'data\0\0\0\0')
    const unfinished =
      emptyBeforeData || endsInEmptyData || (declaredSize === allOnes && (isList || id === 'data'))
    const end = unfinished ? limit : Math.min(start + declaredSize, limit)
    const fault = unfinished ? 'unfinished' : start + declaredSize > limit ? 'overruns' : undefined
    // Some writers leave the pad byte out, at the end of the file and even between chunks.
    const padded =
      (end - start) % 2 === 1 &&
      end < limit &&
      (this.reader.bytes(end, 1)[0] === 0 || !(isRoot || this.startsChunk(end, limit)))
    const form = isList && end - start >= 4 ? this.text(start) : null
    const length = end - offset + Number(padded)
    return { offset, length, id, form, declaredSize, body: between(start, end), fault }
  }

  private startsChunk(offset: number, limit: number): boolean {
    const size = this.header.read(this.reader, offset)?.size ?? Infinity
    return isFourCc(this.text(offset)) && offset + this.header.size + size <= limit
  }
}
