import { UserError } from '@shared/errors'
import type { Json } from '@shared/structure'
import { chunksSync } from '../bytes/byte-source'
import type { Operations } from './format'

/** Checks an offset that came back over the bridge. */
export function offsetArgument(value: Json | undefined, size: number): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 && value <= size) return value
  throw new UserError('That action does not fit this version of the file.')
}

const listIn = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : [])

function rangeIn([start, count]: Json[], size: number): { offset: number; length: number } {
  const offset = offsetArgument(start, size)
  return { offset, length: offsetArgument(count, size - offset) }
}

const parsing: Operations = {
  id: 'parsing',
  changes: {
    /** Takes a list of [offset, length, new bytes in hex]. */
    patch: (source, args) =>
      listIn(args)
        .map(listIn)
        .map((patch) => ({ ...rangeIn(patch, source.size), bytes: Buffer.from(String(patch[2]), 'hex') })),
  },
  streams: {
    /** Takes [offset, length]. */
    copy(source, args, sink, control) {
      const range = rangeIn(listIn(args), source.size)
      for (const { bytes, offset } of chunksSync(source, range)) {
        control.progress(offset - range.offset, range.length)
        sink.write(bytes)
      }
    },
  },
}

export default parsing
