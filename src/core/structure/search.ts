import type { SourceReader } from '../bytes/source-reader'
import type { Control } from '../jobs/job'

/** Steps grow, so that a near match costs little and a far one few reads. */
const firstStep = 1024
const largestStep = 1 << 20

/** The offset of the first `needle` that lies within `from` and `end`, or -1. */
export function findNext(
  reader: SourceReader,
  needle: string,
  from: number,
  control: Control,
  end = reader.size,
): number {
  for (let at = from, step = firstStep; at < end; at += step, step = Math.min(4 * step, largestStep)) {
    if (step === largestStep) control.progress(at, reader.size)
    const index = reader.bytes(at, Math.min(step + needle.length - 1, end - at)).indexOf(needle, 0, 'latin1')
    if (index >= 0) return at + index
  }
  return -1
}

/** Where the run of zeros that ends at `end` starts. It looks no further back than `from`. */
export function zerosStart(
  { reader, control }: { reader: SourceReader; control: Control },
  from: number,
  end: number,
): number {
  for (let step = firstStep; end > from; step = Math.min(4 * step, largestStep)) {
    control.checkCancelled()
    const start = Math.max(from, end - step)
    const bytes = reader.bytes(start, end - start)
    if (!bytes.equals(Buffer.alloc(bytes.length))) return start + bytes.findLastIndex(Boolean) + 1
    end = start
  }
  return from
}
