import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { patchSplices } from '@core/bytes/patches'
import { repair } from '@core/inspection/repair'
import { unsupervised } from '@core/jobs/job'
import { decodeExtent, decodeReport, decoderFor, decodeTree, inputOf } from '@core/structure/decode'
import type { Body, Decoder } from '@core/structure/decoder'
import { growTo, listOf } from '@core/structure/field-list'
import { fieldEdit, fieldPage } from '@core/structure/tree/tree'
import { fieldAt, fieldsHolding, innermost, walk } from '@core/structure/tree/tree-queries'
import { WalkedList } from '@core/structure/walked-list'
import { CancelledError } from '@shared/errors'
import { join, le16, le32, makeGif } from '../../support/formats'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

function decoded(bytes: Uint8Array | number[], decode: Body) {
  const source = Content.fromBytes(Buffer.from(bytes))
  const root = decodeTree(decode, source, unsupervised)
  const fields = () => [...walk(root)]
  const named = (name: string) => fields().find((field) => field.name === name)!
  return {
    root,
    named,
    outline: () =>
      fields().map(
        ({ path, name, offset, length }) => `${' '.repeat(path.length - 1)}${name} ${offset}+${length}`,
      ),
    problems: () =>
      decodeReport(decode, source, unsupervised).problems.map(
        ({ offset, length, message }) => `${offset}+${length} ${message}`,
      ),
    extent: () => decodeExtent(decode, source, unsupervised),
    at: (offset: number) => fieldsHolding(root, offset).map(({ name }) => name),
    edited: (name: string, text: string) => [
      ...bytesOf(
        source.splice(patchSplices(fieldAt(root, named(name).path).edit!.apply(text, unsupervised))),
      ),
    ],
  }
}

