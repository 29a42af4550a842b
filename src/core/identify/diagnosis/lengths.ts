import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { headerSize, recordOffset } from '../../formats/stl/binary/records'

/** Whether what a format says of its own length is so. `head` is padded with zeros. */
type Witness = (head: Buffer, source: Content) => boolean

const textAt = (source: Content, offset: number, length: number): string =>
  readBytesSync(source, Math.max(0, offset), length).toString('latin1')

const mostParts = 100_000

/** Whether parts, each of which gives its own size, lead exactly to the end. */
function partsFill(source: Content, start: number, sizeOf: (header: Buffer) => number): boolean {
  let at = start
  for (let count = 0; at < source.size && count < mostParts; count++) {
    const size = sizeOf(Buffer.concat([readBytesSync(source, at, 300)], 300))
    if (!(size > 0)) return false
    at += size
  }
  return at === source.size
}

const endOfTable = (head: Buffer, count: number, endOf: (index: number) => number): number =>
  count > head.length / 64 ? -1 : Math.max(...Array.from({ length: count }, (_, index) => endOf(index)))

const pdf: Witness = (head, source) => {
  const [, linearised] = /\/Linearized[^>]*\/L\s+(\d+)/.exec(head.toString('latin1', 0, 1024)) ?? []
  if (Number(linearised) === source.size) return true
  const [, offset] = /startxref\s+(\d{1,15})\s+%%EOF\s*$/.exec(textAt(source, source.size - 256, 256)) ?? []
  const table = /^(xref\s+\d+ \d+\s+\d{10} \d{5} [fn]( \r| \n|\r\n)|\d+ \d+ obj)/
  // A linearised file points back to its start, which says nothing of the rest.
  return (
    offset !== undefined &&
    Number(offset) >= source.size / 4 &&
    /\s/.test(textAt(source, Number(offset) - 1, 1)) &&
    table.test(textAt(source, Number(offset), 128))
  )
}

const windowsProgram: Witness = (head, { size }) => {
  const start = head.readUInt32LE(60)
  if (start > 1024 || head.toString('latin1', start, start + 4) !== 'PE\0\0') return false
  const sections = start + 24 + (head.readUInt16LE(start + 20) % 1024)
  const certificates = start + (head.readUInt16LE(start + 24) === 0x20b ? 168 : 152)
  const endAt = (at: number): number => head.readUInt32LE(at) + head.readUInt32LE(at + 4)
  const end = endOfTable(head, head.readUInt16LE(start + 6), (index) => endAt(sections + 40 * index + 16))
  return size === end || size === endAt(certificates)
}

const font: Witness = (head, { size }) => {
  const endAt = (index: number): number =>
    head.readUInt32BE(20 + 16 * index) + head.readUInt32BE(24 + 16 * index)
  return size === 4 * Math.ceil(endOfTable(head, head.readUInt16BE(4), endAt) / 4)
}

const boxSize = (header: Buffer): number =>
  header.readUInt32BE() === 1 ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE()

const oggPageSize = (header: Buffer): number =>
  header.toString('latin1', 0, 4) === 'OggS'
    ? header.subarray(27, 27 + header[26]).reduce((sum, size) => sum + size, 27 + header[26])
    : 0

const inBlocks: Witness = (_, { size }) => size % 512 === 0

/* eslint-disable no-control-regex */
const witnesses: [signature: RegExp, Witness][] = [
  [/^RIFF/, (head, { size }) => size === 8 + head.readUInt32LE(4)],
  [/^(RIFX|FORM)/, (head, { size }) => size === 8 + head.readUInt32BE(4)],
  [/^\.snd/, (head, { size }) => size === head.readUInt32BE(4) + head.readUInt32BE(8)],
  [/^%PDF-/, pdf],
  [/^BM/, (head, { size }) => size === head.readUInt32LE(2)],
  [
    /^7z\xbc\xaf/,
    (head, { size }) => BigInt(size) === 32n + head.readBigUInt64LE(12) + head.readBigUInt64LE(20),
  ],
  [/^(wOF[F2])/, (head, { size }) => size === head.readUInt32BE(8)],
  [/^(glTF|MSCF)/, (head, { size }) => size === head.readUInt32LE(8)],
  [/^MZ/, windowsProgram],
  [/^(\0\x01\0\0\0|OTTO)/, font],
  [
    /^\0\0[\x01\x02]\0[^\0]\0/,
    (head, { size }) =>
      size ===
      endOfTable(
        head,
        head[4],
        (index) => head.readUInt32LE(14 + 16 * index) + head.readUInt32LE(18 + 16 * index),
      ),
  ],
  [/^[^]{4}ftyp/, (_, source) => partsFill(source, 0, boxSize)],
  [/^OggS/, (_, source) => partsFill(source, 0, oggPageSize)],
  [/^MThd/, (_, source) => partsFill(source, 0, (header) => 8 + header.readUInt32BE(4))],
  [/^(SQLite format 3\0|\xd0\xcf\x11\xe0|[^]{257}ustar)/, inBlocks],
  [/^/, (head, { size }) => size === recordOffset(head.readUInt32LE(headerSize))],
]
/* eslint-enable no-control-regex */

/** Whether a redundant field confirms the file's length to the byte, which shows that none was lost or added. */
export function lengthHolds(source: Content): boolean {
  const head = Buffer.concat([readBytesSync(source, 0, 16_384)], 16_384)
  const opening = head.toString('latin1', 0, 512)
  return witnesses.some(([signature, holds]) => signature.test(opening) && holds(head, source))
}
