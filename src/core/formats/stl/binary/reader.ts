import { chunksSync, type ByteSource } from '../../../bytes/byte-source'
import type { Control } from '../../../jobs/job'
import { batchCapacity, floatsPerTriangle, TriangleBatch } from '../triangle'
import { attributeAt, recordSize, recordsStart, type BinaryLayout } from './records'

export function* readBinary(
  source: ByteSource,
  layout: BinaryLayout,
  control: Control,
): Generator<TriangleBatch> {
  const batch = new TriangleBatch()
  const range = { offset: recordsStart, length: layout.triangles * recordSize }
  for (const { bytes, offset } of chunksSync(source, range, batchCapacity * recordSize)) {
    control.progress(offset, source.size)
    batch.first += batch.count
    batch.count = bytes.length / recordSize
    unpack(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset, batch)
    yield batch
  }
}

/** Every other record's floats are unaligned, so no typed array can lie over them. */
function unpack(view: DataView, offset: number, { count, bits, attributes, offsets }: TriangleBatch): void {
  for (let index = 0; index < count; index++) {
    const from = index * recordSize
    const to = index * floatsPerTriangle
    for (let float = 0; float < floatsPerTriangle; float++)
      bits[to + float] = view.getInt32(from + 4 * float, true)
    attributes[index] = view.getUint16(from + attributeAt, true)
    offsets[index] = offset + from
  }
}
