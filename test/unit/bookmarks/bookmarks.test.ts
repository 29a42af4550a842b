import { describe, expect, test } from 'vitest'
import { BookmarkSet, bookmarksText } from '@core/bookmarks/bookmark-set'
import { moveRange } from '@core/bookmarks/move-range'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

const look = { name: 'mark', color: 'blue' } as const
const places = (ranges) => ranges.map(({ offset, length }) => `${offset}+${length}`)

/** Each byte of the file is its own offset, and every new byte is FF. */
function open() {
  const document = new Document(Content.fromBytes(Uint8Array.from({ length: 200 }, (_, offset) => offset)))
  const set = new BookmarkSet(document, () => undefined)
  const edit = (offset: number, length: number, inserted: number, run?: string) =>
    document.edit([{ offset, length, content: Content.repeat(Buffer.of(0xff), inserted) }], {
      label: 'Edit',
      run,
    })
  const save = (written = document.content) =>
    document.markSaved(written, Content.fromBytes(bytesOf(written)))
  return { document, set, edit, save, add: (offset, length) => set.add({ ...look, offset, length }) }
}

test.each([
  ['an insertion at its start', 10, 0, 3, '13+5'],
  ['an insertion inside', 12, 0, 3, '10+8'],
  ['an insertion at its end', 15, 0, 3, '10+5'],
  ['an overwrite', 8, 9, 9, '10+5'],
  ['a longer replacement of it', 10, 5, 9, '10+9'],
  ['a shorter replacement of it', 10, 5, 2, '10+2'],
  ['a longer replacement of the bytes before', 5, 5, 9, '14+5'],
  ['a deletion over its start', 8, 4, 0, '8+3'],
  ['a deletion over its end', 13, 9, 0, '10+3'],
  ['a deletion of all of it', 7, 20, 0, '7+0'],
  ['an insertion of 1 TiB', 0, 0, 2 ** 40, `${2 ** 40 + 10}+5`],
])('10+5 follows %s', (_name, offset, removed, inserted, place) => {
  expect(places([moveRange({ offset: 10, length: 5 }, [{ offset, removed, inserted }])])).toEqual([place])
})

test('bookmarks hold just their own surviving bytes through random edits, runs, undo, redo and saves', () => {
  const random = seededRandom(12)
  for (let round = 0; round < 60; round++) {
    const { document, set, edit, save, add } = open()
    const made = Array.from({ length: 5 }, () => ({
      offset: random.below(170),
      length: 1 + random.below(30),
    }))
    for (const { offset, length } of made) add(offset, length)
    const listed = () => set.list().sort((a, b) => a.key - b.key)
    const check = (bytes: Buffer, found) =>
      made.forEach(({ offset, length }, key) => {
        const held = bytes.subarray(found[key].offset, found[key].offset + found[key].length)
        const own = bytes.filter((byte) => byte >= offset && byte < offset + length)
        expect(held.filter((byte) => byte !== 0xff).join()).toBe(own.join())
      })
    for (let step = 0; step < 60; step++) {
      const { size } = document.content
      const offset = random.below(size + 1)
      const run = random.pick([undefined, 'typing'])
      random.pick([
        () => edit(offset, 0, 1 + random.below(9), run),
        () => edit(offset, Math.min(size - offset, random.below(40)), 0, run),
        () => document.undo(),
        () => (random.below(2) ? document.undo() : add(offset, Math.min(size - offset, 9))),
        () => (random.below(4) ? document.redo() : save()),
      ])()
      check(bytesOf(document.content), listed())
      check(bytesOf(document.savedContent!), set.asSaved())
      if (!document.isDirty) expect(places(listed())).toEqual(places(set.asSaved()))
    }
    while (document.undoLabel !== null) document.undo()
    expect(listed().slice(0, 5)).toMatchObject(made)
  }
})

test('one made after an edit comes back on redo', () => {
  const { document, set, edit, add } = open()
  edit(10, 0, 20)
  add(15, 5)
  document.undo()
  expect(places(set.list())).toEqual(['10+0'])
  document.redo()
  expect(places(set.list())).toEqual(['15+5'])
})

test('a removed one is put back where its bytes have gone', () => {
  const { set, edit, add } = open()
  add(15, 5)
  set.update(0, { removed: true })
  edit(0, 0, 4)
  expect([set.list(), set.asSaved()]).toEqual([[], []])
  set.update(0, { removed: false })
  expect(places(set.list())).toEqual(['19+5'])
})

describe('what is stored', () => {
  test('counts in the saved file until the next save', () => {
    const { document, set, edit, save, add } = open()
    edit(0, 100, 0)
    document.undo()
    edit(0, 0, 7)
    add(57, 4)
    expect(places(set.asSaved())).toEqual(['50+4'])
    save()
    expect(places(set.asSaved())).toEqual(['57+4'])
  })

  test('leaves out what was typed during a save', () => {
    const { document, set, edit, save, add } = open()
    add(50, 4)
    edit(0, 0, 1)
    const written = document.content
    edit(0, 0, 10)
    save(written)
    expect(places([...set.asSaved(), ...set.list()])).toEqual(['51+4', '61+4'])
  })

  test('follows the edits that came before it was loaded', () => {
    const { set, edit } = open()
    edit(0, 0, 7)
    set.load([{ ...look, offset: 50, length: 4 }])
    expect(places(set.list())).toEqual(['57+4'])
  })

  test('survives a reload of a file that was cut short', () => {
    const { document, set, edit, add } = open()
    add(5, 2)
    add(50, 4)
    edit(0, 0, 7)
    document.reset(Content.fromBytes(Buffer.alloc(20)))
    expect(places(set.list())).toEqual(['5+2', '20+0'])
    expect(places(set.asSaved())).toEqual(['5+2', '50+4'])
  })
})

test('a range past the end, and the thousand and first bookmark, are refused', () => {
  const { add } = open()
  expect(() => add(199, 2)).toThrow('past the end')
  for (let count = 0; count < 1000; count++) add(0, 1)
  expect(() => add(0, 1)).toThrow('at most 1,000')
})

test('exports keep a name as text', () => {
  const bookmarks = [
    { key: 3, name: '=1+1', color: 'teal', offset: 2 ** 40, length: 4 },
    { key: 1, name: 'a "b", é', color: 'pink', offset: 7, length: 0 },
  ] as const
  expect(bookmarksText('a.bin', bookmarks, 'csv')).toBe(
    `name,color,offset,length\n'=1+1,teal,1099511627776,4\n"a ""b"", é",pink,7,0\n`,
  )
  expect(JSON.parse(bookmarksText('a.bin', bookmarks, 'json'))).toEqual({
    version: 1,
    file: 'a.bin',
    bookmarks: bookmarks.map((bookmark) => ({ ...bookmark, key: undefined })),
  })
})
