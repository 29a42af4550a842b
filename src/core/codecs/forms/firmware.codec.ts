import { formatOffset, formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import type { Content } from '../../bytes/content'
import type { Codec, EncodeOptions } from '../codec'
import { intelHexReader, recordTypes } from '../readers/intel-hex'
import { sRecordReader } from '../readers/s-records'
import { blocks } from '../streams/blocks'
import { ByteWriter } from '../../bytes/sink'

const digits = Buffer.from('0123456789ABCDEF')
const noData = new Uint8Array(0)

/** One line: the mark, then `head`, `data` and the byte that brings their sum to `total`, in hex. */
function writeRecord(out: ByteWriter, mark: string, head: number[], data: Uint8Array, total: number): void {
  out.room(600)
  const { bytes } = out
  let { used } = out
  let sum = 0
  for (let index = 0; index < mark.length; index++) bytes[used++] = mark.charCodeAt(index)
  for (let index = 0, count = head.length + data.length; index <= count; index++) {
    const byte =
      index < head.length ? head[index] : index < count ? data[index - head.length] : (total - sum) & 0xff
    sum += byte
    bytes[used++] = digits[byte >> 4]
    bytes[used++] = digits[byte & 15]
  }
  bytes[used++] = 0x0a
  out.used = used
}

function bigEndian(value: number, size: number): number[] {
  const bytes = []
  for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) bytes.push((value >>> shift) & 0xff)
  return bytes
}

function expectAddressable(
  source: Content,
  { address, columns }: EncodeOptions,
  mostPerRecord: number,
): void {
  if (address + source.size > 2 ** 32 || address === 2 ** 32)
    throw new UserError(
      `${formatSize(source.size)} from address ${formatOffset(address)} would pass 0xFFFFFFFF, the last one of this form.`,
    )
  if (columns < 1 || columns > mostPerRecord)
    throw new UserError(`A record holds 1 to ${mostPerRecord} bytes.`)
}

const common = { group: 'Firmware', options: { address: 0, columns: 16 } }

const intelHex: Codec = {
  ...common,
  id: 'ihex',
  label: 'Intel HEX',
  order: 300,
  extension: 'hex',
  reader: intelHexReader,
  encode(source, sink, control, options) {
    expectAddressable(source, options, 255)
    const out = new ByteWriter(sink)
    const write = (type: number, offset: number, data: Uint8Array): void =>
      writeRecord(out, ':', [data.length, offset >> 8, offset & 0xff, type], data, 0)
    let page = 0
    for (const { bytes, offset } of blocks(source, control, options.blockSize, options.columns)) {
      for (let start = 0; start < bytes.length;) {
        const address = options.address + offset + start
        const inPage = address % 0x10000
        if (address - inPage !== page) {
          page = address - inPage
          write(recordTypes.linear, 0, Uint8Array.from(bigEndian(page / 0x10000, 2)))
        }
        // Loaders disagree on a record that crosses into the next 64 KiB, so it is cut there.
        const count = Math.min(options.columns - (start % options.columns), 0x10000 - inPage)
        write(recordTypes.data, inPage, bytes.subarray(start, (start += count)))
      }
    }
    write(recordTypes.end, 0, noData)
    out.flush()
  },
}

const sRecords: Codec = {
  ...common,
  id: 'srec',
  label: 'S-records',
  order: 310,
  extension: 'srec',
  reader: sRecordReader,
  encode(source, sink, control, options) {
    const { address, columns, blockSize } = options
    expectAddressable(source, options, 250)
    const out = new ByteWriter(sink)
    const write = (type: number, value: number, size: number, data: Uint8Array = noData): void =>
      writeRecord(out, `S${type}`, [size + data.length + 1, ...bigEndian(value, size)], data, 0xff)
    const sizeFor = (value: number): number => (value < 2 ** 16 ? 2 : value < 2 ** 24 ? 3 : 4)
    const addressSize = sizeFor(address + Math.max(0, source.size - 1))
    const count = Math.ceil(source.size / columns)
    write(0, 0, 2)
    for (const { bytes, offset } of blocks(source, control, blockSize, columns)) {
      for (let start = 0; start < bytes.length; start += columns)
        write(addressSize - 1, address + offset + start, addressSize, bytes.subarray(start, start + columns))
    }
    if (sizeFor(count) < 4) write(3 + sizeFor(count), count, sizeFor(count))
    write(11 - addressSize, address, addressSize)
    out.flush()
  },
}

export default [intelHex, sRecords]
