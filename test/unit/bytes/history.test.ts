import { expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

const text = (value) => Content.fromBytes(Buffer.from(value))
const put = (document, offset, length, value, run?) =>
  document.edit([{ offset, length, content: text(value) }], { label: 'Edit', run })
const shown = (document) => bytesOf(document.content).toString()

it('undoes and redoes like a list of copies, over 3,000 random steps', () => {
  const random = seededRandom(11)
  const document = new Document(text('the first state'))
  const states = ['the first state']
  let position = 0
  let size = states[0].length
  document.onChange(({ changes }) => changes.forEach(({ removed, inserted }) => (size += inserted - removed)))
  for (let step = 0; step < 3000; step++) {
    const kind = random.below(4)
    if (kind === 0) {
      document.undo()
      position = Math.max(0, position - 1)
    } else if (kind === 1) {
      document.redo()
      position = Math.min(states.length - 1, position + 1)
    } else {
      const before = states[position]
      const offset = random.below(before.length + 1)
      const length = random.below(Math.min(5, before.length - offset) + 1)
      put(document, offset, length, String(step))
      states.splice(++position, Infinity, before.slice(0, offset) + step + before.slice(offset + length))
    }
    expect([shown(document), document.isDirty, size]).toEqual([
      states[position],
      position > 0,
      states[position].length,
    ])
  }
})

it('undoes a run as one step, which a save ends', () => {
  const document = new Document(Content.empty)
  put(document, 0, 0, 'a', 'run')
  put(document, 1, 0, 'b', 'run')
  document.markSaved(document.content)
  put(document, 2, 0, 'c', 'run')
  document.undo()
  expect([shown(document), document.isDirty]).toEqual(['ab', false])
  document.undo()
  expect([shown(document), document.isDirty]).toEqual(['', true])
})

it('outlines many edits in few ranges that hold them all, and little else', () => {
  const random = seededRandom(12)
  const document = new Document(Content.repeat(Uint8Array.of(0), 1_000_000))
  for (let step = 0; step < 5000; step++) put(document, 200_000 + random.below(100_000), 1, 'x')
  put(document, 900_000, 1, 'x')
  const outline = document.editOutline(100)
  const holds = (offset) =>
    outline.some((range) => offset >= range.offset && offset < range.offset + range.length)
  expect(outline.length).toBeLessThan(50)
  expect(document.editedRanges().every(({ offset }) => holds(offset))).toBe(true)
  expect([189_000, 311_000, 889_000, 911_000].filter(holds)).toEqual([])
})

it('marks new bytes as edited, but not bytes that only moved', () => {
  const document = new Document(text('0123456789'))
  put(document, 8, 1, 'x')
  put(document, 2, 0, 'yy')
  expect(document.editedRanges()).toEqual([
    { offset: 2, length: 2 },
    { offset: 10, length: 1 },
  ])
  expect(document.editedRanges({ offset: 3, length: 4 })).toEqual([{ offset: 3, length: 1 }])
  document.markSaved(document.content, text(shown(document)))
  expect(document.editedRanges()).toEqual([])
  document.undo()
  document.undo()
  expect(document.editedRanges()).toEqual([{ offset: 8, length: 1 }])
})
