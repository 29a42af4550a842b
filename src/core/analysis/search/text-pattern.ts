import type { SearchQuery } from '@shared/analysis/queries'
import { exactPattern, type Pattern } from '@shared/byte-pattern'
import { encodingLabel } from '@shared/encodings'
import { UserError } from '@shared/errors'
import { encodeText } from '../../text/iconv'

/** Letters with a third form, which no round trip through upper and lower case reaches. */
const thirdForms: Record<string, string> = { σ: 'ς', μ: 'µ', ǆ: 'ǅ', ǉ: 'ǈ', ǌ: 'ǋ', ǳ: 'ǲ' }

function caseForms(character: string): string[] {
  const upper = character.toUpperCase()
  const lower = upper.toLowerCase()
  // ß has no one-letter capital, and Unicode folds the dotless ı to no other letter.
  if ([...upper].length > 1 || character === 'ı') return [character]
  const forms = new Set([character, upper, lower, thirdForms[lower] ?? character])
  return [...forms].filter((form) => [...form].length === 1)
}

/** A character's bytes, then those of its other cases that are as long, so that all matches have one length. */
function spellingsOf(character: string, encoding: string): Buffer[] {
  const own = encodeText(character, encoding)
  const others = caseForms(character)
    .slice(1)
    .flatMap((form) => {
      try {
        return [encodeText(form, encoding)]
      } catch {
        return []
      }
    })
  return [own, ...others.filter(({ length }) => length === own.length)]
}

const bitCount = (byte: number): number => byte.toString(2).replaceAll('0', '').length

export function textPattern({ text, encoding, ignoreCase }: SearchQuery & { kind: 'text' }): Pattern {
  const pattern = exactPattern(encodeText(text, encoding))
  if (!ignoreCase) return pattern
  const characters = [...text].map((character) => spellingsOf(character, encoding))
  if (!Buffer.concat(characters.map(([own]) => own)).equals(pattern.values))
    throw new UserError(`Case cannot be ignored in ${encodingLabel(encoding)}, where letters share bytes.`)
  let position = 0
  for (const spellings of characters) {
    let freeBits = 0
    for (const [index, byte] of spellings[0].entries()) {
      const varying = spellings.reduce((bits, spelling) => bits | (spelling[index] ^ byte), 0)
      pattern.masks[position + index] = ~varying
      pattern.values[position + index] = byte & ~varying
      freeBits += bitCount(varying)
    }
    if (freeBits > 1) pattern.choices.push({ position, spellings })
    position += spellings[0].length
  }
  return pattern
}
