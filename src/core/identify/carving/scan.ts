import type { ByteSource } from '../../bytes/byte-source'
import type { Control } from '../../jobs/job'
import { hasSignature } from '../../structure/probe'
import instantiate from './assembly/scan?assembly'

type Kernel = { scan(length: number): number } & Record<
  'capacity' | 'input' | 'tables' | 'hits',
  WebAssembly.Global
>

/** The kernel's input has this much room past its capacity, for a signature that straddles two reads. */
const overlap = 32

/** Every place where a signature of 3 to 32 bytes starts, in ascending order. */
export function* findSignatures<
  Kind extends { signature: string; isPlausible?(bytes: Uint8Array, at: number): boolean },
>(source: ByteSource, kinds: Kind[], control: Control): Generator<{ kind: Kind; offset: number }> {
  const kernel = instantiate<Kernel>()
  const { buffer } = kernel.memory
  const capacity: number = kernel.capacity.value
  const input = new Uint8Array(buffer, kernel.input.value, capacity + overlap)
  const hits = new Int32Array(buffer, kernel.hits.value, capacity)
  const tables = new Uint8Array(buffer, kernel.tables.value, 96)
  // Past eight, signatures share a bit, which only lets a few more places through to the full comparison.
  const bitOf = (index: number): number => 1 << (index % 8)
  for (const [index, { signature }] of kinds.entries()) {
    for (let position = 0; position < 3; position++) {
      const byte = signature.charCodeAt(position)
      tables[32 * position + (byte & 15)] |= bitOf(index)
      tables[32 * position + 16 + (byte >> 4)] |= bitOf(index)
    }
  }
  for (let offset = 0; offset < source.size; offset += capacity) {
    control.progress(offset, source.size)
    const bytes = input.subarray(0, source.readSync(input, offset))
    for (const hit of hits.subarray(0, kernel.scan(Math.min(capacity, bytes.length)))) {
      const at = hit >> 8
      for (let index = 0; index < kinds.length; index++) {
        const kind = kinds[index]
        if (
          hit & bitOf(index) &&
          hasSignature(bytes, kind.signature, at) &&
          kind.isPlausible?.(bytes, at) !== false
        )
          yield { kind, offset: offset + at }
      }
    }
  }
}
