import { resolve } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { beforeAll, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { copyTo } from '@core/files/copy'
import { openFile } from '@core/files/open-file'
import { spool } from '@core/files/spool'
import { fieldPage, walkFields } from '@core/structure/tree/tree'
import { useWorkers } from '@core/jobs/run-job'
import { CancelledError, UserError } from '@shared/errors'
import { seededRandom } from '../../support/random'
import { bytesOf, scratch } from '../../support/unit'

beforeAll(() => useWorkers(resolve('out/main/worker.cjs')))

function blankStl(triangles) {
  const header = Buffer.alloc(84)
  header.writeUInt32LE(triangles, 80)
  return {
    source: Content.concat([Content.fromBytes(header), Content.repeat(Uint8Array.of(0), 50 * triangles)]),
    parser: 'stl',
  }
}

it('gives a worker the same bytes, from every kind of backing', async () => {
  const random = seededRandom(1)
  const { content: file } = await openFile(scratch().file('file', random.bytes(300_000)))
  const parts = Content.concat([
    file,
    Content.fromBytes(random.bytes(99)),
    Content.repeat(random.bytes(7), 1000),
  ])
  const source = Content.concat([
    parts,
    parts.transform({ operator: 'swap', width: 4 }).transform({ operator: 'xor', key: random.bytes(3) }),
  ])
  const { content } = await spool((fd) => copyTo(source, fd))
  expect(bytesOf(content).equals(bytesOf(source))).toBe(true)
})

it('gives a worker each version of a much-edited document', async () => {
  const random = seededRandom(2)
  let source = Content.fromBytes(random.bytes(100_000))
  for (let version = 0; version < 2; version++) {
    const insert = (_, index) => ({
      offset: 40 * index,
      length: 0,
      content: Content.fromBytes(random.bytes(1)),
    })
    source = source.splice(Array.from({ length: 2000 }, insert))
    for (let job = 0; job < 2; job++) {
      expect(bytesOf((await spool((fd) => copyTo(source, fd))).content).equals(bytesOf(source))).toBe(true)
    }
  }
})

it('reports progress, and stops an endless job on cancel', async () => {
  const controller = new AbortController()
  const totals = []
  const parsed = blankStl(4_000_000_000)
  const walking = walkFields(parsed, 'json', {
    signal: controller.signal,
    onProgress: (_done, total) => void (totals.push(total), controller.abort()),
  })
  await expect(walking).rejects.toBeInstanceOf(CancelledError)
  expect(totals[0]).toBe(parsed.source.size)
})

it('delivers streamed items in order to a slow receiver, and stops when the receiver fails', async () => {
  const offsets = []
  const onItem = async (text) => {
    await nextTurn()
    if (offsets.push(Number(/\[(0x\w+),/.exec(Buffer.from(text).toString())[1])) === 10)
      throw new Error('the receiver is full')
  }
  await expect(walkFields(blankStl(4_000_000_000), 'lines', { onItem })).rejects.toThrow(
    'the receiver is full',
  )
  expect(offsets).toEqual(offsets.toSorted((a, b) => a - b))
  expect(offsets.length).toBe(10)
})

it("keeps a UserError's class and message across the thread", async () => {
  const failure = await fieldPage(
    { source: Content.empty, parser: 'nonesuch' },
    { path: [], start: 0, count: 1 },
  ).catch((error) => error)
  expect(failure).toBeInstanceOf(UserError)
  expect(failure.message).toContain('no parser named "nonesuch"')
})

it('finishes more jobs at once than there are workers', async () => {
  const sources = Array.from({ length: 20 }, (_, index) => Content.repeat(Uint8Array.of(index), 1000))
  const copies = await Promise.all(sources.map((source) => spool((fd) => copyTo(source, fd))))
  expect(copies.map(({ content }) => bytesOf(content)[999])).toEqual(sources.map((_, index) => index))
})