describe('reads', () => {
  test('a restarted decoder is bound by its new range, and reports each cut', () => {
    const cuts: unknown[] = []
    const input = inputOf(Content.fromBytes(Buffer.of(1, 2, 3, 4)), unsupervised)
    const d = decoderFor(input, undefined, (_severity, _kind, range) => cuts.push(range))
    const values = [0, 3, 2, 3].map((offset) => {
      d.restart({ offset, length: 2 })
      return d.run((d) => d.u16('word'))
    })
    expect(values).toEqual([0x0102, undefined, 0x0304, undefined])
    expect(cuts).toEqual(Array(2).fill({ offset: 3, length: 1 }))
  })

  test('a decoder over a range gives facts to the bytes that a read did not fit', () => {
    const d = decoderFor(inputOf(Content.fromBytes(Buffer.alloc(8)), unsupervised), { offset: 2, length: 4 })
    d.run((d) => [d.u8('small'), d.u32('large')])
    expect([...walk(d.toList({ type: 'bytes' }))]).toMatchObject([
      { name: 'small', offset: 2, length: 1, type: 'u8' },
      { name: 'data', offset: 3, length: 3, type: 'bytes' },
    ])
  })

  test('integers keep every digit, in either order and sign', () => {
    const bytes = Buffer.from('fffffffffffffffe' + '80000001' + 'feffff', 'hex')
    const { named, edited } = decoded(bytes, (d) => {
      d.u64('wide')
      d.int('signed', 4)
      d.order = 'little'
      d.int('odd', 3)
    })
    expect(named('wide')).toMatchObject({ raw: bytes.readBigUInt64BE(), value: '18446744073709551614' })
    expect(named('signed').raw).toBe(bytes.readInt32BE(8))
    expect(named('odd')).toMatchObject({ raw: -2, type: 'i24' })
    expect(Buffer.from(edited('wide', '9,007,199,254,740,993')).readBigUInt64BE()).toBe(2n ** 53n + 1n)
    expect(Buffer.from(edited('odd', '-0x10')).readIntLE(12, 3)).toBe(-16)
    expect(() => edited('odd', '8388608')).toThrow('odd must be a whole number from -8,388,608 to 8,388,607.')
  })

  test('a rule gives the problem, the meaning and the bounds of an edit', () => {
    const { problems, named, edited } = decoded([3], (d) =>
      d.group('Header', (d) => d.u8('kind', { names: { 1: 'One', 2: 'Two' }, onlyNamed: true })),
    )
    expect(problems()).toEqual(["0+1 Header's kind is 3, but it should be 1 (One) or 2 (Two)."])
    expect(named('kind').meaning).toBe('not allowed')
    expect(edited('kind', 'two')).toEqual([2])
    expect(() => edited('kind', '4')).toThrow('must be 1 (One) or 2 (Two)')
  })

  test.each(['big', 'little'] as const)(
    '%s-endian bits match a string of bits, and edit only their own',
    (order) => {
      for (let seed = 0; seed < 40; seed++) {
        const random = seededRandom(seed)
        const bytes = random.bytes(40)
        const widths = Array.from({ length: 5 }, () => 1 + random.below(64))
        const ordered = (bits: string) => (order === 'big' ? bits : [...bits].reverse().join(''))
        const valuesIn = (data: Iterable<number>) => {
          const bits = [...data].map((byte) => ordered(byte.toString(2).padStart(8, '0'))).join('')
          let at = 0
          return widths.map((width) => BigInt(`0b${ordered(bits.slice(at, (at += width)))}`))
        }
        const { named, edited } = decoded(bytes, (d) => {
          d.order = order
          d.repeat((d, index) => void d.bits(`b${index}`, widths[index]), widths.length)
        })
        expect(widths.map((_, index) => BigInt(named(`b${index}`).raw!))).toEqual(valuesIn(bytes))
        expect(valuesIn(edited('b2', '1'))).toEqual(valuesIn(bytes).with(2, 1n))
      }
    },
  )

  test('a parent can show the text of its child, cut as that is', () => {
    const { named } = decoded(join('a'.repeat(600)), (d) =>
      d.group('Note', (d) => (d.text('text'), d.describe(() => ({ value: d.shownText(d.last) })))),
    )
    expect([named('Note').value, named('text').value]).toEqual(Array(2).fill(`${'a'.repeat(512)}…`))
  })

  test('text is edited within its room', () => {
    const { edited, named } = decoded(join('ab\0\0cd\0'), (d) => {
      d.text('padded', 4, { padded: true })
      d.zeroText('ended')
    })
    expect(named('ended')).toMatchObject({ raw: 'cd', length: 3 })
    expect(edited('padded', 'x')).toEqual([...join('x\0\0\0cd\0')])
    expect(() => edited('padded', 'ééé')).toThrow('at most 4 bytes, not 6')
    expect(() => edited('ended', 'c')).toThrow('exactly 2 bytes, not 1')
  })
})

