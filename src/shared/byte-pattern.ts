import { printable } from './display'
import { UserError } from './errors'

/** A byte fits where `byte & mask` equals its value. */
export interface Pattern {
  values: Uint8Array
  masks: Uint8Array
  /** Characters whose masks let more through than their few spellings. */
  choices: { position: number; spellings: Uint8Array[] }[]
}

export const exactPattern = (values: Uint8Array): Pattern => ({
  values,
  masks: new Uint8Array(values.length).fill(0xff),
  choices: [],
})

/**
 * The one grammar of typed hex: pairs of digits, which spaces, commas, colons, dashes, 0x and \x may part. A digit
 * that stands alone is a byte, as in `0xF`, unless there is a dash: `-1` and `0-9` would be taken for something else.
 */
function typedDigits(text: string, strayPattern: RegExp, advice = ''): string {
  const takesLoneDigits = !text.includes('-')
  const groups = text.split(/[\s,:-]+|0x|\\x/i).map((group) => {
    const stray = strayPattern.exec(group)?.[0]
    if (stray) throw new UserError(`"${printable(stray)}" is not a hex digit.${advice}`)
    if (group.length % 2 === 0) return group
    if (group.length === 1 && group !== '?' && takesLoneDigits) return `0${group}`
    throw new UserError(
      `"${group.slice(0, 24)}" has an odd number of digits. Each byte takes two hex digits.`,
    )
  })
  return groups.join('')
}

const bytesOf = (digits: string): Uint8Array =>
  Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16))

export const parseHexBytes = (text: string): Uint8Array => bytesOf(typedDigits(text, /[^\da-f]/iu))

/** Typed hex in which `?` stands for any digit. */
export function parseHexPattern(text: string): Pattern {
  const digits = typedDigits(text, /[^\da-f?]/iu, ' Write bytes like 89 50 ?? 4?, with ? for any digit.')
  return {
    values: bytesOf(digits.replaceAll('?', '0')),
    masks: bytesOf(digits.replace(/[^?]/g, 'f').replaceAll('?', '0')),
    choices: [],
  }
}
