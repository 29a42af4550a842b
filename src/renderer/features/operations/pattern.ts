import { patternLimit } from '@shared/bridge/operations'
import { parseHexBytes } from '@shared/byte-pattern'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'

/** A fill pattern or a key, as typed. */
export interface PatternEntry {
  text: string
  form: 'hex' | 'text'
}

export function parsePattern({ text, form }: PatternEntry): Uint8Array {
  const bytes = form === 'hex' ? parseHexBytes(text) : new TextEncoder().encode(text)
  if (bytes.length === 0) throw new UserError('Enter at least one byte.')
  if (bytes.length > patternLimit) throw new UserError(`Enter at most ${formatSize(patternLimit)}.`)
  return bytes
}
