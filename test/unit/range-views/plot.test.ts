import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { runJob } from '@core/jobs/run-job'
import { plotJob } from '@core/range-views/jobs'
import { elementCount } from '@shared/values/array-layout'
import { numberTypes, type NumberTypeId } from '@shared/values/numbers'
import { plotPath } from '../../../src/renderer/ui/plot-path'
import { seededRandom } from '../../support/random'

function plot(source: Content, type: NumberTypeId, { readsAll = false, ...layout } = {} as object) {
  const { size } = numberTypes[type]
  const { offset = 0, stride = size, byteOrder = 'little' } = layout
  const count = elementCount(source.size - offset, size, stride)
  return runJob(plotJob, { source, array: { type, byteOrder, offset, stride, count }, readsAll })
}

const contentOf = (array: ArrayBufferView) => Content.fromBytes(new Uint8Array(array.buffer))

test.each([
  ['int8', Int8Array],
  ['uint8', Uint8Array],
  ['uint8clamped', Uint8ClampedArray],
  ['int16', Int16Array],
  ['uint16', Uint16Array],
  ['int32', Int32Array],
  ['uint32', Uint32Array],
  ['int64', BigInt64Array],
  ['uint64', BigUint64Array],
  ['float32', Float32Array],
  ['float64', Float64Array],
] as const)("%s agrees with JavaScript's own array", async (type, Typed) => {
  const bytes = Uint8Array.from(seededRandom(5).bytes(3072 * Typed.BYTES_PER_ELEMENT))
  const values = [...new Typed(bytes.buffer)]
  const finite = (list) => list.filter((value) => Number.isFinite(Number(value)))
  const sorted = finite(values).sort((a, b) => (a < b ? -1 : 1))
  const result = await plot(Content.fromBytes(bytes), type)
  expect(result).toMatchObject({
    statistics: { min: sorted[0], max: sorted.at(-1) },
    examined: 3072,
    notFinite: values.length - sorted.length,
  })
  const mean = sorted.reduce((sum, value) => sum + Number(value) / sorted.length, 0)
  expect(result.statistics!.mean / mean).toBeCloseTo(1, 6)
  const columns = Array.from({ length: 1024 }, (_, at) =>
    finite(values.slice(3 * at, 3 * at + 3)).map(Number),
  )
  expect([...result.lows]).toEqual(columns.map((column) => Math.min(...column)))
  expect([...result.highs]).toEqual(columns.map((column) => Math.max(...column)))
})

test.each([1, 7, 20_000])('takes a byte order, an offset and a stride of %i', async (stride) => {
  const bytes = seededRandom(6).bytes(3 + 99 * stride + 2)
  const { lows } = await plot(Content.fromBytes(bytes), 'int16', { offset: 3, stride, byteOrder: 'big' })
  expect([...lows]).toEqual(Array.from({ length: 100 }, (_, index) => bytes.readInt16BE(3 + index * stride)))
})

test('samples 1 TiB, and says so', async () => {
  const half = (byte: number) => Content.repeat(Uint8Array.of(byte), 2 ** 39)
  const { lows, examined } = await plot(Content.concat([half(1), half(9)]), 'uint8')
  expect([lows[0], lows[511], lows[512], lows[1023]]).toEqual([1, 1, 9, 9])
  expect(examined).toBe(4096 * 1024)
})

test('reading all finds the spike that the sample misses', async () => {
  const bytes = new Uint8Array(6 << 20)
  bytes[bytes.length - 1] = 200
  const source = Content.fromBytes(bytes)
  expect((await plot(source, 'uint8')).statistics!.max).toBe(0)
  expect(await plot(source, 'uint8', { readsAll: true })).toMatchObject({
    statistics: { max: 200 },
    examined: bytes.length,
  })
})

test('NaN leaves a gap, and the extremes of a double still plot', async () => {
  const { MAX_VALUE } = Number
  const result = await plot(contentOf(Float64Array.of(MAX_VALUE, MAX_VALUE, NaN, -MAX_VALUE)), 'float64')
  expect(result.statistics!.mean).toBe(MAX_VALUE / 3)
  expect(plotPath(result)).toBe('M0.5 0.0L1.5 0.0L1.5 0.0L0.5 0.0ZM3.5 1000.0L3.5 1000.0Z')
  expect((await plot(contentOf(Float32Array.of(NaN, Infinity)), 'float32')).statistics).toBeNull()
})
