import { readBytesSync, type ByteSource } from '../../bytes/byte-source'

const mostTablesBefore = 64

/** A TrueType font starts with bytes that are everywhere, so it is found by the record of "maxp", which all fonts have. */
export function fontStart(source: ByteSource, recordAt: number): number | null {
  const from = Math.max(0, recordAt - 12 - 16 * mostTablesBefore)
  const before = readBytesSync(source, from, recordAt - from)
  for (let at = before.length - 12; at >= 0; at -= 16)
    if (['\0\x01\0\0\0', 'OTTO\0', 'true\0'].includes(before.toString('latin1', at, at + 5))) return from + at
  return null
}
