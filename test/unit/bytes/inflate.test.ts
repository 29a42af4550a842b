import { constants, crc32, deflateRawSync, deflateSync, gzipSync, inflateRawSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { inflate, inflateBytes, inflateOverlapped, inflateRange, type Deflated } from '@core/bytes/inflate'
import { MemorySink } from '@core/bytes/sink'
import { SourceReader } from '@core/bytes/source-reader'
import { inspect } from '@core/inspection/inspect'
import { unsupervised } from '@core/jobs/job'
import { seededRandom } from '../../support/random'

const random = seededRandom(7)
const sample = (size: number): Buffer => Buffer.alloc(size).map(() => random.below(12)) as Buffer
const [small, large] = [sample(3000), sample(700_000)]

function inPieces(bytes: Buffer, raw: boolean, most = Infinity): Deflated {
  function* pieces(start: number, end: number, size: number): Generator<Buffer> {
    const step = Math.min(size, most)
    for (let at = start; at < end; at += step) yield bytes.subarray(at, Math.min(at + step, end))
  }
  return { size: bytes.length, raw, pieces }
}

/** By Node's public call alone: the longest start of the input that inflates, and what it gives. */
function soundStart(bytes: Buffer): { length: number; output: Buffer } {
  const start = (length: number): Buffer =>
    inflateRawSync(bytes.subarray(0, length), { finishFlush: constants.Z_SYNC_FLUSH })
  let [good, bad] = [0, bytes.length + 1]
  while (bad - good > 1) {
    const middle = (good + bad) >> 1
    try {
      start(middle)
      good = middle
    } catch {
      bad = middle
    }
  }
  return { length: good, output: start(good) }
}

/** Sound blocks, then one of the reserved type. */
const brokenAfter = (data: Buffer): Buffer =>
  Buffer.concat([deflateRawSync(data, { finishFlush: constants.Z_FULL_FLUSH }), Buffer.of(7, 0, 0, 0)])

describe.each([inflate, inflateOverlapped].map((driver) => ({ driver, name: driver.name })))(
  '$name',
  ({ driver }) => {
    async function run(input: Deflated, limit = Infinity) {
      const sink = new MemorySink()
      const result = await driver(input, {
        limit,
        control: unsupervised,
        onData: (bytes) => sink.write(bytes),
      })
      expect(result.size).toBe(sink.bytes().length)
      return { ...result, crc: crc32(sink.bytes()) }
    }

    test.each([true, false])('finds the end of a sound stream (raw: %s)', async (raw) => {
      for (const data of [Buffer.alloc(0), small, large, Buffer.alloc(512 * 1024)]) {
        const stream = (raw ? deflateRawSync : deflateSync)(data)
        const sound = { outcome: 'complete', consumed: stream.length, size: data.length, crc: crc32(data) }
        const followed = Buffer.concat([stream, small])
        expect(await run(inPieces(stream, raw), data.length)).toEqual(sound)
        expect(await run(inPieces(followed, raw))).toEqual(sound)
        expect(await run(inPieces(followed, raw, stream.length))).toEqual(sound)
      }
    })

    test('delivers exactly the limit', async () => {
      for (const limit of [0, 1, 256 * 1024, large.length - 1])
        expect(await run(inPieces(deflateSync(large), false), limit)).toMatchObject({
          outcome: 'capped',
          size: limit,
          crc: crc32(large.subarray(0, limit)),
        })
    })

    test('a cut stream gives all that it holds', async () => {
      const stream = deflateRawSync(large)
      for (const length of [0, 1, 100, 270_000, stream.length - 1]) {
        const cut = stream.subarray(0, length)
        const crc = crc32(inflateRawSync(cut, { finishFlush: constants.Z_SYNC_FLUSH }))
        expect(await run(inPieces(cut, true))).toMatchObject({ outcome: 'cut', consumed: length, crc })
      }
    })

    test('names the faulty byte, and gives all that precedes it', async () => {
      const streams = [brokenAfter(large), brokenAfter(Buffer.alloc(600_000))]
      for (let round = 0; round < 150; round++) {
        const stream = deflateRawSync(small, { strategy: round % 2 ? constants.Z_FIXED : 0 })
        stream[random.below(round % 2 ? 400 : 60)] ^= 1 + random.below(255)
        streams.push(stream)
      }
      const reasons = new Set<string | undefined>()
      for (const [index, stream] of streams.entries()) {
        const { length, output } = soundStart(stream)
        const bare = await run(inPieces(stream, true, index % 3 === 2 ? 7 : Infinity))
        expect([bare.outcome === 'corrupt', bare.crc]).toEqual([length < stream.length, crc32(output)])
        if (bare.outcome !== 'corrupt') continue
        reasons.add(bare.reason)
        expect(bare.consumed).toBe(length)
        const wrapped = inPieces(Buffer.concat([Buffer.of(0x78, 0x9c), stream]), false)
        expect(await run(wrapped)).toEqual({ ...bare, consumed: length + 2 })
      }
      expect(reasons.size).toBeGreaterThan(4)
    })

    test('tells the faults of a zlib wrapper from those of its data', async () => {
      const stream = deflateSync(large)
      const position = stream.length - 4
      const computed = stream.readUInt32BE(position)
      const whole = { outcome: 'complete', consumed: stream.length, size: large.length, crc: crc32(large) }
      const outcomeOf = (...parts: Buffer[]) => run(inPieces(Buffer.concat(parts), false))
      expect(await outcomeOf(stream.subarray(0, position), Buffer.of(0, 0, 0, 5))).toEqual({
        ...whole,
        reason: 'incorrect data check',
        adler: { position, stored: 5, computed },
      })
      expect(await outcomeOf(stream.subarray(0, -1))).toEqual({
        ...whole,
        consumed: stream.length - 1,
        reason: 'unexpected end of file',
        adler: { position, stored: null, computed },
      })
      expect(await outcomeOf(Buffer.of(0x78, 0), stream.subarray(2))).toEqual({
        ...whole,
        reason: 'incorrect header check',
        headerFault: expect.stringContaining('multiple of 31'),
      })
    })

    test('a consumer may inflate too, or throw', async () => {
      const input = inPieces(deflateSync(large), false)
      let crc = 0
      const nested = (bytes: Buffer): void => {
        expect(inflateBytes(deflateSync(small), Infinity).bytes.equals(small)).toBe(true)
        crc = crc32(bytes, crc)
      }
      const options = { limit: Infinity, control: unsupervised }
      const full = (): never => {
        throw new Error('Full')
      }
      await expect(async () => driver(input, { ...options, onData: full })).rejects.toThrow('Full')
      await driver(input, { ...options, onData: nested })
      expect(crc).toBe(crc32(large))
    })
  },
)

test('a range gives offsets in its source', () => {
  const stream = deflateSync(large)
  const reader = new SourceReader(Content.fromBytes(Buffer.concat([small, stream, small])))
  const range = { offset: small.length, length: reader.size }
  expect(inflateRange(reader, range, { limit: Infinity, control: unsupervised, raw: false })).toMatchObject({
    outcome: 'complete',
    end: small.length + stream.length,
    crc: crc32(large),
  })
})

test('the problems of gzip and ZIP point at the faulty byte', async () => {
  const stream = brokenAfter(small)
  const local = Buffer.alloc(31, 0).fill('PK\x03\x04', 0, 4).fill('a', 30)
  local.writeUInt16LE(8, 8)
  local.writeUInt32LE(stream.length, 18)
  local.writeUInt32LE(small.length, 22)
  local.writeUInt16LE(1, 26)
  for (const header of [gzipSync('').subarray(0, 10), local]) {
    const { problems } = await inspect({ source: Content.fromBytes(Buffer.concat([header, stream])) })
    expect(problems.find(({ message }) => message.includes('invalid block type'))).toMatchObject({
      offset: header.length + stream.length - 4,
      length: 1,
    })
  }
})
