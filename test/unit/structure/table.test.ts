import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { ByteWriter, MemorySink } from '@core/bytes/sink'
import { unsupervised } from '@core/jobs/job'
import { runJob } from '@core/jobs/run-job'
import { decodeTree } from '@core/structure/decode'
import type { Body } from '@core/structure/decoder'
import { indexedList, listOf, type Field, type FieldList } from '@core/structure/field-list'
import { arrange } from '@core/structure/table/arrange'
import { leavesOf } from '@core/structure/table/cells'
import { plotColumn } from '@core/structure/table/plot-column'
import { pathAt, Records, tableAt, tablesIn } from '@core/structure/table/records'
import * as jobs from '@core/structure/table/table'
import { writeTable } from '@core/structure/table/write-table'
import { fieldEdit } from '@core/structure/tree/tree'
import { CancelledError } from '@shared/errors'
import { tableLimits, type Column, type ExportForm, type Sort } from '@shared/table'
import { parseFilter } from '@shared/table-filter'
import { seededRandom } from '../../support/random'
import { binaryStl, cube, torus } from '../../support/stl'
import { withTemplate } from '../../support/templates'
import { bytesOf, hasTool } from '../../support/unit'

const top = { path: [], run: 0 }
const column = (name: string, isNumeric = true): Column => ({ name, isNumeric, width: 0, meaningWidth: 0 })

const decoded = (bytes: Uint8Array, body: Body) => decodeTree(body, Content.fromBytes(bytes), unsupervised)
const recordsIn = (root: FieldList) => new Records(root, top, 1)

const leaf = (name: string, raw: Field['raw']): Field => ({ name, offset: 0, length: 1, raw })
const group = (name: string, fields: Field[], isArray = false): Field => ({
  name,
  offset: 0,
  length: 1,
  isArray,
  children: () => listOf(fields),
})
const made = (count: number, fieldsAt: (index: number) => Field[]) =>
  recordsIn(
    indexedList(
      count,
      (index) => index,
      (index) => group(String(index), fieldsAt(index)),
    ),
  )

function exported(records: Records, form: ExportForm, order: Uint32Array | null = null) {
  const sink = new MemorySink()
  const outcome = writeTable(records, { order, form }, new ByteWriter(sink), unsupervised)
  return { ...outcome, text: sink.bytes().toString() }
}

