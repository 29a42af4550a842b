import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { makeFont, makePacket, makePcap, makePcapng, makeSqlite, wordsOf } from '../../support/containers'
import { join, makeGif } from '../../support/formats'
import { changed, edited, inspected, problemsOf, runTool, treeOf } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { hasTool, scratch } from '../../support/unit'

describe.skipIf(!hasTool('sqlite3'))('SQLite', () => {
  const rows = `
    create table people(id integer primary key, "full, name" text, photo blob, height real check (height > 0));
    create index by_name on people("full, name");
    create table pairs(a, b primary key) without rowid;
    with recursive n(i) as (select -40 union all select i + 1 from n where i < 150)
      insert into people select i * 50000000000000000, 'né ' || i || hex(zeroblob(i * i % 300)), null, 1.5 from n;
    insert into pairs select id, id % 1000003 from people;
    delete from people where id % 7 = 0 or id > 5000000000000000000;
    insert into people values (7, 'last', x'${makeGif({ width: 3, height: 2 }).toString('hex')}', 2.25);`

  function made(pragmas: string) {
    const path = scratch().path('a.db')
    const ask = (sql: string) => String(runTool('sqlite3', [path, `pragma synchronous=0; ${sql}`])).trim()
    ask(pragmas + rows)
    return { bytes: readFileSync(path), ask }
  }

  test.each([
    'pragma page_size=512;',
    'pragma page_size=1024; pragma auto_vacuum=2; pragma encoding="UTF-16be";',
    'pragma page_size=65536; pragma encoding="UTF-16le";',
  ])('with %s each page is what SQLite says it is', async (pragmas) => {
    const { bytes, ask } = made(pragmas)
    const [pages, freePages] = ask('pragma page_count; pragma freelist_count').split('\n').map(Number)
    expect(await inspected(bytes)).toMatchObject({
      summary: { pages, freePages, tables: 2, indexes: 1 },
      problems: [],
    })
    const fields = await treeOf('sqlite', bytes)
    const top = fields.filter(({ path }) => path.length === 1)
    const ours = top.flatMap(({ name, value, meaning }) =>
      value === 'overflow'
        ? `${name}|overflow`
        : meaning
          ? `${name}|${meaning} ${/(\d+) cell/.exec(value!.replace(/,(?=\d)/, ''))![1]}`
          : [],
    )
    const theirs = ask(
      "select 'Page ' || pageno, iif(pagetype = 'overflow', pagetype, name || ' ' || ncell) from dbstat order by pageno",
    )
    expect(ours).toEqual(theirs.split('\n'))
    expect(top.filter(({ value }) => value?.startsWith('free'))).toHaveLength(freePages)
    const rowids = fields.filter(
      ({ name, path }) => name.startsWith('Row ') && top[path[0]].meaning === 'people',
    )
    expect(rowids.map(({ name }) => name.slice(4)).sort()).toEqual(
      ask('select id from people').split('\n').sort(),
    )
    expect(fields).toContainEqual(expect.objectContaining({ name: 'full, name', value: 'last' }))
    expect(fields).toContainEqual(expect.objectContaining({ name: 'photo', meaning: 'GIF image' }))
  })

  test('a changed byte that gets an error is one that SQLite objects to as well', async () => {
    const { bytes } = made('pragma page_size=512;')
    const { file } = scratch()
    const random = seededRandom(1)
    let errors = 0
    for (let round = 0; round < 40; round++) {
      const at = 512 * (1 + random.below(bytes.length / 512 - 1)) + random.below(14)
      const damaged = changed(bytes, at, 1 << random.below(8))
      if (!(await problemsOf(damaged)).some((problem) => problem.startsWith('error'))) continue
      errors++
      expect(
        () =>
          expect(String(runTool('sqlite3', [file('b.db', damaged), 'pragma integrity_check']))).toBe('ok\n'),
        `at ${at}`,
      ).toThrow()
    }
    expect(errors).toBeGreaterThan(10)
  })

  test('SQLite reads an edited value, and a chain that loops ends', async () => {
    const bytes = await edited('sqlite', makeSqlite(Buffer.alloc(2000)), 'userVersion', '-9')
    expect(
      String(
        runTool('sqlite3', [scratch().file('a.db', bytes), 'pragma user_version; pragma integrity_check']),
      ),
    ).toBe('-9\nok\n')
    bytes.writeUInt32BE(3, 1024)
    expect(await problemsOf(bytes)).toEqual(['error: This leads to page 3, which is already in use.'])
  })
})

