import type { ByteRange } from '../range'

export const byteClasses = ['Zero', 'Text', 'Control', 'High'] as const

/** An index into `byteClasses`. Text is printable ASCII, tabs and line ends. High is 0x80 and above. */
export function byteClassOf(byte: number): number {
  if (byte === 0) return 0
  if (byte >= 0x80) return 3
  return (byte >= 0x20 && byte < 0x7f) || byte === 9 || byte === 10 || byte === 13 ? 1 : 2
}

/** What a range is made of, in bins of equal length. The last bin may be shorter. */
export interface Profile {
  range: ByteRange
  binLength: number
  /** For each bin, in bits a byte. */
  entropies: Float32Array
  /** For each bin, the share of each of the `byteClasses`. */
  classShares: Float32Array
  /** How often each value occurs in the bytes that were read. */
  histogram: Float64Array
  /** Less than the range's length if it was sampled. */
  bytesRead: number
}

export const isSampled = ({ bytesRead, range }: Profile): boolean => bytesRead < range.length

export function binRange({ range, binLength }: Pick<Profile, 'range' | 'binLength'>, bin: number): ByteRange {
  return {
    offset: range.offset + bin * binLength,
    length: Math.min(binLength, range.length - bin * binLength),
  }
}

/** Shannon entropy in bits a byte, from how often each value occurs. */
export function entropyOf(counts: Float64Array): number {
  const total = counts.reduce((sum, count) => sum + count, 0)
  let entropy = 0
  for (const count of counts) if (count > 0) entropy += (count / total) * Math.log2(total / count)
  return entropy
}
