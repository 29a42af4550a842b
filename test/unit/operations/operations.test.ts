import { describe, expect, test } from 'vitest'
import { readBytesSync } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import { EditStops } from '@core/operations/edit-stops'
import { planOperation } from '@core/operations/plan-operation'
import type { RangeOperation } from '@shared/bridge/operations'
import { stepIndex } from '@shared/range'
import { parsePattern } from '../../../src/renderer/features/operations/pattern'
import { seededRandom, type Random } from '../../support/random'
import { bytesOf } from '../../support/unit'

const apply = (document: Document, operation: RangeOperation) =>
  document.edit([planOperation(document.content, operation)], { label: operation.kind })

function randomOperation(random: Random, size: number) {
  const offset = random.below(size - 16)
  const range = { offset, length: 16 + random.below(size - offset - 15) }
  const pattern = random.bytes(1 + random.below(5))
  return random.pick([
    { kind: 'fill', range, pattern },
    { kind: 'insert', offset, count: 1 + random.below(40), pattern },
    { kind: 'resize', size: size > 150 ? 40 + random.below(100) : size + 1 + random.below(100), pattern },
    { kind: random.pick(['xor', 'and', 'or', 'add']), range, key: pattern },
    { kind: 'swap', range, width: random.pick([2, 3, 4, 8, 16]) },
  ]) as RangeOperation
}

function naively(before: Buffer, { kind, range, offset, count, size, pattern, key, width }) {
  if (kind === 'insert')
    return Buffer.concat([before.subarray(0, offset), Buffer.alloc(count, pattern), before.subarray(offset)])
  if (kind === 'resize') return Buffer.concat([before, Buffer.alloc(size, pattern)], size)
  const after = Buffer.from(before)
  const part = after.subarray(range.offset, range.offset + range.length)
  if (kind === 'fill') part.fill(pattern)
  else if (kind === 'swap')
    for (let at = 0; at + width <= part.length; at += width) part.subarray(at, at + width).reverse()
  else
    part.forEach((byte, at) => {
      const other = key[at % key.length]
      part[at] = { xor: byte ^ other, and: byte & other, or: byte | other, add: (byte + other) % 256 }[kind]
    })
  return after
}

describe('range operations', () => {
  test('agree with a naive model, and each undoes in one step', () => {
    const random = seededRandom(11)
    for (let round = 0; round < 100; round++) {
      const states = [random.bytes(200)]
      const document = new Document(Content.fromBytes(states[0]))
      for (let step = 0; step < 12; step++) {
        const operation = randomOperation(random, document.content.size)
        apply(document, operation)
        states.push(naively(states.at(-1), operation))
      }
      for (const state of states.reverse()) {
        expect(bytesOf(document.content).toString('hex')).toBe(state.toString('hex'))
        document.undo()
      }
    }
  })

  test('on 1 TiB read nothing until bytes are asked for, and keep the key in step', () => {
    const size = 2 ** 40
    let bytesRead = 0
    const readSync = (target: Uint8Array) => void (bytesRead += target.fill(0x10).length)
    const document = new Document(Content.of({ size, readSync, read: async (target) => readSync(target) }))
    apply(document, { kind: 'xor', range: { offset: 0, length: size }, key: Uint8Array.of(1, 2, 3) })
    apply(document, { kind: 'swap', range: { offset: 0, length: size }, width: 2 })
    apply(document, { kind: 'insert', offset: 0, count: size, pattern: Uint8Array.of(7) })
    apply(document, { kind: 'resize', size: 2 * size + 2, pattern: Uint8Array.of(0xee) })
    expect(bytesRead).toBe(0)
    // 2^40 is 1 modulo 3, so the last byte meets the key's first.
    expect(readBytesSync(document.content, 2 * size - 4, 9).toString('hex')).toBe('12111113eeee')
  })

  test('refuse a swap of less than a word, and a size past the limit', () => {
    const document = new Document(Content.fromBytes(Buffer.alloc(3)))
    expect(() => apply(document, { kind: 'swap', range: { offset: 0, length: 3 }, width: 4 })).toThrow(
      'at least 4',
    )
    const count = Number.MAX_SAFE_INTEGER
    expect(() => apply(document, { kind: 'insert', offset: 0, count, pattern: Buffer.of(0) })).toThrow('2^53')
    expect(document.isDirty).toBe(false)
  })
})

