import { afterEach, describe, expect, test, vi } from 'vitest'
import { Content } from '@core/bytes/content'
import { cachedPicture } from '@core/formats/png/preview/cache'
import { unsupervised } from '@core/jobs/job'
import { Lru } from '@core/jobs/lru'
import { WorkerPool } from '@core/jobs/worker-pool'
import { formatById } from '@core/structure/registry'
import { fieldPage } from '@core/structure/tree/tree'
import { chunk, iend, ihdr, makePng, pngOf } from '../../support/png'

// A worker that answers with itself, once the job's `until` has settled.
vi.mock('@core/jobs/job-worker', () => ({
  JobWorker: class {
    alive = true
    async run(_name: string, { until }: { until?: Promise<void> }) {
      await until
      return this
    }
    terminate() {
      this.alive = false
    }
  },
}))

afterEach(() => void vi.useRealTimers())

test('an LRU drops what was used longest ago, by weight, but never the newest', () => {
  const lru = new Lru<string, number>(10, { weigh: (value) => value })
  const kept = () => [...'abcd'].filter((key) => lru.has(key)).join('')
  lru.set('a', 4)
  lru.set('b', 4)
  expect([lru.get('a'), lru.get('c')]).toEqual([4, undefined])
  lru.set('c', 4)
  expect(kept()).toBe('ac')
  lru.set('c', 6)
  expect(kept()).toBe('ac')
  lru.set('d', 99)
  expect(kept()).toBe('d')
})

test('alternating queries build each tree once', async () => {
  const builds = vi.spyOn(formatById('png'), 'fields')
  const sources = [Content.fromBytes(makePng({})), Content.fromBytes(makePng({}))]
  for (let query = 0; query < 10; query++)
    await fieldPage({ source: sources[query % 2], parser: 'png' }, { path: [], start: 0, count: 1 })
  expect(builds).toHaveBeenCalledTimes(2)
})

test('pictures are kept side by side, unless they are large or long unused', () => {
  vi.useFakeTimers()
  const [a, b, large] = [8, 8, 8192].map((side) =>
    Content.fromBytes(pngOf(ihdr({ width: side, height: side }), chunk('IDAT', 'x'), iend)),
  )
  const isKeptThrough = (between: () => unknown) => {
    const picture = cachedPicture(a, unsupervised)
    between()
    return cachedPicture(a, unsupervised) === picture
  }
  expect(isKeptThrough(() => cachedPicture(b, unsupervised))).toBe(true)
  expect(isKeptThrough(() => cachedPicture(large, unsupervised))).toBe(false)
  expect(isKeptThrough(() => vi.advanceTimersByTime(59_000))).toBe(true)
  expect(isKeptThrough(() => vi.advanceTimersByTime(59_000))).toBe(true)
  expect(isKeptThrough(() => vi.advanceTimersByTime(61_000))).toBe(false)
})

describe('the pool', () => {
  function setUp() {
    vi.useFakeTimers()
    const pool = new WorkerPool('')
    let finish = () => {}
    const held = new Promise<void>((resolve) => (finish = resolve))
    const run = (affinity?: string, until?: Promise<void>) => pool.run('job', { until }, { affinity })
    return { run, held, finish }
  }

  test('gives a new affinity a free worker, and each its own again', async () => {
    const { run } = setUp()
    const [a, free] = [await run('a'), await run()]
    expect(free).not.toBe(a)
    for (let round = 0; round < 3; round++) {
      expect(await run('b')).toBe(free)
      expect(await run('a')).toBe(a)
    }
  })

  test('does not start a worker for each edit', async () => {
    const { run } = setUp()
    const workers = new Set()
    for (let version = 0; version < 50; version++) workers.add(await run(`tree ${version}`)).add(await run())
    expect(workers.size).toBe(4)
  })

  test.each([
    ['a', 5000, true],
    ['b', 50, true],
    ['b', 5000, false],
  ])('behind a job of %s that takes %i ms, a job of a waits: %s', async (other, ms, waits) => {
    const { run, held, finish } = setUp()
    const home = await run('a')
    const [first, second] = [run(other, held), run('a')]
    await vi.advanceTimersByTimeAsync(ms)
    finish()
    expect(await first).toBe(home)
    expect((await second) === home).toBe(waits)
    expect(await run('a')).toBe(await second)
  })
})
