import { hexDigits } from '@shared/display'
import type { Probe } from '../../structure/format'
import { unknownMime, type Claim } from './catalogue'
import { probeSize } from '../../structure/probe'

function histogram(...parts: Buffer[]): Uint32Array {
  const counts = new Uint32Array(256)
  for (const part of parts) for (let index = 0; index < part.length; index++) counts[part[index]]++
  return counts
}

const sum = (counts: Uint32Array): number => counts.reduce((total, count) => total + count, 0)

function entropyOf(counts: Uint32Array): number {
  const total = sum(counts)
  let bits = 0
  for (const count of counts) if (count > 0) bits -= (count / total) * Math.log2(count / total)
  return bits
}

/** Whether the first bytes show nothing of a header: no word, no zero field and hardly a repeat. */
export function opensAtRandom(head: Buffer): boolean {
  const opening = head.subarray(0, 48)
  return (
    opening.length === 48 &&
    new Set(opening).size >= 38 &&
    !/^.?[\w ]{4}|\0\0/s.test(opening.toString('latin1'))
  )
}

/** Whether a long head is zeros but for a few words. Every real header also has a number in it. */
export const isBlankButForText = (head: Buffer): boolean =>
  head.length === probeSize && /^[\t\n\r -~]{0,256}$/.test(head.toString('latin1').replace(/\0+/g, ''))

/** Whether all that the probe holds is one byte value. */
export const isFilled = ({ head, tail }: Probe): boolean =>
  [head, tail].every((part) => part[0] === head[0] && part.subarray(1).equals(part.subarray(0, -1)))

/** Whether an identity came from `describeUnknown`, and not from a detector that knew no MIME type. */
export const isUnknown = ({ name, mime }: Pick<Claim, 'name' | 'mime'>): boolean =>
  mime === unknownMime && /^(Zeros|Fill of|Mostly zeros|Text-like|Compressed or|Unknown)/.test(name)

/** Says what can be said of data in no known format. */
export function describeUnknown({ head, tail, size }: Probe): Claim {
  const counts = size > head.length ? histogram(head, tail) : histogram(head)
  const total = sum(counts)
  const ends = size > total ? ' at both ends' : ''
  const where = size > total ? ' in the first and last 64 KiB' : ''
  const percent = (count: number): string => `${Math.floor((100 * count) / total)}%`
  const claim = (name: string, evidence: string): Claim => ({
    name,
    mime: unknownMime,
    extension: null,
    evidence,
  })

  if (counts[0] === total) return claim(`Zeros${ends}`, `Every byte${where} is zero`)
  if (counts[head[0]] === total && total > 1) {
    const byte = `0x${hexDigits(head[0], 2)}`
    return claim(`Fill of ${byte}${ends}`, `Every byte${where} is ${byte}`)
  }
  if (counts[0] > total * 0.9)
    return claim('Mostly zeros', `${percent(counts[0])} of the bytes${where} are zero`)
  const printable = sum(counts.subarray(0x20, 0x7f)) + counts[9] + counts[10] + counts[13]
  if (printable > total * 0.75)
    return claim(
      'Text-like data',
      `${percent(printable)} of the bytes${where} are printable, among binary ones`,
    )
  const entropy = entropyOf(counts)
  const evidence = `No known signature, and ${entropy.toFixed(2)} bits of entropy a byte${where}`
  // A short random sample falls short of 8 bits by about 184 / n.
  const random = total >= 128 && entropy > 7.85 - 220 / total
  return claim(random ? 'Compressed or encrypted data' : 'Unknown binary data', evidence)
}
