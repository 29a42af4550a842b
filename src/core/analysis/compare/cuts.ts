import { readBytes, type ByteSource } from '../../bytes/byte-source'
import type { Places } from './byte-pair'

const shortestPart = 16 << 20
const probeLength = 16 * 1024
const tries = 8

/** Where in B the bytes at `offset` in A surely lie, if that is in step with the files' start or with their end. */
async function counterpartOf(a: ByteSource, b: ByteSource, offset: number): Promise<number | null> {
  const probe = await readBytes(a, offset, probeLength)
  // Bytes that repeat themselves would fit in many places.
  if (probe.includes(probe.subarray(0, 64), 1)) return null
  const fitting: number[] = []
  for (const candidate of new Set([offset, offset + b.size - a.size]))
    if (candidate >= 0 && probe.equals(await readBytes(b, candidate, probeLength))) fitting.push(candidate)
  return fitting.length === 1 ? fitting[0] : null
}

/** The edges of up to `wanted` parts that can be compared apart, from the start of both files to their end. */
export async function findCuts(a: ByteSource, b: ByteSource, wanted: number): Promise<Places[]> {
  const cuts = [{ a: 0, b: 0 }]
  const partCount = Math.min(wanted, Math.floor(a.size / shortestPart))
  for (let part = 1; part < partCount; part++) {
    for (let attempt = 0; attempt < tries; attempt++) {
      const offset = Math.floor((a.size / partCount) * (part + attempt / (8 * tries)))
      const counterpart = await counterpartOf(a, b, offset)
      if (counterpart === null || counterpart < cuts[cuts.length - 1].b + probeLength) continue
      // In the middle of the equal bytes, so that no difference touches a cut.
      cuts.push({ a: offset + probeLength / 2, b: counterpart + probeLength / 2 })
      break
    }
  }
  return [...cuts, { a: a.size, b: b.size }]
}
