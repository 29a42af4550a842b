import { longestMatch, type Hit } from '@shared/analysis/queries'
import type { Pattern } from '@shared/byte-pattern'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { ByteSource } from '../../bytes/byte-source'
import type { Scanner, Tally } from '../scan/scanner'
import { kernelBytes, SourceWindow, windowStep } from '../source-window'
import instantiate from './assembly/search?assembly'

type Kernel = Record<
  'data' | 'values' | 'masks' | 'choices' | 'records' | 'recordCount',
  WebAssembly.Global
> & {
  prepare(length: number, choiceCount: number): void
  scan(placeCount: number): number
}

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits)
const asWord = (bytes: Uint8Array): number => bytes.reduceRight((word, byte) => (word << 8) | byte, 0)

/** Finds hex, text and numbers with the SIMD kernel. */
export class PatternScanner implements Scanner {
  readonly step = windowStep
  readonly window: SourceWindow
  private readonly kernel = instantiate<Kernel>()
  private readonly records = new Int32Array(this.kernel.memory.buffer, this.kernel.records.value)
  private readonly length: number

  constructor(source: ByteSource, { values, masks, choices }: Pattern) {
    const { kernel } = this
    this.length = values.length
    this.window = new SourceWindow(source, kernelBytes(kernel.memory, kernel.data, windowStep + longestMatch))
    kernelBytes(kernel.memory, kernel.values, this.length).set(values)
    kernelBytes(kernel.memory, kernel.masks, this.length).set(masks)
    new Int32Array(kernel.memory.buffer, kernel.choices.value).set(
      choices.flatMap(({ position, spellings }) => [
        position,
        2 ** (8 * spellings[0].length) - 1,
        ...[0, 1, 2, 3].map((index) => asWord(spellings[index] ?? spellings[0])),
      ]),
    )
    kernel.prepare(this.length, choices.length)
  }

  *hits(starts: ByteRange): Generator<Hit> {
    this.scan(starts)
    const { records, length } = this
    for (let at = 0, end = 2 * this.kernel.recordCount.value; at < end; at += 2) {
      for (let bits = records[at + 1]; bits !== 0; bits &= bits - 1)
        yield { offset: starts.offset + records[at] + lowestBit(bits), length }
    }
  }

  tally(starts: ByteRange): Tally | null {
    const count = this.scan(starts)
    return count > 0 ? { offset: starts.offset + this.records[0] + lowestBit(this.records[1]), count } : null
  }

  private scan(starts: ByteRange): number {
    const { window, length } = this
    window.load(starts.offset, rangeEnd(starts) + length - 1)
    return this.kernel.scan(window.end - window.start - length + 1)
  }
}
