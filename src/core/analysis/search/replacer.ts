import type { Hit, Replacement, SearchQuery } from '@shared/analysis/queries'
import { parseHexPattern, type Pattern } from '@shared/byte-pattern'
import { formatOffset, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import type { SourceWindow } from '../source-window'
import { parsePattern } from './pattern'
import { expectByteCharacters, type RegexHit } from './regex-scanner'

/** The bytes that take a match's place. They are valid until the next call. */
type Replacer = (hit: Hit) => Uint8Array

/** A wildcard keeps the bits that the match has at the same position. */
function patternReplacer({ values, masks }: Pattern, window: SourceWindow): Replacer {
  const keptLength = masks.findLastIndex((mask) => mask !== 0xff) + 1
  const bytes = Uint8Array.from(values)
  return ({ offset, length }) => {
    if (keptLength > length) {
      throw new UserError(
        `The replacement's wildcard in byte ${keptLength} has nothing to keep: the match at ${formatOffset(offset)} is ${plural(length, 'byte')} long.`,
      )
    }
    for (let index = 0, at = offset - window.start; index < keptLength; index++, at++)
      bytes[index] = values[index] | (window.buffer[at] & ~masks[index])
    return bytes
  }
}

const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', 0: '\0', '\\': '\\' }

function templatePart(token: string): (match: RegExpExecArray) => string {
  if (token === '$&') return (match) => match[0]
  const group = /^\$(?:(\d+)|<(\w+)>)$/.exec(token)
  if (group) {
    return (match) => {
      const groups: object = group[2] ? (match.groups ?? {}) : match
      const name = group[2] ?? Number(group[1])
      if (!(name in groups)) throw new UserError(`The replacement uses ${token}, but there is no such group.`)
      return Reflect.get(groups, name) ?? ''
    }
  }
  const text = token.startsWith('\\') ? unescaped(token) : token === '$$' ? '$' : token
  return () => text
}

function unescaped(token: string): string {
  const text = token.length === 4 ? String.fromCharCode(parseInt(token.slice(2), 16)) : escapes[token[1]]
  if (text === undefined)
    throw new UserError(
      `The replacement has an unknown escape, ${token}. Use \\xHH, \\n, \\r, \\t, \\0 or \\\\.`,
    )
  return text
}

function templateReplacer(template: string): Replacer {
  expectByteCharacters(template)
  const tokens = template.match(/\$(?:[$&]|\d\d?|<\w+>)?|\\(?:x[\dA-Fa-f]{2}|.)?|[^$\\]+/gs) ?? []
  const parts = tokens.map(templatePart)
  return (hit) => Buffer.from(parts.map((part) => part((hit as RegexHit).match)).join(''), 'latin1')
}

export async function makeReplacer(
  query: SearchQuery,
  { text, isHex }: Replacement,
  window: SourceWindow,
): Promise<Replacer> {
  if (isHex) return patternReplacer(parseHexPattern(text), window)
  if (query.kind === 'regex') return templateReplacer(text)
  const written = query.kind === 'text' ? { ...query, text, ignoreCase: false } : { ...query, text }
  return patternReplacer(await parsePattern(written), window)
}

/** Gives bytes that are filled up to a length, if the replacement asks for that. A space is in the query's encoding. */
export async function makePadder(
  query: SearchQuery,
  { pad }: Replacement,
): Promise<(bytes: Uint8Array, length: number) => Uint8Array> {
  if (!pad) return (bytes) => bytes
  const space =
    query.kind === 'text' ? (await parsePattern({ ...query, text: ' ' })).values : Buffer.from(' ')
  return (bytes, length) =>
    bytes.length < length
      ? Buffer.concat([bytes, Buffer.alloc(length - bytes.length, pad === 'spaces' ? space : 0)])
      : bytes
}
