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

/** Every place where a signature of 2 to 32 bytes starts, in ascending order. */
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
  const byOpening = new Array<Kind[] | undefined>(65_536).fill(undefined)
  for (const [index, kind] of kinds.entries()) {
    const { signature } = kind
    for (let position = 0; position < 3; position++) {
      const anyByte = Array.from({ length: 16 }, (_, nibble) => 0x11 * nibble)
      for (const byte of position < signature.length ? [signature.charCodeAt(position)] : anyByte) {
        tables[32 * position + (byte & 15)] |= 1 << (index % 8)
        tables[32 * position + 16 + (byte >> 4)] |= 1 << (index % 8)
      }
    }
    ;(byOpening[256 * signature.charCodeAt(0) + signature.charCodeAt(1)] ??= []).push(kind)
  }
  for (let offset = 0; offset < source.size; offset += capacity) {
    control.progress(offset, source.size)
    const bytes = input.subarray(0, source.readSync(input, offset))
    for (const hit of hits.subarray(0, kernel.scan(Math.min(capacity, bytes.length)))) {
      const at = hit >> 8
      const candidates = byOpening[256 * bytes[at] + bytes[at + 1]]
      if (!candidates) continue
      for (const kind of candidates)
        if (hasSignature(bytes, kind.signature, at) && kind.isPlausible?.(bytes, at) !== false)
          yield { kind, offset: offset + at }
    }
  }
}