describe('against a naive model', () => {
  interface Model {
    index: number
    id: bigint
    len: number
    text: string
    level?: number
  }
  const random = seededRandom(5)
  const models = Array.from({ length: 300 }, (_, index): Model => {
    const text = random.pick(['', 'a', 'B', 'ab', '=1+1', 'x,"y"', '12'])
    // Neighbours this large are one and the same double.
    const id = random.pick([0n, 2n ** 53n, 2n ** 64n - 9n]) + BigInt(random.below(4))
    return { index, id, len: text.length, text, level: random.pick([undefined, -1.5, 0.1, 3, NaN]) }
  })
  const bytes = Buffer.concat([
    Buffer.from('LOG'),
    ...models.map(({ id, len, text, level }) => {
      const head = Buffer.alloc(level === undefined ? 10 : 14)
      head.writeBigUInt64BE(id)
      head.set([len, level === undefined ? 0 : 1], 8)
      if (level !== undefined) head.writeFloatBE(level, 10)
      return Buffer.concat([head, Buffer.from(text)])
    }),
  ])
  const log = () =>
    recordsIn(
      decoded(bytes, (d) => {
        d.magic('signature', 'LOG')
        d.repeatToEnd((d) => {
          const len = d.group('head', (d) => (d.exact('id', 8), d.u8('len')))
          if (d.u8('kind', { names: { 0: 'Plain', 1: 'Measured' } })) d.float('level', 4)
          d.text('text', len)
        })
      }),
    )
  const columns = [
    column('head.id'),
    column('head.len'),
    column('kind'),
    column('level'),
    column('text', false),
  ]

  const filters: Record<string, (model: Model) => boolean> = {
    '': () => true,
    'len > 1': ({ len }) => len > 1,
    'id = 18446744073709551608': ({ id }) => id === 18446744073709551608n,
    'ID <= 0x20000000000001 and len != 0': ({ id, len }) => id <= 2n ** 53n + 1n && len !== 0,
    'level = 0.1': ({ level }) => level === 0.1,
    'level != 3': ({ level }) => level !== undefined && level !== 3,
    'level >= -1.5 && level<1': ({ level }) => level === -1.5 || level === 0.1,
    'level = NaN': ({ level }) => Number.isNaN(level),
    'kind = measured': ({ level }) => level !== undefined,
    'text = 12': ({ text }) => text === '12',
    'text = b': () => false,
    'text ~ b': ({ text }) => /b/i.test(text),
    'text >= a': ({ text }) => text >= 'a',
    '"=1"': ({ text }) => text === '=1+1',
    'text == "x,""y"""': ({ text }) => text === 'x,"y"',
    'plain and AB': ({ level, text }) => level === undefined && text === 'ab',
  }
  const keys: Record<string, (model: Model) => bigint | number | string | undefined> = {
    'head.id': ({ id }) => id,
    level: ({ level }) => level,
    text: ({ text }) => text || undefined,
    '#': ({ index }) => index,
  }

  /** Gathers the rows of each distinct key in turn, which is stable without any sorting of rows. */
  function naiveOrder(kept: Model[], sort: Sort | null) {
    if (!sort) return kept
    const key = keys[sort.column]
    const distinct = [...new Set(kept.map(key))].filter((one) => one !== undefined && !Number.isNaN(one))
    distinct.sort((a, b) => (a! < b! !== sort.descending ? -1 : 1))
    return [...distinct, NaN, undefined].flatMap((one) => kept.filter((model) => Object.is(key(model), one)))
  }

  test.each(Object.keys(filters))('the filter "%s" gives the same rows under every sort', (text) => {
    const records = log()
    const sorts = Object.keys(keys).flatMap((column) =>
      [false, true].map((descending) => ({ column, descending })),
    )
    for (const sort of [null, ...sorts]) {
      const order = arrange(records, { sort, filter: parseFilter(text, columns) }, unsupervised)
      expect([...order]).toEqual(naiveOrder(models.filter(filters[text]), sort).map(({ index }) => index))
    }
  })

  test('the count grows only as far as rows are asked for', () => {
    const records = log()
    expect(records.at(3)?.name).toBe('3')
    expect([records.growing, records.count < 100]).toEqual([true, true])
    expect([records.at(300), records.growing, records.count]).toEqual([undefined, false, 300])
  })

  test.skipIf(!hasTool('python3'))("Python reads both exports back, in the table's order", () => {
    const sort = { column: 'head.id', descending: true }
    const order = arrange(log(), { sort, filter: parseFilter('len > 0', columns) }, unsupervised)
    const rows = naiveOrder(
      models.filter(({ len }) => len > 0),
      sort,
    )
    const read = (form: ExportForm, reader: string) => {
      const cells = "[[str(row.get(key, '')) for key in ('#', 'head.id', 'level', 'text')] for row in rows]"
      const script = `import csv, json, sys; rows = ${reader}(sys.stdin); print(json.dumps(${cells}))`
      return JSON.parse(
        execFileSync('python3', ['-c', script], { input: exported(log(), form, order).text }).toString(),
      )
    }
    const expected = rows.map(({ index, id, level = '', text }) => [index, id, level, text].map(String))
    expect(read('json', 'json.load')).toEqual(expected)
    const inert = expected.map((row) => row.map((cell) => cell.replace(/^=/, "'=")))
    expect(read('csv', 'csv.DictReader')).toEqual(inert)
  })
})

describe('columns', () => {
  const namesOf = (...fields: Field[]) => [...leavesOf(group('0', fields), 0).keys()].slice(2)
  const array = (length: number) =>
    group(
      'list',
      Array.from({ length }, (_, at) => leaf('item', at)),
      true,
    )

  test('are the leaves by dotted path, and no two share a name', () => {
    const twice = group('a', [leaf('b', 1)])
    expect(namesOf(twice, twice, leaf('a.b', 2), leaf('record', 3), leaf('#', 4))).toEqual([
      'a.b',
      'a (2).b',
      'a.b (2)',
      'record (2)',
      '# (2)',
    ])
    expect(leavesOf(group('0', [twice, leaf('a.b', 2)]), 0, ['a.b (2)']).get('a.b (2)')?.field.raw).toBe(2)
  })

  test('spread a short array, and keep a long one or a deep group in one cell', () => {
    expect(namesOf(array(2))).toEqual(['list.0', 'list.1'])
    expect(namesOf(array(tableLimits.spread + 1))).toEqual(['list'])
    const endless: Field = { ...leaf('a', undefined), children: () => listOf([endless]) }
    expect(namesOf(endless)).toEqual(['a.a.a.a.a.a'])
    expect(
      exported(
        made(1, () => [array(99)]),
        'csv',
      ).notes,
    ).toEqual([expect.stringContaining('as in list.')])
  })

  test('that only the last record has are exported, and those past the limit are owned up to', () => {
    const late = exported(
      made(2000, (index) => [leaf(index < 1999 ? 'a' : '=b', index)]),
      'csv',
    )
    const lines = late.text.trimEnd().split('\n')
    expect([lines[0], lines[1], lines[2000], late.notes]).toEqual(["#,a,'=b", '0,0,', '1999,,1999', []])
    const wide = exported(
      made(1, () => Array.from({ length: 500 }, (_, at) => leaf(`f${at}`, at))),
      'json',
    )
    expect(wide.notes).toEqual(['Fields past the first 200 columns are left out.'])
  })
})

