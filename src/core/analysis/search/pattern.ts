import { longestMatch, type SearchQuery } from '@shared/analysis/queries'
import { exactPattern, parseHexPattern, type Pattern } from '@shared/byte-pattern'
import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { numberTypes } from '@shared/values/numbers'

export type PatternQuery = Exclude<SearchQuery, { kind: 'regex' }>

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
