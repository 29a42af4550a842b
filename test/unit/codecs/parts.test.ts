import { readdirSync, utimesSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { openParts, planJoin } from '@core/parts/join'
import { wholeName } from '@core/parts/part-names'
import { planSplit, writeParts } from '@core/parts/split'
import { CancelledError } from '@shared/errors'
import { partRanges } from '@shared/parts'
import { seededRandom } from '../../support/random'
import { bytesOf, scratch } from '../../support/unit'

const data = seededRandom(9).bytes(1003)
const source = Content.fromBytes(data)
const lengths = (...args: Parameters<typeof partRanges>) => partRanges(...args).map(({ length }) => length)

test('parts cover the bytes, by size or in even shares', () => {
  expect(lengths(10, { size: 4 })).toEqual([4, 4, 2])
  expect(lengths(8, { size: 4 })).toEqual([4, 4])
  expect(lengths(10, { count: 4 })).toEqual([3, 3, 2, 2])
  expect(lengths(0, { size: 4 })).toEqual([0])
  expect(partRanges(2 ** 53 - 1, { count: 2 })[1]).toEqual({ offset: 2 ** 52, length: 2 ** 52 - 1 })
  expect(() => partRanges(10, { size: 0 })).toThrow(/at least one byte/)
  expect(() => partRanges(3, { count: 4 })).toThrow(/3 bytes cannot make 4 parts/)
  expect(() => partRanges(2 ** 40, { size: 1 })).toThrow(/limit is 10,000/)
})

test('split parts join to the original, in whatever order they are given', async () => {
  const { folder } = scratch()
  const plan = await planSplit(source, { size: 90 }, `${folder}/new/parts`, 'a.bin')
  await writeParts(plan)
  expect(readdirSync(plan.folder).at(-1)).toBe('a.bin.012')
  const { paths, fault, notes } = planJoin(plan.parts.map(({ path }) => path).reverse())
  expect([fault, notes]).toEqual([null, []])
  expect(bytesOf(await openParts(paths)).equals(data)).toBe(true)

  expect(planJoin(paths.slice(0, -1)).notes).toEqual([
    'a.bin.012 lies beside the parts, but is not one of those joined.',
  ])
  const again = await planSplit(source, { count: 2 }, plan.folder, 'a.bin')
  expect(again.parts.map(({ exists }) => exists)).toEqual([true, true])
  expect(again.notes[0]).toMatch(/10 older parts/)
})

test.each([
  [{ size: 100 }, { size: 400 }],
  [{ size: 100 }, { count: 10 }],
  [{ count: 5 }, { count: 4 }],
  [{ count: 3 }, { count: 1 }],
])('a split by %j, then by %j, leaves stale parts that join tells of', async (...cuts) => {
  const { folder } = scratch()
  const all = () => readdirSync(folder).map((name) => `${folder}/${name}`)
  await writeParts(await planSplit(source, cuts[0], folder, 'a'))
  expect(planJoin(all()).notes).toEqual([])
  for (const path of all()) utimesSync(path, 1e9, 1e9)
  const second = await planSplit(source, cuts[1], folder, 'a')
  await writeParts(second)
  expect(planJoin(all()).notes).toEqual([
    expect.stringContaining(`from a.${String(second.parts.length + 1).padStart(3, '0')} on are older`),
  ])
})

test('sizes give stale parts away where their times are lost', () => {
  const { file } = scratch()
  const notesOf = (sizes: number[]) =>
    planJoin(sizes.map((size, index) => file(`a.${index + 1}`, Buffer.alloc(size)))).notes.join()
  for (const sizes of [
    [9, 9, 2],
    [9, 9, 8, 8],
  ])
    expect(notesOf(sizes)).toBe('')
  for (const sizes of [
    [9, 9, 4, 4],
    [9, 9, 2, 9],
    [9, 9, 9, 12],
  ])
    expect(notesOf(sizes)).toMatch(/earlier split/)
})

test('a cancelled split leaves no part behind', async () => {
  const { folder } = scratch()
  const controller = new AbortController()
  const onProgress = (done: number) => done > 500 && controller.abort()
  const plan = await planSplit(source, { size: 100 }, folder, 'a')
  await expect(writeParts(plan, { signal: controller.signal, onProgress })).rejects.toThrow(CancelledError)
  expect(readdirSync(folder)).toEqual([])
})

test('names sort naturally', () => {
  expect(planJoin(['p10', 'P9', 'p11', 'head']).paths).toEqual(['head', 'P9', 'p10', 'p11'])
})

test.each([
  ['a.1 a.2 a.10', 'Part 3 (a.3) is missing.'],
  ['v2.mp4.001 v2.mp4.003', 'Part 2 (v2.mp4.002) is missing.'],
  ['a.part2.rar a.part3.rar', 'Part 1 (a.part1.rar) is missing.'],
  ['a.004 a.005', 'Part 1 (a.001) is missing.'],
  ['a-1of3.bin a-2of3.bin', 'Part 3 (a-3of3.bin) is missing.'],
  ['head x00 x01 x03', 'Part 2 (x02) is missing.'],
  ['a.1 a.01 a.2', 'Part 1 is given twice.'],
  ['a.png a.png.001 a.png.002', 'a.png is among the parts, but has the name of the whole file.'],
  ['a.z01 a.z02 a.zip', null],
  ['x00 x01 x02', null],
  ['log2023 log2024', null],
  ['head body tail', null],
])('%s: %s', (names, fault) => {
  expect(planJoin(names.split(' ')).fault).toBe(fault)
})

test.each([
  ['a.png.001', 'a.png'],
  ['movie.part01.mp4', 'movie.mp4'],
  ['a-1of3.bin', 'a.bin'],
  ['song.mp3.001', 'song.mp3'],
  ['001', 'joined'],
])('the whole of %s is named %s', (part, name) => expect(wholeName(part)).toBe(name))
