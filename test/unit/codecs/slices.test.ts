import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import { SliceAnchor } from '@core/slices/slice-anchor'
import { Addresses } from '@shared/addresses'
import { exportName } from '@shared/file-names'
import { typedRange } from '../../../src/renderer/features/slicing/typed-range'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

test("a typed range follows Blob.slice's rules", async () => {
  const bytes = Buffer.from('0123456789')
  const bounds = [undefined, -12, -10, -3, 0, 2, 7, 10, 99]
  for (const start of bounds) {
    for (const end of bounds) {
      const expected = await new Blob([bytes]).slice(start, end).text()
      const range = () =>
        typedRange({ start: `${start ?? ''}`, end: `${end ?? ''}`, length: '' }, { size: 10, cursor: 0 })
      if (expected === '') expect(range).toThrow(/no bytes/)
      else expect(bytes.toString('latin1', range().offset, range().offset + range().length)).toBe(expected)
    }
  }
})

test('a typed range may have a length, and counts as the gutter does', () => {
  const place = { size: 100, cursor: 0 }
  expect(typedRange({ start: '-16', end: '', length: '4' }, place)).toEqual({ offset: 84, length: 4 })
  expect(typedRange({ start: '90', end: '', length: '1KiB' }, place)).toEqual({ offset: 90, length: 10 })
  expect(typedRange({ start: '0x1010', end: '-4', length: '' }, place, new Addresses(0x1000n))).toEqual({
    offset: 16,
    length: 80,
  })
})

test('through seeded edits and undos, a range that counts as intact holds the slice bytes', () => {
  const random = seededRandom(17)
  const counts = { intact: 0, touched: 0 }
  for (let round = 0; round < 300; round++) {
    // The slice's bytes are 1 to 10 and all others 0, so the model can find them by looking.
    const marked = Buffer.from([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])
    const document = new Document(
      Content.fromBytes(Buffer.concat([Buffer.alloc(20), marked, Buffer.alloc(20)])),
    )
    const anchor = new SliceAnchor(document.content, { range: { offset: 20, length: 10 }, intact: true })
    document.onChange((event) => anchor.follow(document.content, event))
    for (let step = 0; step < 12; step++) {
      const offset = random.below(document.content.size + 1)
      const length = Math.min(random.below(4), document.content.size - offset)
      const action = random.pick(['edit', 'edit', 'undo', 'undo', 'redo'] as const)
      if (action !== 'edit') document[action]()
      else
        document.edit([{ offset, length, content: Content.fromBytes(Buffer.alloc(random.below(4))) }], {
          label: '',
        })
      const found = bytesOf(document.content).indexOf(marked)
      if (anchor.place.intact) expect(anchor.place.range).toEqual({ offset: found, length: 10 })
      counts[anchor.place.intact ? 'intact' : 'touched']++
    }
    while (document.undoLabel !== null) document.undo()
    expect(anchor.place).toEqual({ range: { offset: 20, length: 10 }, intact: true })
  }
  expect(Math.min(counts.intact, counts.touched)).toBeGreaterThan(300)
})

test('edits that only border on the range leave it intact', () => {
  const document = new Document(Content.fromBytes(Buffer.alloc(30)))
  const anchor = new SliceAnchor(document.content, { range: { offset: 10, length: 10 }, intact: true })
  document.onChange((event) => anchor.follow(document.content, event))
  const content = Content.fromBytes(Buffer.alloc(2))
  document.edit(
    [
      { offset: 5, length: 5, content },
      { offset: 10, length: 0, content },
      { offset: 20, length: 3, content },
    ],
    { label: '' },
  )
  expect(anchor.place).toEqual({ range: { offset: 9, length: 10 }, intact: true })
  document.reset(Content.fromBytes(Buffer.alloc(30, 1)))
  expect(anchor.place.intact).toBe(false)
})

test('suggested names tell a part from the whole, and never name the open file', () => {
  const file = { name: 'logo.png', size: 100, path: '/logo.png', origin: null }
  const slice = { name: 'logo.png [0x20:0x84]', size: 100, path: null, origin: { absoluteOffset: 0x20 } }
  const whole = { offset: 0, length: 100 }
  expect(exportName(file, whole, 'b64', true)).toBe('logo.png.b64')
  expect(exportName(file, whole, 'h', false)).toBe('logo.h')
  expect(exportName(file, whole, 'png', false)).toBe('logo-export.png')
  expect(exportName(file, { offset: 8, length: 25 }, 'bin', false)).toBe('logo-8-21.bin')
  expect(exportName(slice, whole, 'b64', true)).toBe('logo-20-84.b64')
})
