import { described, type Format, type Probe } from '../../structure/format'
import { hasSignature } from '../../structure/probe'
import type { Unwrap } from './output'

/** A disk image starts with whatever its first block holds, often compressed data. */
export const isDiskImage = ({ tail }: Probe): boolean => hasSignature(tail, 'koly', tail.length - 512)

/** All but the detection of a format that only compresses other data. */
export function wrapper(id: string, load: () => Promise<Unwrap>): Omit<Format, 'label' | 'detect'> {
  return {
    id,
    ...described(async () => (await import('./output')).describeWrapper(id, await load())),
    streams: {
      contents: async (source, args, sink, control) =>
        (await import('./output')).openContents(await load(), source, args === 'damaged', sink, control),
    },
  }
}