describe('patterns', () => {
  const hex = (text: string) => Buffer.from(parsePattern({ text, form: 'hex' })).toString('hex')

  test.each(['DEAD0F', ' de ad 0f\n', '0xDE, 0xAD, 0xF', '\\xde\\xad\\x0f', 'de:ad:0f', '0XDEAD0F'])(
    'take %j',
    (text) => expect(hex(text)).toBe('dead0f'),
  )

  test.each([
    ['at least one byte', ''],
    ['two hex digits', 'abc'],
    ['"z" is not a hex digit', '12 zz'],
    ['at most 64 KiB', '00'.repeat(65_537)],
  ])('refuse with "%s"', (message, text) => expect(() => hex(text)).toThrow(message))

  test('take text as UTF-8', () =>
    expect([...parsePattern({ text: 'é ', form: 'text' })]).toEqual([0xc3, 0xa9, 0x20]))
})

describe('edit stops', () => {
  const open = () => new Document(Content.fromBytes(Buffer.alloc(100)))
  const edit = (document: Document, offset: number, length: number, inserted: number) =>
    document.edit([{ offset, length, content: Content.repeat(Buffer.of(1), inserted) }], { label: 'Edit' })
  function stops(document: Document) {
    const found = new EditStops(document)
    return Array.from({ length: found.count }, (_, index) => found.at(index)).map(
      ({ offset, length }) => `${offset}+${length}`,
    )
  }

  test('are overwrites, insertions and deletions, at the ends too', () => {
    const document = open()
    expect(stops(document)).toEqual([])
    edit(document, 95, 5, 0)
    edit(document, 60, 10, 0)
    edit(document, 40, 0, 3)
    edit(document, 20, 6, 2)
    edit(document, 0, 1, 0)
    expect(stops(document)).toEqual(['0+0', '19+2', '35+3', '58+0', '83+0'])
  })

  test('include deleting everything, and both ends of bytes pasted from the file itself', () => {
    const document = open()
    const content = document.content.slice({ offset: 10, length: 5 })
    document.edit([{ offset: 50, length: 0, content }], { label: 'Paste' })
    expect(stops(document)).toEqual(['50+0', '55+0'])
    edit(document, 0, 105, 0)
    expect(stops(document)).toEqual(['0+0'])
  })

  test('count from the last save, also when undo goes back past it', () => {
    const document = open()
    edit(document, 10, 5, 0)
    edit(document, 50, 0, 4)
    document.markSaved(document.content, Content.fromBytes(bytesOf(document.content)))
    expect(stops(document)).toEqual([])
    document.undo()
    expect(stops(document)).toEqual(['50+0'])
    document.undo()
    expect(stops(document)).toEqual(['10+5', '55+0'])
  })

  test('are stepped through in a ring', () => {
    const ring = [{ offset: 5 }, { offset: 9 }]
    const document = open()
    for (const { offset } of ring) edit(document, offset, 1, 1)
    for (const direction of ['next', 'previous'] as const)
      for (let offset = 0; offset < 12; offset++)
        expect(new EditStops(document).step(offset, direction)).toBe(stepIndex(ring, offset, direction))
    expect([0, 5, 9].map((offset) => stepIndex(ring, offset, 'next'))).toEqual([0, 1, 0])
    expect([5, 9, 10].map((offset) => stepIndex(ring, offset, 'previous'))).toEqual([1, 0, 1])
  })
})
