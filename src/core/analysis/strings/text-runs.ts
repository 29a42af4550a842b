import { isAscii as allAscii } from 'node:buffer'
import type { Hit, StringEncoding } from '@shared/analysis/queries'
import type { ByteSource } from '../../bytes/byte-source'
import type { Control } from '../../jobs/job'
import { kernelBytes, SourceWindow, windowStep } from '../source-window'
import instantiate from './assembly/strings?assembly'

interface Kernel {
  data: WebAssembly.Global
  runs: WebAssembly.Global
  markAscii(length: number): void
  markUtf8(length: number): void
  markUtf16(length: number, highByte: number, skipsLoners: boolean): void
  runEnd(place: number, stride: number): number
  findRuns(length: number, stride: number, minLength: number): number
}

const zerosAfterEnd = 128
const capacity = windowStep + 16 * 1024
/** A run that stops this near a window's end may only have lost a character to the cut. */
const longestCharacter = 4

const isUtf16 = (encoding: StringEncoding | undefined): boolean =>
  encoding === 'utf-16le' || encoding === 'utf-16be'

/** Runs of text in one window of a source. */
export class TextRuns {
  readonly window: SourceWindow
  private readonly kernel = instantiate<Kernel>()
  private readonly runs = new Int32Array(this.kernel.memory.buffer, this.kernel.runs.value)

  constructor(source: ByteSource) {
    const { memory, data } = this.kernel
    this.window = new SourceWindow(source, kernelBytes(memory, data, capacity + zerosAfterEnd))
  }

  load(start: number, end: number): void {
    const { window } = this
    window.load(start, end)
    window.buffer.fill(0, window.end - window.start, window.end - window.start + zerosAfterEnd)
  }

  /** A run is cut off at the window's edges. A UTF-8 run that is all ASCII says so. */
  find(encoding: StringEncoding, minLength: number): Hit[] {
    const { kernel, window, runs } = this
    const stride = this.mark(encoding, minLength)
    const count = kernel.findRuns(window.end - window.start, stride, minLength)
    const hits: Hit[] = []
    for (let at = 0; at < 3 * count; at += 3) {
      hits.push({
        offset: window.start + runs[at],
        length: runs[at + 1] - runs[at],
        encoding: stride === 1 && runs[at + 2] === 0 ? 'ascii' : encoding,
      })
    }
    return hits
  }

  mayGoOn(end: number): boolean {
    return this.window.end < this.window.source.size && end > this.window.end - longestCharacter
  }

  /** Reads on from a character boundary to the end of its run, however far that is. */
  follow(from: number, encoding: StringEncoding, control: Control): { end: number; isAscii: boolean } {
    let [end, step, isAscii] = [from, 1024, true]
    do {
      control.checkCancelled()
      this.load(end, end + step)
      const length = this.kernel.runEnd(0, this.mark(encoding, 1))
      isAscii &&= allAscii(this.window.buffer.subarray(0, length))
      end += length
      step = Math.min(4 * step, windowStep)
    } while (this.mayGoOn(end))
    return { end, isAscii }
  }

  /** Gives the width of a character's unit. */
  private mark(encoding: StringEncoding, minLength: number): number {
    const length = this.window.end - this.window.start
    if (encoding === 'ascii') this.kernel.markAscii(length)
    else if (encoding === 'utf-8') this.kernel.markUtf8(length)
    else this.kernel.markUtf16(length, encoding === 'utf-16le' ? 1 : 0, minLength > 1)
    return isUtf16(encoding) ? 2 : 1
  }
}
