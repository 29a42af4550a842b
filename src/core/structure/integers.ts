import { formatCount } from '@shared/display'
import { UserError } from '@shared/errors'
import type { BitRange } from '@shared/structure'
import { parseInteger } from '@shared/values/number-text'
import { integerBytes, type ByteOrder, type NumberValue } from '@shared/values/numbers'
import type { Field } from './field-list'

/** How an integer is shown, and which values are allowed. An edit is held to the same rule. */
export interface IntegerRule {
  hex?: boolean
  /** What some values mean. A name may be typed in place of its number. */
  names?: Readonly<Record<number, string | undefined>>
  meaning?: (value: number) => string | undefined
  /** The meaning of a value that has no other. */
  unit?: string
  /** Only the values in `names` are allowed. */
  onlyNamed?: boolean
  min?: number
  max?: number
}

export interface IntegerType {
  bits: number
  signed?: boolean
}

/** A `meaning` that names the bits that are set. */
export function flags(names: Record<number, string>): (value: number) => string | undefined {
  const bits = Object.keys(names).map(Number)
  return (value) => {
    let text: string | undefined
    for (const bit of bits)
      if (Math.floor(value / bit) % 2) text = text ? `${text}, ${names[bit]}` : names[bit]
    return text
  }
}

export const either = (items: (string | number)[]): string =>
  items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : String(items[0])

/** A wide number is mostly leading zeros, so only those of up to 32 bits are padded. */
export const hexText = (value: NumberValue, bits = 32): string =>
  `0x${value
    .toString(16)
    .toUpperCase()
    .padStart(bits > 32 ? 1 : Math.ceil(bits / 4), '0')}`

export const breaks = (value: NumberValue, { onlyNamed, names, min, max }: IntegerRule): boolean =>
  onlyNamed ? names?.[Number(value)] === undefined : value < (min ?? value) || value > (max ?? value)

function boundsOf({ bits, signed }: IntegerType): [low: bigint, high: bigint] {
  const count = 1n << BigInt(bits)
  return signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n]
}

/** The allowed values, as the end of a sentence. */
export function allowedText(type: IntegerType, rule: IntegerRule): string {
  if (rule.onlyNamed) return either(Object.entries(rule.names ?? {}).map(([key, name]) => `${key} (${name})`))
  const [low, high] = boundsOf(type)
  const { min = low, max = high } = rule
  return min === max ? String(min) : `from ${formatCount(min)} to ${formatCount(max)}`
}

export function integerFacts(
  value: NumberValue,
  bits: number,
  rule: IntegerRule,
): Required<Pick<Field, 'value' | 'raw'>> & Pick<Field, 'meaning'> {
  const meaning = breaks(value, rule)
    ? 'not allowed'
    : (rule.names?.[Number(value)] ?? rule.meaning?.(Number(value)) ?? rule.unit)
  return { value: rule.hex && value >= 0 ? hexText(value, bits) : String(value), raw: value, meaning }
}

/** Reads what was typed for a field: a number as the Values panel takes it, or the name of a value. */
export function typedInteger(name: string, text: string, type: IntegerType, rule: IntegerRule = {}): bigint {
  const refusal = new UserError(
    `${name} must be ${rule.onlyNamed ? '' : 'a whole number '}${allowedText(type, rule)}.`,
  )
  let value: bigint
  try {
    value = parseInteger(text)
  } catch {
    const typed = text.trim().toLowerCase()
    const named = Object.entries(rule.names ?? {}).find(([, label]) => label?.toLowerCase() === typed)
    if (!named) throw refusal
    value = BigInt(named[0])
  }
  const [low, high] = boundsOf(type)
  if (value < low || value > high || breaks(value, rule)) throw refusal
  return value
}

export const encodeInteger = (value: NumberValue, size: number, order: ByteOrder): Uint8Array =>
  integerBytes(BigInt(value), size, order === 'little')

export function exactInteger(bytes: Uint8Array, order: ByteOrder): bigint {
  const join = (value: bigint, byte: number): bigint => (value << 8n) | BigInt(byte)
  return order === 'little' ? bytes.reduceRight(join, 0n) : bytes.reduce(join, 0n)
}

/** `bytes`, with another value in some of their bits. */
export function withBits(
  bytes: Uint8Array,
  order: ByteOrder,
  { shift, count }: BitRange,
  value: bigint,
): Uint8Array {
  const mask = ((1n << BigInt(count)) - 1n) << BigInt(shift)
  return encodeInteger((exactInteger(bytes, order) & ~mask) | (value << BigInt(shift)), bytes.length, order)
}

/** Whether the XOR of two 32-bit values shows that they differ in exactly one byte. */
export const isOneByte = (difference: number): boolean =>
  [0, 8, 16, 24].filter((shift) => (difference >>> shift) & 255).length === 1
