import type { Preview } from '@shared/forms'
import type { Sink } from '../bytes/sink'
import type { Control } from '../jobs/job'

const headSize = 4096
/** Output past this size is not counted but estimated. */
const countedSize = 8 * 2 ** 20

class Enough extends Error {}

/** Runs `work` only for as long as a preview needs. `knownSize` spares it the counting. */
export async function sampleOutput(
  work: (sink: Sink, control: Control) => Promise<unknown>,
  control: Control,
  knownSize: number | null = null,
): Promise<Omit<Preview, 'notes'>> {
  const head = new Uint8Array(headSize)
  const wanted = knownSize === null ? countedSize : headSize
  let written = 0
  let fraction = 0
  const sink: Sink = {
    write(bytes) {
      if (written < headSize) head.set(bytes.subarray(0, headSize - written), written)
      written += bytes.length
    },
  }
  // Stopping at a report of progress gives the truest ratio of output to input.
  const progress = (done: number, total: number): void => {
    control.checkCancelled()
    fraction = done / total
    if (written >= wanted && fraction > 0) throw new Enough()
  }
  try {
    await work(sink, { progress, checkCancelled: control.checkCancelled })
    return { head: head.slice(0, written), size: written, estimated: false }
  } catch (error) {
    if (!(error instanceof Enough)) throw error
    return { head, size: knownSize ?? Math.round(written / fraction), estimated: knownSize === null }
  }
}
