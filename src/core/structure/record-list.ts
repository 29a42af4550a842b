import { lastAtOrBefore, type ByteRange } from '@shared/range'
import { unsupervised, type Control } from '../jobs/job'
import { ascending, type Field, type FieldList } from './field-list'

const checkpointLimit = 1 << 16
const progressInterval = 256

/** The record at an offset, which is never empty, or null where the run of records ends. */
export type RecordReader<Item extends ByteRange> = (offset: number) => Item | null

/** Each record of a run in which one starts where the last ends. */
export function* records<Item extends ByteRange>(
  range: ByteRange,
  recordAt: RecordReader<Item>,
  control: Control = unsupervised,
): Generator<Item> {
  const end = range.offset + range.length
  for (let offset = range.offset, count = 1; offset < end; count++) {
    if (count % progressInterval === 0) control.progress(offset, end)
    const record = recordAt(offset)
    if (!record) return
    yield record
    offset += record.length
  }
}

/**
 * Such a run as fields. It is walked once, and at most 65,536 offsets are kept however long it is: a page is found
 * by walking on from the nearest. `end` is where the run stopped.
 */
export function recordList<Item extends ByteRange>(
  range: ByteRange,
  recordAt: RecordReader<Item>,
  fieldOf: (record: Item, index: number) => Field,
  control?: Control,
): FieldList & { end: number } {
  let checkpoints: number[] = []
  let stride = 1
  let count = 0
  let end = range.offset
  for (const { offset, length } of records(range, recordAt, control)) {
    if (count++ % stride === 0 && checkpoints.push(offset) > checkpointLimit) {
      checkpoints = checkpoints.filter((_, index) => index % 2 === 0)
      stride *= 2
    }
    end = offset + length
  }

  function* from(checkpoint: number): Generator<[index: number, record: Item]> {
    let index = checkpoint * stride
    const offset = checkpoints[checkpoint]
    for (const record of records({ offset, length: end - offset }, recordAt)) yield [index++, record]
  }

  return {
    count,
    end,
    slice(start, stop) {
      const fields: Field[] = []
      if (start >= stop) return fields
      for (const [index, record] of from(Math.floor(start / stride))) {
        if (index >= start) fields.push(fieldOf(record, index))
        if (index + 1 === stop) break
      }
      return fields
    },
    touching: ascending((offset) => {
      const checkpoint = lastAtOrBefore(checkpoints.length, (index) => checkpoints[index], offset)
      if (checkpoint < 0 || stride === 1) return checkpoint
      for (const [index, record] of from(checkpoint)) if (offset < record.offset + record.length) return index
      return count - 1
    }),
  }
}
