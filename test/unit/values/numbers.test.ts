import { describe, expect, test } from 'vitest'
import { float32Text } from '@shared/values/float-text'
import { bfloat16, float16 } from '@shared/values/half-floats'
import { numberTypeIds, numberTypes, viewOf, type NumberTypeId } from '@shared/values/numbers'
import { seededRandom } from '../../support/random'

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')
const show = (id: NumberTypeId, bytes: string, little = false) =>
  numberTypes[id].format(numberTypes[id].read(viewOf(Buffer.from(bytes, 'hex')), 0, little))
const encode = (id: NumberTypeId, text: string) => hex(numberTypes[id].encode(text, false))

describe('number types', () => {
  test.each([
    ['float64', '3fe2da2f8bdec5f4', '0.589134'],
    ['float64', '8000000000000000', '-0'],
    ['float32', '3dcccccd', '0.1'],
    ['float32', '7f7fffff', '3.4028235e+38'],
    ['float32', '00000001', '1e-45'],
    ['float32', 'ff800000', '-Infinity'],
    ['float16', '3555', '0.3333'],
    ['float16', '7bff', '65504'],
    ['float16', '0001', '6e-8'],
    ['float16', '7e00', 'NaN'],
    ['bfloat16', '4049', '3.14'],
    ['int24', '800000', '-8388608'],
    ['int64', '8000000000000001', '-9223372036854775807'],
    ['uint64', 'ffffffffffffffff', '18446744073709551615'],
  ] as const)('%s %s reads as %s, and back', (id, bytes, text) => {
    expect(show(id, bytes)).toBe(text)
    expect(encode(id, show(id, bytes))).toBe(bytes)
  })

  test('agree with Buffer at any alignment, in both byte orders', () => {
    const bytes = seededRandom(1).bytes(2000)
    for (let offset = 0; offset < 1990; offset++) {
      for (const order of ['LE', 'BE']) {
        const read = (id: string) => numberTypes[id].read(viewOf(bytes), offset, order === 'LE')
        for (const size of [1, 2, 3, 4]) {
          expect(read(`int${8 * size}`)).toBe(bytes[`readInt${order}`](offset, size))
          expect(read(`uint${8 * size}`)).toBe(bytes[`readUInt${order}`](offset, size))
        }
        expect(read('int64')).toBe(bytes[`readBigInt64${order}`](offset))
        expect(read('uint64')).toBe(bytes[`readBigUInt64${order}`](offset))
        expect(read('float32')).toBe(bytes[`readFloat${order}`](offset))
        expect(read('float64')).toBe(bytes[`readDouble${order}`](offset))
      }
    }
  })

  test.each(numberTypeIds)('%s survives the trip through text', (id) => {
    const random = seededRandom(2)
    for (let round = 0; round < 2000; round++) {
      const bytes = hex(random.bytes(numberTypes[id].size))
      const little = round % 2 === 0
      const text = show(id, bytes, little)
      if (text !== 'NaN') expect(hex(numberTypes[id].encode(text, little))).toBe(bytes)
    }
  })

  test.each([
    ['uint16', ' 0xBEEF ', 'beef'],
    ['int8', '−128', '80'],
    ['uint8', '0b1010_0101', 'a5'],
    ['uint8', '010', '0a'],
    ['uint32', '1,000,000', '000f4240'],
    ['float32', '.5', '3f000000'],
    ['float32', '-inf', 'ff800000'],
    ['float16', '65519', '7bff'],
  ] as const)('%s takes %j', (id, text, bytes) => expect(encode(id, text)).toBe(bytes))

  test.each([
    ['uint8', '256', 'enter 0 to 255'],
    ['uint8', '-1', 'enter 0 to 255'],
    ['int8', '128', 'enter -128 to 127'],
    ['uint64', '18446744073709551616', 'to 18446744073709551615'],
    ['int32', '1.5', 'whole number'],
    ['int32', '1,5', 'whole number'],
    ['int32', '', 'whole number'],
    ['float16', '65520', 'enter -65504 to 65504'],
    ['float32', '1e39', 'Out of range'],
    ['float32', '1e-50', 'stored as 0'],
    ['float64', '1e309', 'Out of range'],
    ['float64', '1,5', 'a point for decimals'],
  ] as const)('%s refuses %j', (id, text, message) => expect(() => encode(id, text)).toThrow(message))
})

describe('16-bit floats', () => {
  test('bfloat16 is the top half of a float32', () => {
    const view = new DataView(new ArrayBuffer(4))
    const wrong = Array.from({ length: 0x10000 }, (_, bits) => bits).filter((bits) => {
      view.setUint16(0, bits)
      return !Object.is(bfloat16.fromBits(bits), view.getFloat32(0))
    })
    expect(wrong).toEqual([])
  })

  test.each([
    ['float16', float16, 0x7c00],
    ['bfloat16', bfloat16, 0x7f80],
  ] as const)('every %s rounds to nearest, ties to even, and survives text', (id, layout, infinity) => {
    const wrong = Array.from({ length: infinity - 1 }, (_, bits) => bits).filter((bits) => {
      const [value, next] = [layout.fromBits(bits), layout.fromBits(bits + 1)]
      const middle = (value + next) / 2
      return (
        layout.toBits(-value) !== 0x8000 + bits ||
        layout.toBits(middle) !== bits + (bits % 2) ||
        layout.toBits(middle * (1 - 1e-15)) !== bits ||
        layout.toBits(middle * (1 + 1e-15)) !== bits + 1 ||
        layout.toBits(next * (1 - Number.EPSILON)) !== bits + 1 ||
        layout.toBits(Number(numberTypes[id].format(value))) !== bits
      )
    })
    expect(wrong).toEqual([])
  })
})

describe('float32 text', () => {
  test('has no more digits than the shortest that toPrecision finds', () => {
    const bytes = seededRandom(3).bytes(80_000)
    const digits = (text: string) =>
      Number(text)
        .toExponential()
        .replace(/e.*|\D/g, '').length
    const wrong = new Float32Array(Uint8Array.from(bytes).buffer).filter((value) => {
      if (!Number.isFinite(value) || (Math.abs(value) > 1e6 && Math.abs(value) < 1e14)) return false
      let needed = 1
      while (Math.fround(Number(value.toPrecision(needed))) !== value) needed++
      return digits(float32Text(value)) !== needed
    })
    expect([...wrong]).toEqual([])
  })

  test('avoids text that a double would round twice', () => {
    // 7.038531e-26 is 0x15AE43FD to strtof, but 0x15AE43FE by way of a double.
    expect(show('float32', '15ae43fd')).not.toBe('7.038531e-26')
    expect(show('float32', '15ae43fe')).not.toBe('7.038531e-26')
  })
})
