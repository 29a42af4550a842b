import { longestMatch, type SearchQuery } from '@shared/analysis/queries'
import { formatCount, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { numberTypes } from '@shared/values/numbers'

/** A byte fits where `byte & mask` equals its value. */
export interface Pattern {
  values: Uint8Array
  masks: Uint8Array
  /** Characters whose masks let more through than their few spellings. */
  choices: { position: number; spellings: Uint8Array[] }[]
}

export type PatternQuery = Exclude<SearchQuery, { kind: 'regex' }>

export const exactPattern = (values: Uint8Array): Pattern => ({
  values,
  masks: new Uint8Array(values.length).fill(0xff),
  choices: [],
})

/** Reads pairs of hex digits, where `?` stands for any digit. Spaces, commas, colons, dashes, 0x and \x may part them. */
export function parseHexPattern(text: string): Pattern {
  const groups = text.split(/[\s,:-]+|\\x|\b0x/i).filter(Boolean)
  for (const group of groups) {
    const stray = /[^\da-f?]/iu.exec(group)?.[0]
    if (stray)
      throw new UserError(
        `"${printable(stray)}" is not a hex digit. Write bytes like 89 50 ?? 4?, with ? for any digit.`,
      )
    if (group.length % 2 === 1)
      throw new UserError(`"${group.slice(0, 24)}" has an odd number of digits. Each byte needs two.`)
  }
  const digits = groups.join('')
  return {
    values: Buffer.from(digits.replaceAll('?', '0'), 'hex'),
    masks: Buffer.from(digits.replace(/[^?]/g, 'f').replaceAll('?', '0'), 'hex'),
    choices: [],
  }
}

/** The pattern that a text stands for, which may be empty or all wildcards, as a replacement may. */
export async function parsePattern(query: PatternQuery): Promise<Pattern> {
  if (query.kind === 'hex') return parseHexPattern(query.text)
  if (query.kind === 'number')
    return exactPattern(numberTypes[query.type].encode(query.text, query.byteOrder === 'little'))
  const { textPattern } = await import('./text-pattern')
  return textPattern(query)
}

export async function searchPattern(query: PatternQuery): Promise<Pattern> {
  const pattern = await parsePattern(query)
  const { length } = pattern.values
  if (length === 0) throw new UserError('There is nothing to find: the pattern is empty.')
  if (length > longestMatch)
    throw new UserError(
      `The pattern is ${formatCount(length)} bytes long. The limit is ${formatCount(longestMatch)}.`,
    )
  if (pattern.masks.every((mask) => mask === 0))
    throw new UserError('The pattern is all wildcards. Give at least one digit.')
  return pattern
}
