import { formatOffset, formatSize } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Fix } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { bytesForDifference } from '../png/repair/crc-algebra'

/** Other damage passes for one changed byte by chance: in 4 KiB once in 4,000 times, and in 1 MiB once in 16. */
const [provedLength, guessedLength] = [4096, 2 ** 20]
const storedBlockHeader = 5

/**
 * The fix for data in which one changed byte explains a wrong CRC. `range` must hold the `size` bytes as they are,
 * or as one stored block of deflate data.
 */
export function changedByteFix(
  d: Decoder,
  range: ByteRange,
  size: number,
  difference: number,
): Fix | undefined {
  if (size > guessedLength) return undefined
  const found = [...bytesForDifference(difference >>> 0, size)]
  if (found.length !== 1) return undefined
  const offset = rangeEnd(range) - found[0].distance
  const patch = { offset, length: 1, bytes: Buffer.of(d.reader.byte(offset)! ^ found[0].mask) }
  const note = `One other value, at ${formatOffset(offset)}, makes the CRC right`
  return patchFix(
    'Restore the changed byte',
    [patch],
    size <= provedLength
      ? { kind: 'proved', note: `${note}.` }
      : { kind: 'guess', note: `${note}, but in over ${formatSize(provedLength)} that may be chance.` },
  )
}

/** Whether deflate data is one block that holds its `size` bytes as they are. */
export const isStoredBlock = ({ reader }: Decoder, range: ByteRange, size: number): boolean =>
  range.length === size + storedBlockHeader && (reader.byte(range.offset)! & 7) === 1
