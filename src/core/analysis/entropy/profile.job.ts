import { binRange, byteClasses, byteClassOf, entropyOf } from '@shared/analysis/profile'
import { clamp, rangeEnd, type ByteRange } from '@shared/range'
import { implementJob } from '../../jobs/job'
import { eachBlock, serveBlocks } from '../lanes'
import { kernelBytes, SourceWindow, windowStep } from '../source-window'
import instantiate from './assembly/histogram?assembly'
import { profileJob } from './profile'

/** Fewer bytes than this cannot show every value, so a shorter bin takes its entropy from its surroundings. */
const shortestWindow = 256
const classes = Uint8Array.from({ length: 256 }, (_, byte) => byteClassOf(byte))

interface Kernel {
  data: WebAssembly.Global
  totals: WebAssembly.Global
  count(length: number): void
}

export default implementJob(profileJob, (params, control) => {
  const { source, readLength } = params
  const kernel = instantiate<Kernel>()
  const window = new SourceWindow(source, kernelBytes(kernel.memory, kernel.data, windowStep))
  const counts = new Float64Array(kernel.memory.buffer, kernel.totals.value, 256)

  /** Leaves in `counts` the `length` bytes around the middle of a bin, and gives how many there were. */
  function countAround(bin: ByteRange, wanted: number): number {
    const length = Math.min(wanted, source.size)
    const offset = clamp(bin.offset + Math.floor((bin.length - length) / 2), 0, source.size - length)
    counts.fill(0)
    for (const part of eachBlock({ range: { offset, length }, blockSize: windowStep })) {
      control.checkCancelled()
      window.load(part.offset, rangeEnd(part))
      kernel.count(part.length)
    }
    return length
  }

  serveBlocks(params, control, (bins) => {
    const entropies = new Float32Array(bins.length)
    const classShares = new Float32Array(bins.length * byteClasses.length)
    const histogram = new Float64Array(256)
    for (let index = 0; index < bins.length; index++) {
      const bin = binRange(params, bins.offset + index)
      const length = countAround(bin, Math.min(bin.length, readLength))
      for (let byte = 0; byte < 256; byte++) {
        histogram[byte] += counts[byte]
        classShares[index * byteClasses.length + classes[byte]] += counts[byte] / length
      }
      if (length < shortestWindow) countAround(bin, shortestWindow)
      entropies[index] = entropyOf(counts)
    }
    return [{ entropies, classShares, histogram }]
  })
})
