import { patternLimit } from '@shared/bridge/operations'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'

/** A fill pattern or a key, as typed. */
export interface PatternEntry {
  text: string
  form: 'hex' | 'text'
}

function hexPattern(text: string): Uint8Array {
  const groups = text.split(/[\s,:]+|0x|\\x/i).filter(Boolean)
  const digits = groups.map((group) => {
    const stray = /[^\da-f]/iu.exec(group)?.[0]
    if (stray) throw new UserError(`"${stray}" is not a hex digit.`)
    if (group.length > 1 && group.length % 2 === 1) throw new UserError('Each byte takes two hex digits.')
    return group.padStart(2, '0')
  })
  return Uint8Array.from(digits.join('').match(/../g) ?? [], (pair) => parseInt(pair, 16))
}

export function parsePattern({ text, form }: PatternEntry): Uint8Array {
  const bytes = form === 'hex' ? hexPattern(text) : new TextEncoder().encode(text)
  if (bytes.length === 0) throw new UserError('Enter at least one byte.')
  if (bytes.length > patternLimit) throw new UserError(`Enter at most ${formatSize(patternLimit)}.`)
  return bytes
}
