import { deflateSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { Content } from '@core/bytes/content'
import { fieldPage, fieldsAt, fieldSpans } from '@core/structure/tree/tree'
import { seededRandom } from '../../support/random'
import { applied, withTemplate } from '../../support/templates'

const valueOf = async (body: string, data: string | Buffer, query = '_root') =>
  (await withTemplate(body, data)).value(query)

const packets = `
seq:
  - { id: magic, contents: PK }
  - { id: packets, type: packet, repeat: eos }
types:
  packet:
    seq:
      - { id: len, type: u1, doc: Of the body. }
      - { id: body, size: len }`

describe('the language', () => {
  it('reads bits in both orders, and aligns before bytes', async () => {
    const seq =
      'seq: [{ id: a, type: b3 }, { id: b, type: b1 }, { id: c, type: u1 }, { id: d, type: b4le }, { id: e, type: b64le }]'
    const { lines } = await (await withTemplate(seq, 'b0 11 f5ffffffffffffff07')).answers('_root')
    expect(lines).toEqual([`{"a":5,"b":true,"c":17,"d":5,"e":${2n ** 63n - 1n}}`])
  })

  it('switches, and leaves as bytes what no case names', async () => {
    const body = `
seq: [{ id: items, type: item, repeat: until, repeat-until: _.tag == "z" }]
types:
  item:
    seq:
      - { id: tag, type: str, size: 1 }
      - { id: body, size: 2, type: { switch-on: tag, cases: { '"p"': 'pair(10)' } } }
  pair:
    params: [{ id: base, type: u1 }]
    seq: [{ id: low, type: u1 }]
    instances: { sum: { value: base + low } }`
    expect(await valueOf(body, '70 0102 7a 0304 ff', 'items')).toEqual([
      { tag: 'p', body: { low: 1, sum: 11 } },
      { tag: 'z', body: [3, 4] },
    ])
    expect(await valueOf(body, '70 0102 7a 0304', 'items[0].body.sum')).toBe(11)
  })

  it('works out a byte order, which inner types inherit', async () => {
    const body = `
seq: [{ id: mark, type: u1 }, { id: body, type: outer }]
types:
  outer:
    meta: { endian: { switch-on: _parent.mark, cases: { 0: le, 1: be } } }
    seq: [{ id: inner, type: inner }]
    types: { inner: { seq: [{ id: n, type: u2 }] } }`
    expect([
      await valueOf(body, '00 0102', 'body.inner.n'),
      await valueOf(body, '01 0102', 'body.inner.n'),
    ]).toEqual([0x201, 0x102])
    await expect(valueOf(body, '02 0102', 'body.inner.n')).rejects.toThrow('has no byte order')
  })

  it('ends strings at a terminator or their padding', async () => {
    const body = `
seq:
  - { id: a, type: strz }
  - { id: b, type: str, size: 4, pad-right: 0x20 }
  - { id: c, type: strz, encoding: UTF-16BE }
  - { id: d, terminator: 0x3b, consume: false }
  - { id: e, type: strz, eos-error: false }`
    expect(await valueOf(body, '6100 62206320 010000410000 01 3b78')).toEqual({
      a: 'a',
      b: 'b c',
      c: 'ĀA',
      d: [1],
      e: ';x',
    })
  })

  it('gives _io.pos as a reader in order would have it, whatever is asked first', async () => {
    const body = `
seq:
  - { id: a, type: u2 }
  - { id: touch, size: 0, if: here < 0 }
  - { id: sized, type: inner, size: 2 }
  - { id: b, type: u1 }
instances:
  here: { value: _io.pos }
  end: { value: _io.pos }
types:
  inner:
    seq: [{ id: rest, size: _parent._io.pos - 3 }]`
    for (const [query, value] of Object.entries({ here: 2, end: 5, 'sized.rest': [3] }))
      expect(await valueOf(body, '0102 0304 05 06', query)).toEqual(value)
  })

  it('lets 20,000 items each use the one before', async () => {
    const body = `
seq: [{ id: items, type: item(_index), size: 1, repeat: eos }]
types:
  item:
    params: [{ id: at, type: u4 }]
    seq: [{ id: n, type: u1, valid: { expr: 'at == 0 or _ == (_parent.items[at - 1].n + 1) % 256' } }]`
    const data = Buffer.from(Array.from({ length: 20_000 }, (_, index) => index % 256))
    expect(await valueOf(body, data, 'items[19999].n')).toBe(19_999 % 256)
  })

  it('shows opaque types and custom processes as bytes, with a note', async () => {
    const parsed = await withTemplate(
      'meta: { id: t, ks-opaque-types: true }\nseq: [{ id: a, size: 1, process: my.cipher(3) }, { id: b, type: other, size: 1 }]',
      '0102',
    )
    expect((await parsed.fields()).map(({ value, meaning }) => [value, meaning])).toEqual([
      ['01', 'Not broken down: the process my.cipher is not known'],
      ['02', 'Not broken down: the type other is opaque'],
    ])
    expect((await parsed.problems()).map(({ severity }) => severity)).toEqual(['info', 'info'])
  })
})

describe('the tree', () => {
  it('has typed values, bits, arrays and docs', async () => {
    const body = `
seq:
  - { id: kind, type: b3, enum: kind, doc: What it is. }
  - { id: flag, type: b1 }
  - { id: skipped, type: u1, if: false }
  - { id: ids, type: u8, repeat: eos }
enums: { kind: { 5: five } }`
    expect(await (await withTemplate(body, 'b0 0100000000000000')).fields()).toMatchObject([
      {
        name: 'kind',
        offset: 0,
        length: 1,
        raw: 5,
        meaning: 'five',
        bits: { shift: 5, count: 3 },
        doc: 'What it is.',
      },
      { name: 'flag', offset: 0, length: 1, raw: true, bits: { shift: 4, count: 1 } },
      { name: 'ids', offset: 1, length: 8, isArray: true },
      { name: '0', type: 'u64', raw: 1n, editText: '1' },
    ])
  })

  it('puts processed data in a space of its own, which does not tint or edit', async () => {
    const packed = deflateSync(Buffer.from([0x12 ^ 0xff, 0x81 ^ 0xff]))
    const body = `
seq: [{ id: first, type: u1 }, { id: packed, size-eos: true, process: zlib, type: outer }]
types:
  outer: { seq: [{ id: masked, size: 2, process: xor(0xff), type: inner }] }
  inner: { seq: [{ id: n, type: u1 }, { id: turned, size: 1, process: rol(1) }] }`
    const parsed = await withTemplate(body, Buffer.concat([Buffer.of(0), packed]))
    expect(await parsed.value('packed.masked')).toEqual({ n: 0x12, turned: [3] })
    const n = (await parsed.fields()).find(({ name }) => name === 'n')!
    expect(n).toMatchObject({
      offset: 1,
      length: packed.length,
      space: { name: 'masked', offset: 0, length: 1 },
    })
    expect(n.editText).toBeUndefined()
    expect((await fieldSpans(parsed, { offset: 0, length: 99 })).map(({ name }) => name)).toEqual([
      'first',
      'packed',
    ])
  })

  it('finds what the items of a list point to', async () => {
    const body = `
seq: [{ id: names, size: 4, type: none }, { id: entries, type: entry, repeat: eos }]
types:
  none: {}
  entry:
    seq: [{ id: at, type: u1 }]
    instances: { name: { io: _root.names._io, pos: at, type: str, size: 1 } }`
    const parsed = await withTemplate(body, `61626364 ${'03'.repeat(500)} 01`)
    expect((await fieldsAt(parsed, 1)).map(({ name }) => name)).toEqual(['entries', '500', 'name'])
  })

  it('applies at an offset', async () => {
    const { parser, source } = await withTemplate(packets, 'ffff 504b 01aa')
    const placed = applied(
      { ...(parser as object), range: { offset: 2, length: 4 } } as typeof parser,
      source,
    )
    expect(await placed.value('_io.size')).toBe(4)
    expect((await placed.edited('packets[0].body', 'bb')).toString('hex')).toBe('ffff504b01bb')
  })

  it('pages a terabyte, of records that must be walked or not', async () => {
    const data = Content.concat([
      Content.fromBytes(Buffer.from('PK')),
      Content.repeat(Buffer.of(2, 7, 7), 3 * 2 ** 38),
    ])
    const walked = await withTemplate(packets, data)
    expect(await fieldPage(walked, { path: [1], start: 3, count: 1 })).toMatchObject({
      growing: true,
      fields: [{ offset: 11, length: 3 }],
    })
    expect(await walked.value('packets[3].len')).toBe(2)

    const regular = await withTemplate(packets.replace('size: len', 'size: 2'), data)
    expect(await regular.answers('packets.size', 'packets.last.len')).toMatchObject({
      lines: [String(2 ** 38), '2'],
    })
    expect((await fieldsAt(regular, 2 + 3 * 2 ** 37)).map(({ name }) => name)).toEqual([
      'packets',
      String(2 ** 37),
      'len',
    ])
    expect(await regular.problems()).toEqual([])
  })

  it('reaches any of more records than it keeps positions for', async () => {
    const lengths = [...seededRandom(1).bytes(150_000)].map((byte) => byte % 4)
    let end = 2
    const offsets = lengths.map((length) => (end += 1 + length) - 1 - length)
    const data = Buffer.alloc(end).fill('PK', 0, 2)
    offsets.forEach((offset, index) => (data[offset] = lengths[index]))
    const parsed = await withTemplate(packets, data)
    for (const index of [149_999, 0, 70_001, 70_000, 131_073, 3]) {
      const { fields } = await fieldPage(parsed, { path: [1], start: index, count: 1 })
      expect(fields[0]).toMatchObject({ offset: offsets[index], length: 1 + lengths[index] })
      expect((await fieldsAt(parsed, offsets[index] + lengths[index]))[1].name).toBe(String(index))
    }
  })
})

describe('data that does not fit', () => {
  it('gives the tree so far, and one problem at the byte', async () => {
    const parsed = await withTemplate(packets, '504b 01aa 05bbcc')
    expect(await parsed.problems()).toEqual([
      {
        severity: 'error',
        offset: 5,
        length: 2,
        message: 'packets[1].body needs 5 bytes, but only 2 are left.',
      },
    ])
    expect((await parsed.fields()).map(({ name }) => name).join()).toBe('magic,packets,0,len,body,1,len,body')
    expect(await parsed.answers('packets[1].len', 'packets.size', 'packets[1].body', 'magic')).toEqual({
      lines: ['5', '2'],
      notes: ['packets[1].body needs 5 bytes, but only 2 are left.'],
    })
  })

  it('looks into a sized structure that is cut short, and goes on after one that is faulty', async () => {
    const body = `
seq: [{ id: parts, type: part, size: 3, repeat: eos }]
types: { part: { seq: [{ id: n, type: u1, valid: { max: 5 } }, { id: rest, size-eos: true }] } }`
    const parsed = await withTemplate(body, '090000 010000 0200')
    expect((await parsed.problems()).map(({ offset, message }) => [offset, message])).toEqual([
      [0, 'parts[0].n is 9, but it should be at most 5.'],
      [7, 'parts[2].rest needs 2 bytes, but only 1 is left.'],
    ])
    expect(await parsed.value('parts[2].n')).toBe(2)
  })

  it.each([
    ['{ id: a, contents: [1, B] }', 'a is 01 02, but it should be 01 42.'],
    ['{ id: a, type: u1, valid: { any-of: [2, 3] } }', 'a is 1, but it should be one of 2, 3.'],
    ['{ id: a, size: 1 - 2 }', 'a would have a size of -1.'],
    ['{ id: a, type: strz }', 'a has no terminator (00) before the data ends.'],
    ['{ id: a, type: b17 }', 'a needs 17 bits, but only 16 are left.'],
    ['{ id: a, size: 2, process: zlib }', 'a is not a sound zlib stream'],
    ['{ id: a, size: a.size }', 'has not been read yet'],
    [
      '{ id: a, type: str, size: 1, encoding: klingon, repeat: eos }',
      '"klingon" is not a known text encoding',
    ],
    [
      '{ id: a, type: u1, repeat: expr, repeat-expr: 0xffffffffffffffff }',
      'a[2] needs 1 byte, but none are left.',
    ],
  ])('%s', async (field, message) => {
    expect(await (await withTemplate(`seq: [${field}]`, '0102')).problems()).toMatchObject([
      { severity: 'error', message: expect.stringContaining(message) },
    ])
  })

  it.each([
    ['{ pos: 1, type: u2 }', 'error'],
    ['{ pos: 9, type: u1 }', 'error'],
    ['{ pos: 0, contents: [7] }', 'error'],
    ['{ pos: -1, type: u1 }', 'warning'],
    ['{ pos: 0, size: 1, type: wide }', 'warning'],
  ])('of the instance %s is of the level %s', async (instance, severity) => {
    const body = `instances: { a: ${instance} }\ntypes: { wide: { seq: [{ type: u2 }] } }`
    expect(await (await withTemplate(body, '0102')).problems()).toMatchObject([{ severity }])
  })

  it('does not count bytes that are left over', async () => {
    expect(await (await withTemplate('seq: [{ id: a, type: u1 }]', '0102')).problems()).toEqual([])
  })
})
