import { lastAtOrBefore, type ByteRange } from '@shared/range'
import type { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { framing, type Chunk } from './chunk'
import { chunkTypes } from './chunk-types'
import { Framer } from './framer'
import { limits } from './limits'

/** Bytes that are no chunk: damage, a chunk's head that the file cuts short, data after IEND, or past the limit. */
export interface Stray extends ByteRange {
  kind: 'unreadable' | 'fragment' | 'trailer' | 'unparsed'
}

/** The chunks and strays that tile a file after its signature. It keeps two values for each, and makes the rest on demand. */
export class Layout {
  readonly strays = new Map<number, Stray>()
  private readonly offsets: number[] = []
  /** Empty for a stray. */
  private readonly types: string[] = []
  private readonly damaged = new Map<number, Pick<Chunk, 'declaredLength' | 'truncated'>>()
  private readonly known = new Map<string, { first: number; last: number; count: number }>()
  private readonly size: number

  constructor(reader: SourceReader, start: number, control: Control) {
    const size = (this.size = reader.size)
    const framer = new Framer(reader, control)
    for (let offset = start; offset < size;) {
      if (this.count % 4096 === 0) control.checkCancelled()
      const head = framer.headAt(offset)
      const ended = this.types.at(-1) === 'IEND'
      if (ended || !head || this.count === limits.chunks) {
        this.addStray(ended ? 'trailer' : head ? 'unparsed' : 'fragment', offset, size)
        break
      }
      const { end, kind } = framer.frame(offset, head)
      if (kind === 'unreadable') this.addStray(kind, offset, end)
      else {
        const { type, declaredLength } = head
        if (end !== offset + framing + declaredLength)
          this.damaged.set(this.count, { declaredLength, truncated: kind === 'truncated' })
        this.addChunk(type, offset)
      }
      offset = end
    }
  }

  get count(): number {
    return this.offsets.length
  }

  /** Whether the file stops before its chunks do. */
  get isCutShort(): boolean {
    return !this.known.has('IEND') && this.strays.get(this.count - 1)?.kind !== 'unparsed'
  }

  /** Whether some bytes before IEND could not be read as chunks, so that chunks may be missing. */
  get hasGaps(): boolean {
    return [...this.strays.values()].some(({ kind }) => kind === 'unreadable' || kind === 'unparsed')
  }

  offsetAt(index: number): number {
    return this.offsets[index] ?? this.size
  }

  indexAt(offset: number): number {
    return lastAtOrBefore(this.count, (index) => this.offsets[index], offset)
  }

  chunkAt(index: number): Chunk | null {
    const type = this.types[index]
    if (!type) return null
    const offset = this.offsets[index]
    const length = this.offsetAt(index + 1) - offset
    const damage = this.damaged.get(index)
    const declaredLength = damage?.declaredLength ?? length - framing
    const truncated = damage?.truncated ?? false
    const data = {
      offset: offset + 8,
      length: truncated ? Math.min(declaredLength, length - 8) : length - framing,
    }
    return { index, type, offset, length, data, declaredLength, truncated }
  }

  /** Chunks from `start` up to `end`, or only those of one type. */
  *chunks(start = 0, end = this.count, type?: string): Generator<Chunk> {
    for (let index = start; index < end; index++) {
      const chunk = type === undefined || this.types[index] === type ? this.chunkAt(index) : null
      if (chunk) yield chunk
    }
  }

  /** This and the next three know only the types in `chunkTypes`. */
  first(type: string): Chunk | null {
    return this.chunkAt(this.known.get(type)?.first ?? -1)
  }

  last(type: string): Chunk | null {
    return this.chunkAt(this.known.get(type)?.last ?? -1)
  }

  countOf(type: string): number {
    return this.known.get(type)?.count ?? 0
  }

  all(type: string): Generator<Chunk> {
    const { first = 0, last = -1 } = this.known.get(type) ?? {}
    return this.chunks(first, last + 1, type)
  }

  private addChunk(type: string, offset: number): void {
    const index = this.count
    const tally = this.known.get(type)
    if (tally) {
      tally.last = index
      tally.count++
    } else if (chunkTypes.has(type)) this.known.set(type, { first: index, last: index, count: 1 })
    this.offsets.push(offset)
    this.types.push(type)
  }

  private addStray(kind: Stray['kind'], offset: number, end: number): void {
    this.strays.set(this.count, { kind, offset, length: end - offset })
    this.addChunk('', offset)
  }
}