test('data that shows only its size sorts by that, and is exported with every digit of it', () => {
  const sizes = [2000, 30, 1999]
  const root = decoded(Buffer.alloc(4029), (d) => d.repeat((d, index) => d.bytes('data', sizes[index]), 3))
  const order = arrange(
    recordsIn(root),
    { sort: { column: 'value', descending: false }, filter: [] },
    unsupervised,
  )
  expect(exported(recordsIn(root), 'csv', order).text).toBe(
    '#,record,value\n1,data,30 bytes\n2,data,1999 bytes\n0,data,2000 bytes\n',
  )
})

test("a template's array is a table, whose cells lead to their fields' edits", async () => {
  const text = `
seq:
  - { id: magic, contents: LOG }
  - { id: entries, type: entry, repeat: eos }
types:
  entry:
    seq:
      - { id: id, type: u8 }
      - { id: is_on, type: b1 }
      - { id: level, type: b7 }
      - { id: at, type: s1, repeat: expr, repeat-expr: 2 }
      - { id: note, size: 40, if: is_on }
    instances:
      twice: { value: level * 2 }`
  const bytes = Buffer.from(
    `4c4f47 feffffffffffffff 05 01ff ffffffffffffffff 83 0203${'00'.repeat(40)}`.replaceAll(' ', ''),
    'hex',
  )
  const { source, parser, root } = await withTemplate(text, bytes)
  const table = (await runJob(jobs.findTableJob, {
    source,
    parser,
    spot: { range: { offset: 12, length: 0 } },
  }))!
  const { order } = await runJob(jobs.arrangeJob, {
    source,
    parser,
    table,
    sort: { column: 'id', descending: true },
    filter: [],
  })
  expect(exported(new Records(await root(), table, source.size), 'csv', order)).toEqual({
    rows: 2,
    text: `#,id,is_on,level,at.0,at.1,note,twice
1,18446744073709551615,true,3,2,3,40 bytes,6
0,18446744073709551614,false,5,1,-1,,10
`,
    notes: [expect.stringContaining('as in note.')],
  })
  const cell = await runJob(jobs.readCellJob, { source, parser, table, index: 1, column: 'level' })
  expect(bytesOf(source.splice(await fieldEdit({ source, parser }, cell!.path, '127')))).toEqual(
    Buffer.from(bytes).fill(0xff, 22, 23),
  )
})

test('a sort past the limit is refused at once, and one within it can be cancelled in either stage', () => {
  const arrangement = { sort: { column: 'a', descending: false }, filter: [] }
  let read = 0
  const huge = made(tableLimits.arranged + 1, () => [leaf('a', read++)])
  expect(() => arrange(huge, arrangement, unsupervised)).toThrow('At most 10,000,000 records')
  expect(read).toBeLessThan(1000)
  const records = made(20_000, (index) => [leaf('a', (index * 7919) % 10_007)])
  for (const stopAt of [0.3, 0.81]) {
    const progress = (done: number, total: number) => {
      if (done / total > stopAt) throw new CancelledError()
    }
    expect(() => arrange(records, arrangement, { ...unsupervised, progress })).toThrow(CancelledError)
  }
})

test.each([
  ['size > 1', 'No column is named "size"'],
  ['x > 1', 'could be a.x or b.x'],
  ['name > 5', 'holds text'],
  ['a.x >', 'a value after it'],
  ['a.x > 1OO', '"1OO" is not one'],
  ['a.x > 1 b.x < 2', 'Join comparisons with "and"'],
  ['a.x = 1 or a.x = 2', '"and" only'],
  ['a.x = "1', 'not closed'],
])('the filter %s is refused', (text, message) => {
  expect(() => parseFilter(text, [column('a.x'), column('b.x'), column('name', false)])).toThrow(message)
})

test('tables are listed however many fields or records come before them', () => {
  const root = decoded(Buffer.alloc(1000), (d) => {
    for (let index = 0; index < 300; index++) d.u8('field')
    d.array(500, 1, (d) => d.u8('record'))
    d.table('directory', 2, 1, (d) => d.u8('entry'))
  })
  expect(tablesIn(root, unsupervised)).toEqual([
    { ...top, names: [] },
    { path: [800], run: 0, names: ['directory'] },
  ])
})

