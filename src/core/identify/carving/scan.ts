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
  // Signatures share eight bits, which lets more places through to the full comparison. That is least if those that
  // start alike share one, and those of two bytes, which any third byte may follow, have their own.
  const openings = [...new Set(kinds.map(({ signature }) => signature.slice(0, 3)))].sort()
  const anyByte = Array.from({ length: 16 }, (_, half) => 0x11 * half)
  for (const [index, opening] of openings.entries()) {
    const bit = opening.length < 3 ? 128 : 1 << Math.floor((7 * index) / openings.length)
    for (let position = 0; position < 3; position++) {
      for (const byte of position < opening.length ? [opening.charCodeAt(position)] : anyByte) {
        tables[32 * position + (byte & 15)] |= bit
        tables[32 * position + 16 + (byte >> 4)] |= bit
      }
    }
  }
  const byOpening = new Array<Kind[] | undefined>(65_536).fill(undefined)
  for (const kind of kinds)
    (byOpening[256 * kind.signature.charCodeAt(0) + kind.signature.charCodeAt(1)] ??= []).push(kind)
  for (let offset = 0; offset < source.size; offset += capacity) {
    control.progress(offset, source.size)
    const bytes = input.subarray(0, source.readSync(input, offset))
    for (const at of hits.subarray(0, kernel.scan(Math.min(capacity, bytes.length)))) {
      const candidates = byOpening[256 * bytes[at] + bytes[at + 1]]
      if (!candidates) continue
      for (const kind of candidates)
        if (hasSignature(bytes, kind.signature, at) && kind.isPlausible?.(bytes, at) !== false)
          yield { kind, offset: offset + at }
    }
  }
}
