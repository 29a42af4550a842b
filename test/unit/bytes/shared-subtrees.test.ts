import { describe, expect, test } from 'vitest'
import { sharedRuns } from '@core/analysis/compare/shared-runs'
import { readBytes, readBytesSync } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { Coverage } from '@core/bytes/coverage'
import { Document } from '@core/bytes/document'
import { isPiece, type TreeNode } from '@core/bytes/piece-tree'
import { layOver } from '@core/files/lay-over'
import { openFile } from '@core/files/open-file'
import { changesFrom, differingRanges, movesInto } from '@core/files/rebase'
import { ContentEncoder } from '@core/files/recovery/content-encoder'
import { packParams, unpackParams } from '@core/jobs/pack-params'
import { EditStops } from '@core/operations/edit-stops'
import { seededRandom } from '../../support/random'
import { bytesOf, scratch } from '../../support/unit'

const unit = Buffer.from('0123456789abcdef')

/** Select all, copy, and paste at the end, over and over. Entering its branches too often throws. */
async function doubled(times: number) {
  const file = await openFile(scratch().file('unit', unit))
  const document = new Document(file.content)
  for (let time = 0; time < times; time++) {
    const { content } = document
    document.edit([{ offset: content.size, length: 0, content }], { label: 'Paste' })
  }
  const branches = new Set<TreeNode>([document.content.tree!])
  for (const node of branches) if (!isPiece(node)) branches.add(node.left).add(node.right)
  const work = { entered: 0, nodes: branches.size }
  for (const node of branches) {
    if (isPiece(node)) continue
    const { left } = node
    const get = () => {
      if (++work.entered > 100_000)
        throw new Error('The walk follows the pieces, and not the distinct nodes.')
      return left
    }
    Object.defineProperty(node, 'left', { get })
  }
  return { file, document, content: document.content, work }
}

describe.each([20, 23, 45])('16 bytes doubled %i times', (times) => {
  const size = 16 * 2 ** times

  test('are outlined and marked as saved', async () => {
    const { document, content, work } = await doubled(times)
    expect(document.editOutline(1024)).toEqual([])
    document.markSaved(content, Content.repeat(unit, size))
    expect(new Coverage([content]).covers(content)).toBe(true)
    expect(new Coverage([]).uncovered(content)).toEqual([{ offset: 0, length: size }])
    expect(work.entered).toBeLessThan(10 * work.nodes)
    const half = new Coverage([content.slice({ offset: 0, length: 8 })])
    expect(half.uncovered(content, undefined, size / 1024)).toEqual([{ offset: 0, length: size }])
  })

  test('have a stop at each seam', async () => {
    const stops = new EditStops((await doubled(times)).document)
    expect(stops.count).toBe(2 ** times - 1)
    expect(stops.at(stops.step(size / 2, 'next'))).toEqual({ offset: size / 2 + 16, length: 0 })
  })

  test('cross to a job', async () => {
    const { content, work } = await doubled(times)
    const packed = packParams({ source: content })
    expect(packed.contents.source.parts.length).toBeLessThanOrEqual(work.nodes)
    const { source } = unpackParams(structuredClone(packed))
    expect([source.size, readBytesSync(source, size - 20, 99).toString()]).toEqual([size, `cdef${unit}`])
  })

  test('are logged, planned for saving, reapplied and compared', async () => {
    const { file, content, work } = await doubled(times)
    const version = file.version!
    expect(new ContentEncoder().encode(content).entries.length).toBeLessThan(2 * work.nodes)
    expect(movesInto(content, version).moves).toEqual([{ offset: 0, length: 16, position: 0 }])
    expect(differingRanges(content, version)).toEqual([{ offset: 16, length: size - 16 }])
    expect(changesFrom(file.content, content)).toEqual([{ offset: 16, removed: 0, inserted: size - 16 }])
    expect(layOver(content, version, Content.fromBytes(unit)).content.size).toBe(size)
    expect(sharedRuns(content, content)).toEqual([])
  })

  test('are passed over when edits are laid over another file, even under a key', async () => {
    const { content } = await doubled(times)
    const other = await openFile(scratch().file('other', unit))
    const keyed = Content.concat([other.content, content]).transform({ operator: 'xor', key: Buffer.of(1) })
    expect(layOver(keyed, other.version!, Content.fromBytes(unit.subarray(0, 10))).lost).toBe(6)
  })

  test('are read with a few reads of the file', async () => {
    const { content, work } = await doubled(times)
    const expected = Buffer.alloc(2 ** 20 + 5, unit).subarray(5)
    expect(readBytesSync(content, 165, 2 ** 20).equals(expected)).toBe(true)
    expect((await readBytes(content, 165, 2 ** 20)).equals(expected)).toBe(true)
    expect(work.entered).toBeLessThan(10 * work.nodes)
  })
})

test('bytes that a file has lost go from every copy of them under a key', async () => {
  const { file, content } = await doubled(6)
  const keyed = content.transform({ operator: 'xor', key: Buffer.of(0) })
  const laid = layOver(keyed, file.version!, Content.fromBytes(Buffer.from('xyz')))
  expect(bytesOf(laid.content).toString()).toBe('xyz'.repeat(64))
})

test('pastes of a document into itself agree with a list of where each byte came from', () => {
  const random = seededRandom(14)
  for (let round = 0; round < 40; round++) {
    const saved = Buffer.from(Array.from({ length: 40 }, (_, index) => index))
    const document = new Document(Content.fromBytes(saved))
    let model = [...saved]
    for (let step = 0; step < 14; step++) {
      const [offset, from] = [random.below(model.length + 1), random.below(1 + model.length / 4)]
      const length = random.below(Math.min(4, model.length - offset + 1))
      const isNew = random.below(3) === 0
      const content = isNew
        ? Content.repeat(Buffer.of(255), 3)
        : document.content.slice({ offset: from, length: model.length })
      document.edit([{ offset, length, content }], { label: 'Edit' })
      model = model.toSpliced(offset, length, ...(isNew ? [255, 255, 255] : model.slice(from)))
      if (model.length > 5000) break
    }
    const expected = []
    for (let at = 0; at <= model.length; at++) {
      const [before, here] = [model[at - 1] ?? -1, model[at] ?? saved.length]
      if (before !== 255 && here !== before + 1) expected.push({ offset: at, length: 0 })
      if (here === 255) expected.at(-1).length++
    }
    const stops = new EditStops(document)
    expect(Array.from({ length: stops.count }, (_, index) => stops.at(index))).toEqual(expected)
    expect(document.editedRanges()).toEqual(expected.filter(({ length }) => length > 0))
    expect(bytesOf(document.content).equals(Buffer.from(model))).toBe(true)
    const { source } = unpackParams(packParams({ source: document.content }))
    expect(bytesOf(source).equals(Buffer.from(model))).toBe(true)
  }
})
