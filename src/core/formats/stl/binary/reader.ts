import type { ByteSource } from '../../../bytes/byte-source'
import type { Control } from '../../../jobs/job'
import { batchCapacity, TriangleBatch } from '../batch'
import { recordOffset, recordSize, type BinaryLayout } from './records'

export function* readBinary(
  source: ByteSource,
  { triangles }: BinaryLayout,
  control: Control,
): Generator<TriangleBatch> {
  const batch = new TriangleBatch()
  for (; batch.first < triangles; batch.first += batch.count) {
    const offset = recordOffset(batch.first)
    control.progress(offset, source.size)
    batch.count = Math.min(batchCapacity, triangles - batch.first)
    source.readSync(batch.view(Uint8Array, 'records', batch.count * recordSize), offset)
    batch.kernel.unpack(batch.count, offset)
    yield batch
  }
}
