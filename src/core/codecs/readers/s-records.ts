import { formatCount } from '@shared/display'
import { fit, type Reader, type Recognition } from '../codec'
import { code, type Scanner } from '../streams/scanner'
import {
  afterEndNote,
  findRecord,
  fromFirstRecord,
  readRecord,
  writeImage,
  type DataVisitor,
} from './memory-image'

/** By type, the bytes of the address. S1 to S3 hold data, S5 and S6 a count of those, and S7 to S9 end the text. */
const addressSizes = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2]

function readRecords(text: Scanner, visit: DataVisitor): void {
  let count = 0
  let ended = false
  let hasEnded = false
  while (findRecord(text)) {
    const { position } = text
    if ((text.peek() | 0x20) !== code('s')) text.failAtCharacter('stands where a record must start with "S".')
    text.at++
    const type = text.peek() - code('0')
    const addressSize = addressSizes[type] ?? text.failAtCharacter('is no type of S-record.')
    text.at++
    const record = readRecord(text, (length) => length + 1, 0xff)
    if (record.length <= addressSize)
      text.fail('the byte count leaves no room for the address.', position + 2)
    const address = record.readUIntBE(1, addressSize)
    ended = type >= 5
    hasEnded ||= type >= 7
    if (type >= 1 && type <= 3) {
      if (hasEnded) text.notes.add(afterEndNote)
      count++
      visit(address, record.subarray(1 + addressSize), position)
    } else if (type === 0 || type >= 7) count = 0
    else if (address !== count % 256 ** addressSize)
      text.fail(
        `this counts ${formatCount(address)} data records, but there are ${formatCount(count)}.`,
        position + 4,
      )
  }
  if (!ended) text.notes.add('There is no count or end record, so the text may be cut short.')
}

function recognise(sample: string): Recognition | null {
  const digits = /^S\d([\da-f]{2}\w{6,})(?:\s|$)/i.exec(fromFirstRecord(sample))?.[1]
  return digits && digits.replace(/[\da-f]/gi, '').length <= 1 && /\d/.test(digits)
    ? { fit: fit.marked }
    : null
}

export const sRecordReader: Reader = {
  id: 'srec',
  label: 'S-records',
  recognise,
  decode: (text, out) => writeImage(text, out, (visit) => readRecords(text, visit)),
}
