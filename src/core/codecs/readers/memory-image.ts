import { formatOffset, formatSize, hexDigits, plural } from '@shared/display'
import type { ByteWriter } from '../../bytes/sink'
import { code, end, isSpace, type Scanner } from '../streams/scanner'
import { hexValue, pairAhead } from './hex-digits'

/** The most bytes of FF that fill the gaps of one image, and the most that records out of order may span. */
export const gapLimit = 256 * 2 ** 20

/** `bytes` is valid only during the call. `position` is that of the record in the text. */
export type DataVisitor = (address: number, bytes: Buffer, position: number) => void
type RecordReader = (visit: DataVisitor) => void

const erased = Uint8Array.of(0xff)
const recordBytes = Buffer.alloc(260)

/** Reads the digits of a record that follow its mark. `lengthOf` tells from the first byte how many there are. */
export function readRecord(
  text: Scanner,
  lengthOf: (count: number) => number,
  checksumTotal: number,
): Buffer {
  let length = 1
  let sum = 0
  for (let index = 0; index < length; index++, text.at += 2) {
    const byte = pairAhead(text)
    if (byte < 0) {
      if (hexValue(text.peek()) >= 0) text.at++
      if (text.peek() === end || isSpace(text.peek()))
        text.fail('the record is shorter than its byte count says.')
      text.failAtCharacter('is not a hex digit.')
    }
    if (index === 0) length = lengthOf(byte)
    sum += recordBytes[index] = byte
  }
  if (hexValue(text.peek()) >= 0) text.fail('the record is longer than its byte count says.')
  const stated = recordBytes[length - 1]
  const due = (checksumTotal - sum + stated) & 0xff
  if (stated !== due)
    text.fail(
      `the checksum is ${hexDigits(stated, 2)}, but the record's bytes give ${hexDigits(due, 2)}.`,
      text.position - 2,
    )
  return recordBytes.subarray(0, length - 1)
}

/** Files that were joined have such records, and most programmers stop before them. */
export const afterEndNote = 'There are data records after the end record. Their bytes are included.'

export const fromFirstRecord = (sample: string): string =>
  sample.replace(/^[ \t]*(;|#|\/\/).*/gm, '').trimStart()

/** Moves to the next record, past comment lines. False at the end. */
export function findRecord(text: Scanner): boolean {
  for (;;) {
    const byte = text.skipSpace()
    if (byte === code(';')) text.skipLine()
    else if (!text.skipComment()) return byte !== end
  }
}

/**
 * Writes the bytes from the lowest address to the highest. The records are read twice: first to check them all and
 * the limit, so that nothing is written for a faulty text.
 */
export function writeImage(text: Scanner, out: ByteWriter, readRecords: RecordReader): void {
  let low = Infinity
  let high = 0
  let total = 0
  let ascending = true
  readRecords((address, { length }, position) => {
    if (length === 0) return
    ascending &&= address >= high
    low = Math.min(low, address)
    high = Math.max(high, address + length)
    total += length
    if (high - low - (ascending ? total : 0) <= gapLimit) return
    const what = ascending ? 'of gaps to fill' : 'between records that are out of order'
    text.fail(
      `the address ${formatOffset(address)} leaves more than the limit of ${formatSize(gapLimit)} ${what}.`,
      position,
    )
  })
  if (total === 0) return
  text.restart()
  if (ascending) writeInOrder(text, out, readRecords, low)
  const filled = ascending ? high - low - total : writeScattered(text, out, readRecords, low, high)
  if (low > 0) text.notes.add(`The first byte has the address ${formatOffset(low)}.`)
  if (filled > 0) text.notes.add(`Gaps of ${plural(filled, 'byte')} in all were filled with FF.`)
}

function writeInOrder(text: Scanner, out: ByteWriter, readRecords: RecordReader, low: number): void {
  let next = low
  readRecords((address, bytes) => {
    if (bytes.length === 0) return
    out.repeat(erased, address - next, () => text.control.checkCancelled())
    out.write(bytes)
    next = address + bytes.length
  })
}

/** Tells how many bytes no record set. */
function writeScattered(
  text: Scanner,
  out: ByteWriter,
  readRecords: RecordReader,
  low: number,
  high: number,
): number {
  const image = Buffer.alloc(high - low, 0xff)
  const isSet = new Uint8Array(Math.ceil(image.length / 8))
  let unset = image.length
  readRecords((address, bytes, position) => {
    for (let index = 0, at = address - low; index < bytes.length; index++, at++) {
      if (!(isSet[at >> 3] & (1 << (at & 7)))) unset--
      else if (image[at] !== bytes[index])
        text.fail(
          `this record gives the address ${formatOffset(low + at)} another value than an earlier one.`,
          position,
        )
      isSet[at >> 3] |= 1 << (at & 7)
      image[at] = bytes[index]
    }
  })
  out.write(image)
  return unset
}
