import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import { bytesOf } from '../../support/unit'

function open(text: string) {
  const document = new Document(Content.fromBytes(Buffer.from(text)))
  const edit = (offset: number, length: number, text: string, run?: string) =>
    document.edit([{ offset, length, content: Content.fromBytes(Buffer.from(text)) }], { label: 'Edit', run })
  /** A dot for a byte that typing has not touched, and a plus for one that it added. */
  const before = () =>
    Array.from({ length: document.content.size }, (_, offset) => {
      const byte = document.beforeTyping(offset)
      return byte ? bytesOf(byte).toString() || '+' : '.'
    }).join('')
  return { document, edit, before }
}

test('is the byte from before all typing, wherever later edits have moved it', () => {
  const { edit, before } = open('abcdef')
  edit(2, 2, 'XY', 'first')
  edit(3, 1, 'Z', 'second')
  edit(5, 1, 'PQ', 'second')
  expect(before()).toBe('..cd.f+')
  edit(0, 1, '')
  edit(2, 0, '___')
  expect(before()).toBe('.c...d.f+')
})

test('goes back no further than another edit of the byte, or its own adding', () => {
  const { edit, before } = open('abc')
  edit(0, 2, 'XX', 'first')
  edit(0, 2, '00')
  edit(3, 0, 'de', 'second')
  edit(1, 3, 'YYY', 'third')
  expect(before()).toBe('.0cd+')
})

test('goes back no further than a save, and follows undo', () => {
  const { document, edit, before } = open('abc')
  edit(0, 2, 'XX', 'run')
  document.markSaved(document.content)
  edit(1, 2, 'YY', 'run')
  expect(before()).toBe('.Xc')
  document.undo()
  expect(before()).toBe('...')
})
