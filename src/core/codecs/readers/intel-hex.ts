import { hexDigits } from '@shared/display'
import { fit, type Reader } from '../codec'
import { code, type Scanner } from '../streams/scanner'
import {
  afterEndNote,
  findRecord,
  fromFirstRecord,
  readRecord,
  writeImage,
  type DataVisitor,
} from './memory-image'

export const recordTypes = { data: 0, end: 1, segment: 2, segmentStart: 3, linear: 4, linearStart: 5 }
/** By type, how many bytes each record but data holds. */
const dataLengths = [undefined, 0, 2, 4, 2, 4]

function readRecords(text: Scanner, visit: DataVisitor): void {
  let base = 0
  let segmented = false
  let ended = false
  let hasEnded = false
  while (findRecord(text)) {
    const { position } = text
    if (text.peek() !== code(':')) text.failAtCharacter('stands where a record must start with ":".')
    text.at++
    const record = readRecord(text, (count) => count + 5, 0)
    const type = record[3]
    const data = record.subarray(4)
    if (type >= dataLengths.length) text.fail(`there is no record type ${hexDigits(type, 2)}.`, position + 7)
    if (data.length !== (dataLengths[type] ?? data.length))
      text.fail(`a record of type ${hexDigits(type, 2)} holds ${dataLengths[type]} bytes.`, position + 1)
    ended = type === recordTypes.end
    hasEnded ||= ended
    if (type === recordTypes.data) {
      if (hasEnded) text.notes.add(afterEndNote)
      const offset = record.readUInt16BE(1)
      // Addresses wrap at the end of a segment, or else at 4 GiB.
      const room = segmented ? 0x10000 - offset : 2 ** 32 - base - offset
      visit(base + offset, data.length > room ? data.subarray(0, room) : data, position)
      if (data.length > room) visit(segmented ? base : 0, data.subarray(room), position)
    } else if (ended || type === recordTypes.segment || type === recordTypes.linear) {
      segmented = type === recordTypes.segment
      base = ended ? 0 : data.readUInt16BE(0) * (segmented ? 0x10 : 0x10000)
    }
  }
  if (!ended) text.notes.add('There is no end-of-file record, so the text may be cut short.')
}

export const intelHexReader: Reader = {
  id: 'ihex',
  label: 'Intel HEX',
  recognise: (sample) => (/^:[\da-f]{2}\w{8}/i.test(fromFirstRecord(sample)) ? { fit: fit.marked } : null),
  decode: (text, out) => writeImage(text, out, (visit) => readRecords(text, visit)),
}
