import { hexBytes } from '@shared/display'

export const pngSignature = Buffer.from('89504e470d0a1a0a', 'hex')

export interface Signature {
  length: number
  /** What happened to it, as the end of a sentence. Absent if it is intact. */
  damage?: string
  /** Whether the cause will have changed other bytes of the file too. */
  spreads?: boolean
}

const lineEnds = (how: string): string => `line-end conversion (${how}), as in a text-mode transfer`

const knownDamage: Record<string, string> = {
  '89504e470a1a0a': lineEnds('CR LF to LF'),
  '89504e470a0a1a0a': lineEnds('CR to LF'),
  '89504e470d0d1a0d': lineEnds('LF to CR'),
  '89504e470d1a0d': lineEnds('CR LF to CR'),
  '89504e470d0a1a0d0a': lineEnds('LF to CR LF'),
  '89504e470d0d0a1a0d0a': lineEnds('LF to CR LF'),
  '89504e470d0a0d0a1a0d0a': lineEnds('CR and LF to CR LF'),
  '09504e470d0a1a0a': 'a stripped high bit, as in a 7-bit transfer',
  c289504e470d0a1a0a: 'conversion from Latin-1 to UTF-8',
  e280b0504e470d0a1a0a: 'conversion from Windows-1252 to UTF-8',
  efbfbd504e470d0a1a0a: 'decoding as UTF-8 text, which replaced bytes with U+FFFD',
  '3f504e470d0a1a0a': 'decoding as ASCII text, which replaced bytes with "?"',
}

const longestSignature = 12
const headerChunkSize = 25

/** The signature that `head` starts with, intact or damaged, or null if nothing says PNG. */
export function readSignature(head: Buffer): Signature | null {
  if (pngSignature.equals(head.subarray(0, 8))) return { length: 8 }
  const hex = head.toString('hex', 0, longestSignature)
  const known = Object.keys(knownDamage).find((start) => hex.startsWith(start))
  if (known) return { length: known.length / 2, damage: `shows ${knownDamage[known]}`, spreads: true }

  // Any other damage is believed only if the header chunk follows.
  const length = head.subarray(0, longestSignature + 8).indexOf('\0\0\0\rIHDR', 0, 'latin1')
  if (length < 0 || head.length <= length + headerChunkSize) return null
  const found = head.subarray(0, length)
  if (found.includes(pngSignature)) return null
  if (length === 0) return { length, damage: 'is missing' }
  return {
    length,
    damage: `${length < 8 ? 'has lost bytes' : 'was overwritten'}: it reads ${hexBytes(found)}`,
  }
}