describe('damage', () => {
  const chunks: Body = (d) =>
    d.repeatToEnd(
      (d) => {
        if (d.peek(1)[0] === 0) return 'none'
        d.name = 'Chunk'
        d.part('Body', d.u8('size'), (d) => [d.u8('a'), d.u8('b')])
      },
      (d) => (d.u8('end'), d.finish('its end')),
    )

  test('a short part has a problem, and reading goes on after it', () => {
    const { problems, outline, extent } = decoded([1, 9, 2, 9, 9, 0], chunks)
    expect(problems()).toEqual(['1+1 Body ends where its b should be.'])
    expect(outline().filter((line) => !line.startsWith(' '))).toEqual(['Chunk 0+2', 'Chunk 2+3', 'end 5+1'])
    expect(extent()).toBeNull()
  })

  test('a cut file has one problem, and shows what is there', () => {
    const { problems, outline } = decoded([2, 9], chunks)
    expect(problems()).toEqual(['0+2 The file is truncated within Chunk.'])
    expect(outline()).toEqual(['Chunk 0+2', ' size 0+1', ' Body 1+1', '  a 1+1'])
  })

  test('the extent leaves out trailing bytes', () => {
    const { problems, extent } = decoded([2, 9, 9, 0, 7], chunks)
    expect(problems()).toEqual(['4+1 The file goes on for 1 byte after its end.'])
    expect(extent()).toBe(4)
  })

  test('false counts, loops, fans of pointers and deep nesting end quickly', () => {
    expect(decoded([1, 2], (d) => d.table('T', 2 ** 50, 1, (d) => d.u8('x'))).problems()).toHaveLength(1)
    expect(decoded([1, 2], (d) => void d.repeat(() => undefined, 2 ** 50)).outline()).toEqual(['data 0+2'])
    const node: Body = (d) => d.at(d.u8('next'), node)
    expect(decoded([1, 2, 1], node).problems()).toEqual(['2+1 This points to 0x1, which makes a loop.'])
    expect(decoded([9], node).problems()).toEqual(['0+1 This points to 0x9, past the end of the file.'])
    const fan: Body = (d) => [d.u8('next')].forEach((next) => next && [d.at(next, fan), d.at(next, fan)])
    const fanned = decoded([...Array.from({ length: 60 }, (_, index) => index + 1), 0], fan)
    expect(fanned.problems().join()).toContain('too often')
    expect(fanned.root.count).toBeLessThan(2000)
    const nest: Body = (d) => d.group('Level', nest)
    expect(decoded([1], nest).problems()).toEqual(['0+1 This is nested too deeply to be read.'])
  })
})

