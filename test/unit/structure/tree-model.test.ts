import { expect, it } from 'vitest'
import { TreeModel } from '../../../src/renderer/features/structure/tree-model'

/** Three fields, of which the second has ten million children with four each. */
async function makeModel() {
  const loads = []
  const model = new TreeModel(async (path, start, count) => {
    loads.push([...path, start])
    const total = [3, path[0] === 1 ? 10_000_000 : 2, 4][path.length]
    const fields = Array.from({ length: Math.min(count, total - start) }, (_, at) => {
      const own = [...path, start + at]
      return { name: own.join('.'), path: own, offset: 0, length: 1, hasChildren: own.length < 3 }
    })
    return { total, fields }
  })
  await model.refresh()
  return { model, loads }
}

it('reveals a field deep in ten million without loading the rest', async () => {
  const { model, loads } = await makeModel()
  await model.reveal([1, 9_999_999, 2])
  expect(model.rowCount).toBe(10_000_007)
  const row = model.rowOf([1, 9_999_999, 2])
  await model.show(row - 3, row + 9)
  expect([-3, 0, 1, 2].map((by) => model.row(row + by).field.name)).toEqual([
    '1.9999999',
    '1.9999999.2',
    '1.9999999.3',
    '2',
  ])
  expect(loads.length).toBe(4)
})

it('closes what the cursor opened, but not what the user opened', async () => {
  const { model } = await makeModel()
  await model.expand([0])
  await model.reveal([1, 5, 0])
  await model.reveal([2, 1])
  const paths = Array.from({ length: model.rowCount }, (_, row) => model.row(row).path.join('.'))
  expect(paths).toEqual(['0', '0.0', '0.1', '1', '2', '2.0', '2.1'])
})

it('keeps open the way to the later of two fields that are revealed at once', async () => {
  const { model } = await makeModel()
  await model.expand([1])
  await Promise.all([model.reveal([1, 5, 0]), model.reveal([1, 6, 3])])
  expect(model.row(model.rowOf([1, 6, 3])).path).toEqual([1, 6, 3])
})

it('shows a list before its end is known, and counts on', async () => {
  let found = 400
  const model = new TreeModel(async (_path, start, count) => {
    found = Math.min(1000, count === 0 ? found + 300 : found)
    const field = (at) => ({ name: String(at), path: [at], offset: at, length: 1, hasChildren: false })
    return {
      total: found,
      growing: found < 1000,
      fields: Array.from({ length: count }, (_, at) => field(start + at)),
    }
  })
  await model.refresh()
  expect(model.rowCount).toBe(400)
  await model.reveal([550])
  expect(model.rowOf([550])).toBe(550)
  const counts = []
  while (await model.countOn()) counts.push(model.rowCount)
  expect(counts).toEqual([700, 1000])
})
