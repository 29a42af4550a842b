import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import { maxInteger } from '../chunk'

export const integerTypes = {
  u8: { size: 1, min: 0, max: 0xff },
  u16: { size: 2, min: 0, max: 0xffff },
  u32: { size: 4, min: 0, max: maxInteger },
  i32: { size: 4, min: -maxInteger, max: maxInteger },
}

export type IntegerType = keyof typeof integerTypes

export interface IntegerRule {
  min?: number
  max?: number
  /** The only values allowed, and what they mean. */
  names?: Record<number, string>
  meaning?: (value: number) => string | undefined
}

export const either = (items: (string | number)[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : String(items[0])

/** What is allowed, if `value` is not. */
export function expectation(value: number, type: IntegerType, rule: IntegerRule): string | null {
  const { names, min = integerTypes[type].min, max = integerTypes[type].max } = rule
  if (names)
    return value in names ? null : either(Object.entries(names).map(([key, name]) => `${key} (${name})`))
  if (value >= min && value <= max) return null
  return min === max ? String(min) : `from ${formatCount(min)} to ${formatCount(max)}`
}

/** Takes a decimal or 0x number, or the name of a value. */
export function encodeInteger(name: string, text: string, type: IntegerType, rule: IntegerRule): Buffer {
  const typed = text.trim().toLowerCase()
  const named = Object.entries(rule.names ?? {}).find(([, label]) => label.toLowerCase() === typed)?.[0]
  const value = Number(named ?? (/^(-?\d+|0x[\da-f]+)$/.test(typed) ? typed : NaN))
  const expected = expectation(value, type, rule)
  if (expected) throw new UserError(`${name} must be ${rule.names ? '' : 'a whole number '}${expected}.`)
  const bytes = Buffer.allocUnsafe(4)
  bytes.writeInt32BE(value)
  return bytes.subarray(4 - integerTypes[type].size)
}
