// The arithmetic of one header block, which detection shares with the parser.

export const blockSize = 512
export const checksumAt = 148

export const padded = (size: number): number => Math.ceil(size / blockSize) * blockSize

/** Octal digits, or GNU's base 256 if the top bit is set. A blank is 0, and anything else NaN. */
export function numberAt(bytes: Uint8Array, start: number, length: number): number {
  const end = start + length
  let value = 0
  let at = start
  if (bytes[at] & 0x80) {
    value = (bytes[at] & 0x3f) - (bytes[at] & 0x40)
    while (++at < end) value = value * 256 + bytes[at]
    return value
  }
  while (at < end && (bytes[at] === 0x20 || bytes[at] === 0)) at++
  for (; at < end && bytes[at] !== 0x20 && bytes[at] !== 0; at++) {
    if (bytes[at] < 0x30 || bytes[at] > 0x37) return NaN
    value = value * 8 + bytes[at] - 0x30
  }
  return value
}

/** The checksum's own field counts as spaces. */
export function checksumOf(header: Uint8Array): number {
  let sum = 8 * 0x20
  for (let at = 0; at < blockSize; at += 4)
    sum += header[at] + header[at + 1] + header[at + 2] + header[at + 3]
  for (let at = checksumAt; at < checksumAt + 8; at++) sum -= header[at]
  return sum
}

export function checksumHolds(header: Uint8Array): boolean {
  const stored = header.length >= blockSize ? numberAt(header, checksumAt, 8) : NaN
  if (!(stored > 0)) return false
  const sum = checksumOf(header)
  // Old Sun and NeXT writers added the bytes as signed.
  return (
    stored === sum || stored === sum - 256 * header.subarray(0, blockSize).filter((byte) => byte > 127).length
  )
}

export const hasMagic = (header: Buffer): boolean =>
  header.length > 262 &&
  header.readUInt32BE(257) === 0x75737461 &&
  header[261] === 0x72 &&
  (header[262] & ~0x20) === 0