describe('fonts', () => {
  const installed = hasTool('fc-list')
    ? String(runTool('fc-list', ['-f', '%{file}|%{family}\n'])).split('\n')
    : []
  const real = installed
    .filter((line) => /\.[ot]tf\|/.test(line))
    .sort()[0]
    ?.split('|')

  test.skipIf(!real)('an installed font has the family that fontconfig gives', async () => {
    const { summary, problems } = await inspected(readFileSync(real[0]))
    expect(real[1].split(',')).toContain(summary.family)
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([])
  })

  test("the table's checksum and the font's follow an edit", async () => {
    let bytes: Buffer = makeFont()
    for (const [name, text] of [
      ['unitsPerEm', '2048'],
      ['ascender', '-7'],
      ['rangeShift', '0'],
    ])
      bytes = await edited('font', bytes, name, text)
    expect(await inspected(bytes)).toMatchObject({ summary: { unitsPerEm: 2048 }, problems: [] })
    expect(wordsOf(bytes)).toBe(0xb1b0afba)
    expect(await problemsOf(changed(bytes, 190, 1))).toEqual([
      'warning: The table "glyf" does not match its checksum.',
    ])
  })

  test('the fonts of a collection share tables', async () => {
    const font = makeFont()
    const directory = Buffer.from(font.subarray(0, 156))
    for (let at = 20; at < 156; at += 16) directory.writeUInt32BE(directory.readUInt32BE(at) + 176, at)
    const bytes = join(
      'ttcf',
      [0, 1, 0, 0, 0, 0, 0, 2, 0, 0, 0, 20, 0, 0, 0, 176],
      directory,
      directory,
      font.subarray(156),
    )
    expect(await inspected(await edited('font', bytes, 'ascender', '9'))).toMatchObject({
      summary: { fonts: 2, family: 'Tiny' },
      problems: [],
    })
  })
})

describe.each([
  ['pcap', makePcap],
  ['pcapng', makePcapng],
] as const)('%s', (parser, make) => {
  const packets = [makePacket('TCP', 'odd'), makePacket('UDP', 'even')]
  const dumped = (input: Buffer, ...flags: string[]) => runTool('tcpdump', ['-r-', ...flags], { input })

  test.skipIf(!hasTool('tcpdump'))('tcpdump sees the edits, and finds their checksums right', async () => {
    let bytes = await edited(parser, make(packets), 'sourcePort', '1234')
    bytes = await edited(parser, await edited(parser, bytes, 'timeToLive', '9'), 'hopLimit', '3')
    const account = String(dumped(bytes, '-nvv'))
    expect(account).toMatch(/ttl 9,[^]*192\.0\.2\.1\.1234 > [^]*\(correct\)[^]*hlim 3,[^]*udp sum ok/)
    expect(account).not.toContain('bad cksum')
    const rewritten = dumped(bytes, '-w-')
    expect(await inspected(rewritten)).toMatchObject({
      summary: { packets: 2, tcp: 1, udp: 1 },
      problems: [],
    })
    const [first] = (await treeOf(parser, bytes)).filter(({ value }) => value?.startsWith('TCP '))
    const seconds = Number(String(dumped(bytes, '-ntt')).split(' ')[0])
    expect(Date.parse(first.meaning!)).toBe(Math.floor(seconds * 1000))
  })

  test('a wrong checksum is a note, and an edit leaves it alone', async () => {
    const bytes = make([changed(packets[0], 58, 1)])
    const { summary, problems } = await inspected(await edited(parser, bytes, 'window', '1'))
    expect([summary.wrongChecksums, problems]).toMatchObject([1, [{ severity: 'info' }]])
  })

  test('zeros after the packets are an error, and not more packets', async () => {
    const bytes = make(packets)
    expect(await inspected(join(bytes, Buffer.alloc(4096)))).toMatchObject({
      summary: { packets: 2 },
      problems: [{ severity: 'error', offset: bytes.length }],
    })
  })
})
