import { UserError } from '../errors'
import { float32Text, float64Text, narrowFloatText } from './float-text'
import { bfloat16, float16, type HalfFloat } from './half-floats'
import { parseFloatText, parseInteger } from './number-text'

export const byteOrders = ['little', 'big'] as const
export type ByteOrder = (typeof byteOrders)[number]

/** A 64-bit integer is a bigint, so that it stays exact. */
export type NumberValue = number | bigint

type Reader = (view: DataView, offset: number, littleEndian: boolean) => NumberValue

export interface NumberType {
  size: number
  kind: 'signed' | 'unsigned' | 'float'
  read: Reader
  /** The shortest text that `encode` turns back into the same value. */
  format(value: NumberValue): string
  /** Throws a UserError for text that is no number or is out of range. */
  encode(text: string, littleEndian: boolean): Uint8Array
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)

/** The low `size` bytes of `value`, in two's complement. */
export function integerBytes(value: bigint, size: number, littleEndian: boolean): Uint8Array {
  const bytes = Uint8Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn))
  return littleEndian ? bytes : bytes.reverse()
}

export function integerWithin(text: string, low: bigint, high: bigint): bigint {
  const value = parseInteger(text)
  if (value < low || value > high) throw new UserError(`Out of range: enter ${low} to ${high}.`)
  return value
}

function integer(kind: 'signed' | 'unsigned', size: number, read: Reader): NumberType {
  const count = 1n << BigInt(8 * size)
  const low = kind === 'signed' ? -count / 2n : 0n
  return {
    size,
    kind,
    read,
    format: String,
    encode: (text, littleEndian) =>
      integerBytes(integerWithin(text, low, low + count - 1n), size, littleEndian),
  }
}

interface FloatLayout {
  size: number
  largest: number
  read: Reader
  write(view: DataView, value: number, littleEndian: boolean): void
  narrow(value: number): number
  text(value: number): string
}

const float = ({ size, largest, read, write, narrow, text }: FloatLayout): NumberType => ({
  size,
  kind: 'float',
  read,
  format: (value) => text(Number(value)),
  encode(entry, littleEndian) {
    const bytes = new Uint8Array(size)
    write(viewOf(bytes), parseFloatText(entry, narrow, text(largest)), littleEndian)
    return bytes
  },
})

function half({ fromBits, toBits }: HalfFloat): NumberType {
  const narrow = (value: number): number => fromBits(toBits(value))
  return float({
    size: 2,
    largest: fromBits(toBits(Infinity) - 1),
    read: (view, offset, littleEndian) => fromBits(view.getUint16(offset, littleEndian)),
    write: (view, value, littleEndian) => view.setUint16(0, toBits(value), littleEndian),
    narrow,
    text: (value) => narrowFloatText(value, narrow),
  })
}

const readUint24 = (view: DataView, offset: number, littleEndian: boolean): number =>
  littleEndian
    ? view.getUint16(offset, true) + view.getUint8(offset + 2) * 0x10000
    : view.getUint16(offset) * 0x100 + view.getUint8(offset + 2)

const uint8 = integer('unsigned', 1, (view, offset) => view.getUint8(offset))

export const numberTypes = {
  int8: integer('signed', 1, (view, offset) => view.getInt8(offset)),
  uint8,
  /** Clamping only affects stores, so it reads as uint8 does. */
  uint8clamped: uint8,
  int16: integer('signed', 2, (view, offset, little) => view.getInt16(offset, little)),
  uint16: integer('unsigned', 2, (view, offset, little) => view.getUint16(offset, little)),
  int24: integer('signed', 3, (view, offset, little) => (readUint24(view, offset, little) << 8) >> 8),
  uint24: integer('unsigned', 3, readUint24),
  int32: integer('signed', 4, (view, offset, little) => view.getInt32(offset, little)),
  uint32: integer('unsigned', 4, (view, offset, little) => view.getUint32(offset, little)),
  int64: integer('signed', 8, (view, offset, little) => view.getBigInt64(offset, little)),
  uint64: integer('unsigned', 8, (view, offset, little) => view.getBigUint64(offset, little)),
  float16: half(float16),
  bfloat16: half(bfloat16),
  float32: float({
    size: 4,
    largest: (2 - 2 ** -23) * 2 ** 127,
    read: (view, offset, little) => view.getFloat32(offset, little),
    write: (view, value, little) => view.setFloat32(0, value, little),
    narrow: Math.fround,
    text: float32Text,
  }),
  float64: float({
    size: 8,
    largest: Number.MAX_VALUE,
    read: (view, offset, little) => view.getFloat64(offset, little),
    write: (view, value, little) => view.setFloat64(0, value, little),
    narrow: (value) => value,
    text: float64Text,
  }),
} satisfies Record<string, NumberType>

export type NumberTypeId = keyof typeof numberTypes
export const numberTypeIds = Object.keys(numberTypes) as NumberTypeId[]