describe('the field model', () => {
  test('fields found by pointer may overlap, and lie outside their parent', () => {
    const { outline, at, root } = decoded([4, 3, 5, 1, 7, 7, 7], (d) => {
      d.repeat((d) => {
        d.name = 'Entry'
        const [offset, length] = [d.u8('offset'), d.u8('length')]
        d.at(offset, (d) => d.bytes(`${length} bytes`, length))
      }, 2)
    })
    expect(outline()).toEqual(
      expect.arrayContaining(['Entry 0+2', ' 3 bytes 4+3', 'Entry 2+2', ' 1 bytes 5+1']),
    )
    expect(at(4)).toEqual(['Entry', '3 bytes'])
    expect(at(5)).toEqual(['Entry', '1 bytes'])
    expect(Array.from(innermost(root, { offset: 5, length: 1 }), ({ name }) => name)).toEqual([
      '3 bytes',
      '1 bytes',
      'data',
    ])
  })

  test('a list finds the same fields at a range as a plain search does', () => {
    const random = seededRandom(1)
    const range = () => ({ offset: random.below(200), length: 1 + random.below(random.pick([3, 60])) })
    const fields = Array.from({ length: 80 }, () => ({ name: '', ...range() }))
    for (const { offset, length } of Array.from({ length: 200 }, range))
      expect([...listOf(fields).touching({ offset, length })]).toEqual(
        [...fields.keys()].filter(
          (at) => fields[at].offset < offset + length && offset < fields[at].offset + fields[at].length,
        ),
      )
  })

  test('a run of more records than there are checkpoints is paged and searched exactly', () => {
    const offsets = [0]
    const lengthAt = (offset: number) => 1 + (offset % 7)
    while (offsets.length <= 200_000) offsets.push(offsets.at(-1)! + lengthAt(offsets.at(-1)!))
    const far = { offset: 5_000_000, length: 1 }
    const list = new WalkedList(
      0,
      (index, at) => ({
        next: at + lengthAt(at),
        isLast: index === 199_999,
        reach: index === 777 ? far : undefined,
      }),
      (index, offset) => ({ name: String(index), offset, length: lengthAt(offset) }),
    )
    for (const index of [0, 1, 65_537, 131_075, 199_998]) {
      expect([...list.touching({ offset: offsets[index + 1] - 1, length: 1 })]).toEqual([index])
      growTo(list, index + 2)
      expect(list.slice(index, index + 2).map(({ offset }) => offset)).toEqual(
        offsets.slice(index, index + 2),
      )
    }
    expect([...list.touching(far)]).toEqual([777])
    expect(list).toMatchObject({ count: 200_000, growing: false })
  })

  test('the tree walks only as far as someone looks, and goes on after a cancel', () => {
    let [steps, cancelAt] = [0, 5000]
    const record = (d: Decoder) => {
      if (++steps === cancelAt) throw new CancelledError()
      d.u16('value')
    }
    const { root, at } = decoded(Buffer.alloc(200_000), (d) => d.repeatToEnd(record))
    expect(at(20)).toEqual(['value'])
    expect(steps).toBeLessThan(200)
    expect(root.growing).toBe(true)
    expect(() => growTo(root, Infinity)).toThrow(CancelledError)
    cancelAt = 0
    growTo(root, Infinity)
    expect(root).toMatchObject({ count: 100_000, growing: undefined })
  })

  test('a page says that its list is growing, and a page of no fields counts on', async () => {
    const parsed = { source: Content.fromBytes(makeGif({ width: 1, height: 1, frames: 600 })), parser: 'gif' }
    let page = await fieldPage(parsed, { path: [], start: 0, count: 10 })
    expect(page).toMatchObject({ growing: true, fields: { length: 10 } })
    while (page.growing) page = await fieldPage(parsed, { path: [], start: 0, count: 0 })
    expect(page.total).toBe(3 + 2 * 600 + 1)
  })

  test('arrays are marked, and hold raw values', () => {
    const { named } = decoded(le16(1, 2), (d) => {
      d.order = 'little'
      d.table('Values', 2, 2, (d, index) => d.u16(`v${index}`))
    })
    expect([named('Values').isArray, named('v1').raw]).toEqual([true, 2])
  })

  test('an embedded format has its own offsets, and its edits reach the outer checksum', () => {
    const inner: Body = (d) => d.at(d.u8('pointer'), (d) => d.u8('value', { max: 5 }))
    const { problems, edited, at } = decoded([9, 2, 0, 7], (d) => {
      const sum = d.u8('sum')
      d.seal = (patches) => [d.patch('sum', sum - 7 + patches[0].bytes[0]), ...patches]
      d.embed(3, inner)
    })
    expect(problems()).toEqual(['3+1 The value is 7, but it should be from 0 to 5.'])
    expect(at(3)).toEqual(['value'])
    expect(edited('value', '1')).toEqual([3, 2, 0, 1])
  })

  test('derived data shows as fields that lead back to its bytes, and tint none', () => {
    const { named, root, problems } = decoded([0, 0xfe, 0xfd], (d) => {
      d.u8('key')
      const make = () => Content.fromBytes(d.reader.bytes(1, 2).map((byte) => byte ^ 0xff))
      d.derive('Plain', 2, make, (d) => [d.u8('a'), d.u8('b', { max: 1 })])
    })
    expect(named('b')).toMatchObject({
      raw: 2,
      offset: 1,
      length: 2,
      space: { name: 'Plain', offset: 1, length: 1 },
    })
    expect(named('b').editText).toBeUndefined()
    expect(Array.from(innermost(root, { offset: 1, length: 2 }), ({ name }) => name)).toEqual(['Plain'])
    expect(problems()).toEqual(['1+2 The b is 2, but it should be from 0 to 1.'])
  })

  test('a parser applies at an offset, with its edits and fixes in place', async () => {
    const gif = makeGif()
    const source = Content.fromBytes(join('lead', gif.subarray(0, -1)))
    const parser = { id: 'gif', range: { offset: 4, length: Number.MAX_SAFE_INTEGER - 4 } }
    const edited = bytesOf(source.splice(await fieldEdit({ source, parser }, [0, 1], '65535')))
    expect(edited.subarray(10, 14)).toEqual(le32(20 * 65_536 + 65_535))
    const { content, fixed } = await repair({ source, parser })
    expect(fixed).toMatchObject([{ offset: 3 + gif.length }])
    expect(bytesOf(content)).toEqual(join('lead', gif))
  })
})
