import { UserError } from '@shared/errors'
import type { Json } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { computedCrc, storedCrc, type Chunk } from './chunk'
import { headerLength, parseHeader, type Header } from './header'
import { Layout } from './layout'
import { readSignature, type Signature } from './signature'

/** A source seen as a PNG, however damaged. It does not keep `control`. */
export class PngFile {
  readonly reader: SourceReader
  readonly signature: Signature
  readonly layout: Layout
  readonly header: Header | null
  private readonly provenIntact: Uint8Array

  constructor(
    readonly source: Content,
    control: Control,
  ) {
    this.reader = new SourceReader(source)
    this.signature = readSignature(this.reader.bytes(0, 64)) ?? {
      length: Math.min(8, source.size),
      damage: source.size < 8 ? 'is cut short' : 'is not that of a PNG',
    }
    this.layout = new Layout(this.reader, this.signature.length, control)
    this.provenIntact = new Uint8Array(this.layout.count)
    const header = this.firstData('IHDR', headerLength)
    this.header = header?.length === headerLength ? parseHeader(header) : null
  }

  /** Apple's variant holds raw deflate data, in BGRA order with premultiplied alpha. */
  get isApple(): boolean {
    return this.layout.countOf('CgBI') > 0
  }

  get paletteSize(): number {
    return Math.floor((this.layout.first('PLTE')?.data.length ?? 0) / 3)
  }

  /** Whether a chunk is whole and its CRC is right. A yes is remembered. */
  crcHolds(chunk: Chunk): boolean {
    if (!this.provenIntact[chunk.index] && !chunk.truncated)
      this.provenIntact[chunk.index] = Number(
        computedCrc(this.reader, chunk) === storedCrc(this.reader, chunk),
      )
    return this.provenIntact[chunk.index] === 1
  }

  /** A fix that gives chunks new CRCs must wait until this holds, or it would wipe out the evidence of other damage. */
  allHold(chunks: Iterable<Chunk>): boolean {
    for (const chunk of chunks) if (!chunk.truncated && !this.crcHolds(chunk)) return false
    return true
  }

  /** At most `limit` bytes from the start of a chunk's data. */
  data({ data }: Chunk, limit: number): Buffer {
    return this.reader.bytes(data.offset, Math.min(data.length, limit))
  }

  firstData(type: string, limit: number): Buffer | null {
    const chunk = this.layout.first(type)
    return chunk && this.data(chunk, limit)
  }

  /** The chunk that an operation names by its offset. */
  chunkNamed(offset: Json | undefined): Chunk {
    const chunk = typeof offset === 'number' ? this.layout.chunkAt(this.layout.indexAt(offset)) : null
    if (!chunk || chunk.offset !== offset) throw new UserError('That chunk is no longer in the file.')
    return chunk
  }
}
