import { chunksSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'

/**
 * Walks a source in blocks of about `size` bytes, with progress. Each but the last holds a whole number of `unit`s,
 * and is valid only until the next is asked for.
 */
export function* blocks(
  source: Content,
  control: Control,
  size: number,
  unit = 1,
): Generator<{ bytes: Buffer; offset: number }> {
  for (const block of chunksSync(source, undefined, Math.ceil(size / unit) * unit)) {
    control.progress(block.offset, source.size)
    yield block
  }
}
