import { printable } from './display'
import { UserError } from './errors'
import type { Column, Condition } from './table'
import { parseFloatText, parseInteger } from './values/number-text'
import type { NumberValue } from './values/numbers'

export const filterLimit = 1024

/** A whole number keeps every digit. Null if the text is no number. */
export function numberIn(text: string): NumberValue | null {
  try {
    return parseInteger(text)
  } catch {
    try {
      return parseFloatText(text, (value) => value, '')
    } catch {
      return null
    }
  }
}

/** Within quotes, a quote is written twice. */
export const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`

function unquoted(text: string): Pick<Condition, 'operand' | 'isQuoted'> {
  const inner = /^"((?:[^"]|"")*)"$/.exec(text)?.[1]
  return { operand: inner?.replaceAll('""', '"') ?? text, isQuoted: inner !== undefined }
}

/** The end of a dotted name is enough, in any case, while only one column has it. */
function columnCalled(typed: string, columns: Column[]): Column {
  const lower = typed.toLowerCase()
  const tests = [
    (name: string): boolean => name === typed,
    (name: string): boolean => name.toLowerCase() === lower,
    (name: string): boolean => name.toLowerCase().endsWith(`.${lower}`),
  ]
  const found = tests.map((test) => columns.filter(({ name }) => test(name))).find(({ length }) => length > 0)
  if (!found)
    throw new UserError(`No column is named ${quoted(typed)}. To find this as text, put it in quotes.`)
  if (found.length === 1) return found[0]
  throw new UserError(`${quoted(typed)} could be ${printable(found[0].name)} or ${printable(found[1].name)}.`)
}

/** `bare` is `clause` with all that is quoted blanked out. */
function conditionOf(clause: string, bare: string, columns: Column[]): Condition {
  const sign = /[<>!=]=|[<>=~]/.exec(bare)
  if (!sign) return { comparison: '~', ...unquoted(clause.trim()) }
  const comparison = (sign[0] === '==' ? '=' : sign[0]) as Condition['comparison']
  const end = sign.index + sign[0].length
  const [left, right] = [clause.slice(0, sign.index).trim(), clause.slice(end).trim()]
  if (!left || !right) throw new UserError(`Put a column before ${sign[0]}, and a value after it.`)
  if (/[<>=~]/.test(bare.slice(end)))
    throw new UserError('Join comparisons with "and", and put text that holds < > = or ~ in quotes.')
  const column = columnCalled(unquoted(left).operand, columns)
  const value = unquoted(right)
  // Numbers and text have no order between them, so this would match nothing without a word.
  if (/^[<>]/.test(comparison) && !value.isQuoted && column.isNumeric === (numberIn(right) === null))
    throw new UserError(
      column.isNumeric
        ? `${printable(column.name)} holds numbers, and ${quoted(right)} is not one.`
        : `${printable(column.name)} holds text. To compare it with text, write ${quoted(right)}.`,
    )
  return { column: column.name, comparison, ...value }
}

/** Reads such as `len > 100 and type = IDAT and some text`. Throws a UserError that says what to change. */
export function parseFilter(text: string, columns: Column[]): Condition[] {
  if (text.length > filterLimit) throw new UserError(`A filter takes at most ${filterLimit} characters.`)
  const bare = text.replace(/"[^"]*"/g, (part) => '_'.repeat(part.length))
  if (bare.includes('"')) throw new UserError('A quote is not closed.')
  if (/\sor\s|\|\|/i.test(bare))
    throw new UserError('Conditions can be joined with "and" only. To find "or" as text, put it in quotes.')
  const conditions: Condition[] = []
  let start = 0
  for (const { index, 0: joint } of bare.matchAll(/\sand(?=\s|$)|&&|$/gi)) {
    const clause = text.slice(start, index)
    if (clause.trim()) conditions.push(conditionOf(clause, bare.slice(start, index), columns))
    start = index + joint.length
  }
  return conditions
}
