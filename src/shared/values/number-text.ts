import { UserError } from '../errors'

/** Takes the minus sign of typeset text, and digits grouped by `_` or spaces. */
const tidy = (text: string): string =>
  text
    .trim()
    .replaceAll('−', '-')
    .replace(/(?<=[\da-f])[_\s](?=[\da-f])/gi, '')

/** Reads decimal, `0x`, `0o` or `0b` with an optional sign, exactly. Commas may group decimal thousands. */
export function parseInteger(text: string): bigint {
  const match = /^([+-]?)(0x[\da-f]+|0o[0-7]+|0b[01]+|\d+|[1-9]\d{0,2}(?:,\d{3})+)$/i.exec(tidy(text))
  if (!match) throw new UserError('Enter a whole number, such as 42, -7, 0x2A or 0b101.')
  const magnitude = BigInt(match[2].replaceAll(',', ''))
  return match[1] === '-' ? -magnitude : magnitude
}

/** Digits too large for `narrow`'s type are refused: infinity is written only when it is asked for by name. */
export function parseFloatText(text: string, narrow: (value: number) => number, largest: string): number {
  const tidied = tidy(text)
  if (/^[+-]?nan$/i.test(tidied)) return NaN
  if (/^[+-]?(inf|infinity|∞)$/i.test(tidied)) return tidied.startsWith('-') ? -Infinity : Infinity
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(tidied))
    throw new UserError('Enter a number with a point for decimals, such as 1.5, -2e-3, NaN or Infinity.')
  const value = narrow(Number(tidied))
  if (!Number.isFinite(value)) throw new UserError(`Out of range: enter -${largest} to ${largest}.`)
  if (value === 0 && /^[^e]*[1-9]/i.test(tidied))
    throw new UserError('Out of range: this is so small that it would be stored as 0.')
  return value
}