test('a spot names one of the fields that share its bytes, unless its path has gone stale', () => {
  const root = decoded(Buffer.from([0x12, 0x34]), (d) =>
    d.table('pairs', 2, 1, (d) => (d.bits('high', 4), d.bits('low', 4))),
  )
  const range = { offset: 1, length: 1 }
  expect(pathAt(root, { range, path: [0, 1, 1] })).toEqual([0, 1, 1])
  expect(pathAt(root, { range, path: [0, 0, 1] })).toEqual([0, 1, 0])
  expect(tableAt(root, [0, 1, 1])).toEqual({ path: [0], run: 0, names: ['pairs'] })
  expect(() => new Records(root, { path: [4], run: 0 }, 2)).toThrow('no longer in the file')
})

describe('built-in parsers', () => {
  const golden = (parser: string, file: string) => ({
    parser,
    source: Content.fromBytes(readFileSync(`test/golden/${file}`)),
  })

  test.each([
    ['elf', 'library.elf', '.dynsym', 2, 'record', 'main'],
    ['elf', 'library.elf', 'Section table', 6, 'type', '0x00000008'],
    ['zip', 'plain.zip', 'Central directory', 3, 'name', 'b/c.bin'],
    ['stl', 'text.stl', 'Triangles', 4, 'Vertex 3.z', '1'],
    ['png', 'chunks.png', '', 29, 'type', 'IEND'],
    ['gif', 'blocks.gif', 'Global colours', 128, '#', '127'],
    ['riff', 'frames.avi', 'RIFF', 3, 'id', 'idx1'],
  ])('%s offers %s’s "%s"', async (parser, file, name, total, column, last) => {
    const parsed = golden(parser, file)
    const table = (await runJob(jobs.listTablesJob, parsed)).find(({ names }) => names.join() === name)!
    expect(await runJob(jobs.describeTableJob, { ...parsed, table })).toMatchObject({ total, growing: false })
    const page = await runJob(jobs.readRowsJob, { ...parsed, table, order: null, first: total - 1, count: 9 })
    expect(page.rows.map(({ cells }) => cells.get(column)?.text)).toEqual([last])
    expect(page.columns.map(({ name }) => name)).toContain(column)
  })

  test('a palette is a table within a chunk, and adds no columns to that of the chunks', async () => {
    const parsed = golden('png', 'chunks.png')
    const start = readFileSync('test/golden/chunks.png').indexOf('PLTE')
    const find = (offset: number) =>
      runJob(jobs.findTableJob, { ...parsed, spot: { range: { offset, length: 0 } } })
    expect([(await find(start))?.names, (await find(start + 4))?.names, await find(0)]).toEqual([
      [],
      ['PLTE'],
      null,
    ])
    const { columns } = await runJob(jobs.describeTableJob, { ...parsed, table: top })
    expect(columns.filter(({ name }) => name.startsWith('entry'))).toEqual([])
  })

  test('each cell of a sorted table is found again from its bytes', async () => {
    const table = {
      parser: 'stl',
      source: Content.fromBytes(binaryStl(cube())),
      table: { path: [2], run: 0 },
    }
    const sort = { column: 'Vertex 2.y', descending: true }
    const { order } = await runJob(jobs.arrangeJob, { ...table, sort, filter: [] })
    const { rows } = await runJob(jobs.readRowsJob, { ...table, order, first: 0, count: 12 })
    expect(rows).toHaveLength(12)
    for (const [row, { cells }] of rows.entries())
      for (const [column, { offset }] of [...cells].slice(2)) {
        const spot = { range: { offset: offset + 1, length: 0 } }
        expect(await runJob(jobs.locateCellJob, { ...table, order, spot })).toEqual({ row, column })
      }
  })

  test('a plot has the values of its column, in the order of the rows', async () => {
    const triangles = [...torus(15, 12)]
    const source = Content.fromBytes(binaryStl(triangles))
    const table = { parser: 'stl', source, table: { path: [2], run: 0 } }
    const order = Uint32Array.from(triangles.keys()).reverse()
    const part = { order, column: 'Vertex 1.x', first: 5, count: 300, readsAll: false }
    const { lows, examined } = await runJob(jobs.plotColumnJob, { ...table, ...part })
    const xs = triangles.map(({ vertices }) => Math.fround(vertices[0][0])).reverse()
    expect([[...lows].map(Math.fround), examined]).toEqual([xs.slice(5, 305), 300])
  })
})

test('a long plot is a sample, which it says, until all is asked for', () => {
  const records = made(1024 * 33, (index) => [
    leaf('a', index === 32 ? 2n ** 64n - 1n : index === 1 ? 'text' : 7),
  ])
  const plot = (readsAll: boolean) =>
    plotColumn(records, { order: null, first: 0, count: records.count, column: 'a', readsAll }, unsupervised)
  expect(plot(false)).toMatchObject({ examined: 1024 * 32, notFinite: 1, statistics: { max: 7 } })
  expect(plot(true)).toMatchObject({ examined: 1024 * 33, statistics: { min: 7, max: 2n ** 64n - 1n } })
})
