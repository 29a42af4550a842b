import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { numberTypes, viewOf } from '@shared/values/numbers'
import type { Content } from '../../bytes/content'
import type { Sink } from '../../bytes/sink'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import type { Codec, EncodeOptions } from '../codec'

/** Writes `item` for each number. Reading by batches, a wide stride skips the bytes in between. */
function writeNumbers(
  source: Content,
  sink: Sink,
  control: Control,
  options: EncodeOptions,
  item: (value: string, offset: number) => string,
): void {
  const { size, read, format } = numberTypes[options.type]
  const stride = options.stride || size
  if (stride < size) throw new UserError(`The stride must be at least ${size}, the size of ${options.type}.`)
  const count = source.size < size ? 0 : Math.floor((source.size - size) / stride) + 1
  const batch = Math.ceil(Math.min(options.blockSize, 32 * 1024) / stride)
  const reader = new SourceReader(source, size)
  const littleEndian = options.byteOrder === 'little'
  for (let first = 0; first < count; first += batch) {
    control.progress(first, count)
    const view = viewOf(reader.bytes(first * stride, (batch - 1) * stride + size))
    let text = ''
    for (let at = 0; at + size <= view.byteLength; at += stride)
      text += item(format(read(view, at, littleEndian)), first * stride + at)
    sink.write(Buffer.from(text))
  }
  const leftOver = source.size - count * stride
  if (leftOver > 0)
    options.note(`Left out at the end: ${plural(leftOver, 'byte')}, too few for one ${options.type}.`)
}

const common = { group: 'Values', options: { type: 'uint8', byteOrder: 'little', stride: 0 } } as const

const csv: Codec = {
  ...common,
  id: 'numbers-csv',
  label: 'Numbers as CSV',
  order: 410,
  extension: 'csv',
  encode(source, sink, control, options) {
    sink.write(Buffer.from('offset,value\n'))
    writeNumbers(source, sink, control, options, (value, offset) => `${offset},${value}\n`)
  },
}

/** JSON has no way to write these as numbers. */
const notFinite = new Set(['NaN', 'Infinity', '-Infinity'])

const json: Codec = {
  ...common,
  id: 'numbers-json',
  label: 'Numbers as JSON',
  order: 420,
  extension: 'json',
  encode(source, sink, control, options) {
    const isFloat = numberTypes[options.type].kind === 'float'
    sink.write(Buffer.from('['))
    writeNumbers(
      source,
      sink,
      control,
      options,
      (value, offset) =>
        `${offset > 0 ? ',' : ''}\n  ${isFloat && notFinite.has(value) ? `"${value}"` : value}`,
    )
    sink.write(Buffer.from('\n]\n'))
  },
}

export default [csv, json]
