import { readBytesSync, type ByteSource } from '../../bytes/byte-source'

/** "MZ" is too short to look for, so a program is found by its PE signature, and the DOS header that points to it. */
export function programStart(source: ByteSource, signatureAt: number): number | null {
  const from = Math.max(0, signatureAt - 4096)
  const before = readBytesSync(source, from, signatureAt - from)
  for (let at = before.length - 64; at >= 0; at--)
    if (before[at] === 0x4d && before[at + 1] === 0x5a && before.readUInt32LE(at + 60) === before.length - at)
      return from + at
  return null
}
