import { createHash } from 'node:crypto'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import { viewOf } from '@shared/values/numbers'
import { chunksSync } from '../../bytes/byte-source'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { encodeInteger, hexText } from '../../structure/integers'
import { inside } from '../../structure/inside'
import type { OptionalHeader } from './headers'

// The checksum is the file's size plus a sum of its 16-bit words with carries added back, which is a sum modulo 65,535.

const modulus = 0xffff
const folded = (sum: number): number => ((sum % modulus) + modulus) % modulus || modulus

function wordSum(bytes: Uint8Array, offset: number): number {
  const view = viewOf(bytes)
  let [sum, at] = [0, 0]
  for (; at + 4 <= bytes.length; at += 4) sum += view.getUint32(at, true)
  for (; at < bytes.length; at++) sum += bytes[at] << (at % 2 ? 8 : 0)
  return (sum % modulus) * (offset % 2 ? 256 : 1)
}

function checksumOf(d: Decoder, checksumAt: number, length: number): number {
  let sum = -wordSum(d.reader.bytes(checksumAt, 4), checksumAt)
  for (const { bytes, offset } of chunksSync(d.source, { offset: 0, length })) {
    d.control.progress(offset, length)
    sum += wordSum(bytes, offset)
  }
  return (folded(sum) + length) % 2 ** 32
}

/** An installer's checksum often covers the program alone, which ends at `end`. */
export function checkChecksum(d: Decoder, { checksum, checksumAt }: OptionalHeader, end: number): void {
  if (checksum === 0) return
  const actual = checksumOf(d, checksumAt, d.limit)
  if (actual === checksum || (end < d.limit && checksumOf(d, checksumAt, end) === checksum)) return
  const message = `The checksum is ${hexText(checksum)}, but the bytes give ${hexText(actual)}, so the file changed after it was linked. Windows enforces this only for drivers and system libraries.`
  d.warning('checksum', { offset: checksumAt, length: 4 }, message)
}

/** Moves the checksum by what the edit adds, so that nothing else is read and a wrong one stays wrong. */
export function withChecksum(
  d: Decoder,
  { checksum, checksumAt }: OptionalHeader,
  end: number,
  patches: Patch[],
): Patch[] {
  const covered = [d.limit, end].find((size) => checksum > size && checksum - size <= modulus)
  if (!covered || patches.some((patch) => patch.offset < checksumAt + 4 && rangeEnd(patch) > checksumAt))
    return patches
  let sum = checksum - covered
  for (const { offset, length, bytes } of patches)
    if (offset < covered) sum += wordSum(bytes, offset) - wordSum(d.reader.bytes(offset, length), offset)
  const patch = { offset: checksumAt, length: 4, bytes: encodeInteger(folded(sum) + covered, 4, 'little') }
  return [...patches, patch].sort((a, b) => a.offset - b.offset)
}

export function certificate(d: Decoder): void | 'none' {
  if (d.left < 8 || d.peek(4).readUInt32LE() < 8) return 'none'
  d.name = 'Certificate'
  const length = d.u32('length')
  d.u16('revision', { hex: true })
  d.u16('type', { names: { 1: 'X.509', 2: 'PKCS #7 signed data' } })
  inside(d, 'contents', length - 8, 'signature.p7b')
  d.bytes('Padding', Math.min(-length & 7, d.left))
}

/** Authenticode's object identifier, in DER, and the DigestInfo that follows it. */
const signedDigest =
  /060a2b060104018237020104(?:..)*?06(?:052b0e03021a|0960864801650304020[123])(?:0500)?04(14|20|30|40)/
const hashNames: Record<number, string> = { 20: 'sha1', 32: 'sha256', 48: 'sha384', 64: 'sha512' }

/** Whether the file has the digest that its first signature holds. Who signed that digest is not verified. */
export function checkSignedDigest(
  d: Decoder,
  { checksumAt }: OptionalHeader,
  entry: ByteRange,
  table: ByteRange,
): void {
  const text = d.reader.bytes(table.offset, Math.min(table.length, 1 << 18)).toString('hex')
  const match = signedDigest.exec(text.slice(text.indexOf('060a2b060104018237020104')))
  if (!match || table.offset < rangeEnd(entry))
    return d.info('digest', table, 'No digest was found in the signature.')
  const size = parseInt(match[1], 16)
  const hash = createHash(hashNames[size])
  for (const range of [
    between(0, checksumAt),
    between(checksumAt + 4, entry.offset),
    between(rangeEnd(entry), table.offset),
  ])
    for (const { bytes, offset } of chunksSync(d.source, range)) {
      d.control.progress(offset, table.offset)
      hash.update(bytes)
    }
  if (!match.input.startsWith(hash.digest('hex'), match.index + match[0].length))
    d.warning(
      'digest',
      table,
      'The file does not have the digest in its signature, so it changed after it was signed.',
    )
}
