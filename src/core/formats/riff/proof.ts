import type { Fix } from '@shared/structure'
import type { Patch } from '../../bytes/patches'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'

/** The ways in which a copy as text changes single bytes: to 7 bits, or to "?" where Windows-1252 has a gap. */
const conversions = [
  (byte: number): number => byte & 0x7f,
  (byte: number): number => ([0x81, 0x8d, 0x8f, 0x90, 0x9d].includes(byte) ? 0x3f : byte),
]
/** With fewer different bytes than this, it means nothing that some are absent. */
const variety = 64

/**
 * A fix that the other fields prove. No checksum covers the samples, so it is only a guess if all of the file seems to
 * have been changed in the way that this field was.
 */
export function provedFix(d: Decoder, label: string, patch: Patch, note: string): Fix {
  const stored = d.reader.bytes(patch.offset, patch.length)
  const values = [...new Set(d.reader.bytes(0, 64 * 1024))]
  const isConverted = conversions.some(
    (convert) => stored.equals(patch.bytes.map(convert)) && values.every((byte) => convert(byte) === byte),
  )
  if (!isConverted || values.length < variety) return patchFix(label, [patch], { kind: 'proved', note })
  const doubt = 'The file seems to have been copied as text, which changed its data in the same way.'
  return patchFix(label, [patch], { kind: 'guess', note: doubt })
}
