import { hexBytes, printable } from '@shared/display'
import { Fault } from '../language/document'
import type { Attribute, Rule } from '../language/spec'
import type { Type } from '../language/types'
import type { Evaluate } from '../runtime/model'
import { bufferOf, LongText, Misfit, Span, type Value } from '../runtime/values'
import { compile, compileTest, type Scope } from './expressions'
import { comparison } from './operators'

const shownLength = 32

/** A value, for a message. */
function shown(value: Value, type: Type): string {
  if (value instanceof Span) return shown(value.read(0, shownLength + 1), type)
  if (value instanceof LongText) return shown(value.decode(value.span.read(0, 4 * shownLength + 4)), type)
  const more = (typeof value === 'string' || Buffer.isBuffer(value)) && value.length > shownLength ? '…' : ''
  if (Buffer.isBuffer(value)) return hexBytes(value.subarray(0, shownLength)) + more || 'empty'
  if (typeof value === 'string') return `"${printable(value.slice(0, shownLength))}${more}"`
  if (typeof value === 'object') return 'as it is'
  return (type.kind === 'enum' && type.spec.names[String(value)]) || String(value)
}

const operators = { eq: '==', 'any-of': '==', min: '>=', max: '<=' }
const demands = { eq: '', 'any-of': 'one of ', min: 'at least ', max: 'at most ' }

/** Gives what the value should have been, if it breaks the rule. */
function compileRule(rule: Rule, type: Type, scope: Scope): Evaluate<string | false> {
  if (rule.kind === 'in-enum') {
    if (type.kind !== 'enum') throw new Fault(rule.place, '"in-enum" needs the field to have an "enum".')
    return (r) => !type.spec.names[String(r.value)] && `be a member of ${type.spec.name}`
  }
  const { kind, operands, text } = rule
  if (kind === 'expr') {
    const holds = compileTest('"expr"', operands[0], scope)
    return (r) => !holds(r) && `satisfy ${text.replace(/\s+/g, ' ')}`
  }
  const options = operands.map((operand) => {
    const compiled = compile(operand, scope)
    return { ...compiled, holds: comparison(operators[kind], type, compiled.type, operand.place) }
  })
  return (r) =>
    !options.some(({ evaluate, holds }) => holds(r.value, evaluate(r), r)) &&
    `be ${demands[kind]}${options.map((option) => shown(option.evaluate(r), option.type)).join(', ')}`
}

/** `type` is that of one item, if the attribute repeats. */
export function compileRules(
  { rules, contents }: Attribute,
  type: Type,
  scope: Scope,
): Evaluate<void> | undefined {
  const checks = rules.map((rule) => compileRule(rule, type, { ...scope, item: type }))
  if (contents) checks.push((r) => !contents.equals(bufferOf(r.value)) && `be ${shown(contents, type)}`)
  if (checks.length === 0) return undefined
  return (r) => {
    for (const check of checks) {
      const demand = check(r)
      if (!demand) continue
      const isShown = type.kind !== 'struct' && type.kind !== 'any'
      throw new Misfit('invalid', `${isShown ? `is ${shown(r.value, type)}, but it ` : ''}should ${demand}`)
    }
  }
}
