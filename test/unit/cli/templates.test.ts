import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { makeZip } from '../../support/formats'
import { problemsOf } from '../../support/inspecting'
import { applied } from '../../support/templates'
import { bytescope, scratch } from '../../support/unit'

const text = `meta: { id: log, endian: be }
seq: [{ id: magic, contents: LOG1 }, { id: rows, type: row, repeat: eos }]
types: { row: { seq: [{ id: time, type: u8 }, { id: level, type: u1, enum: level }] } }
enums: { level: { 1: low, 2: high } }`
const bytes = Buffer.concat([Buffer.from('LOG1'), Buffer.from('ffffffffffffffff01', 'hex')])

function files() {
  const { file } = scratch()
  const template = file('log.ksy', text)
  return { file, template, folder: dirname(template), data: file('data.bin', bytes) }
}

it('inspects with a template that is named, or whose signature matches', () => {
  const { file, template, folder, data } = files()
  const found = bytescope(['inspect', '--json', '--fields', '--template-path', folder, data])
  expect(found.status).toBe(0)
  expect(JSON.parse(found.stdout)).toMatchObject({
    parser: 'log',
    problems: [],
    fields: [{ name: 'magic' }, { name: 'rows' }],
  })

  const cut = file('cut.bin', Buffer.concat([Buffer.alloc(3), bytes.subarray(0, -1)]))
  const placed = bytescope(['inspect', '--json', '--template', template, '--at', '3', cut])
  expect([placed.status, JSON.parse(placed.stdout).problems]).toMatchObject([
    1,
    [{ severity: 'error', offset: 15 }],
  ])

  const faulty = file('faulty.ksy', text.replace('u8', 'u7'))
  expect(bytescope(['inspect', '--template', faulty, data])).toMatchObject({
    status: 2,
    stderr: `bytescope: ${faulty}:3:41: There is no type named "u7".\n`,
  })
})

it('sets fields and queries them', () => {
  const { template, folder, data } = files()
  const out = join(folder, 'out.bin')
  expect(
    bytescope(['set', data, '--template', template, 'rows[0].level=high', 'rows[0].time=-1', '-o', out])
      .status,
  ).toBe(2)
  expect(existsSync(out)).toBe(false)
  bytescope([
    'set',
    data,
    '--template',
    template,
    'rows[0].level=high',
    'rows[0].time=0xfffffffffffffffe',
    '-o',
    out,
  ])
  expect(
    bytescope(['query', out, '--template', 'log', '--template-path', folder, '--', 'rows', '-rows.size']),
  ).toMatchObject({
    status: 0,
    stdout: '[{"time":18446744073709551614,"level":"high"}]\n-1\n',
  })
  expect(
    bytescope(['query', '-', '--template', template, 'rows[0].level'], { input: bytes.subarray(0, -1) }),
  ).toMatchObject({ status: 1, stdout: '' })
})

it('lists parsers and templates', () => {
  const rows = bytescope(['formats', '--json'])
    .stdout.trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect(rows).toContainEqual({ id: 'png', kind: 'parser', title: 'PNG image' })
  expect(rows).toContainEqual({
    id: 'qoi',
    kind: 'template',
    title: 'Quite OK Image',
    extensions: ['qoi'],
    path: null,
  })
})

it("follows paths of a built-in parser's names, and an edit mends the checksum", async () => {
  const png = readFileSync('samples/sample.png')
  const parsed = applied('png', png)
  expect(await parsed.value('IHDR.width')).toBe(png.readUInt32BE(16))
  expect(await parsed.value('IEND')).toEqual({ length: 0, type: 'IEND', crc: 0xae426082 })
  await expect(parsed.value('IHDR.depth')).rejects.toThrow(
    'IHDR has no field "depth". It has: length, type, width',
  )
  const changed = await parsed.edited('pHYs.unit', '0')
  expect([changed.equals(png), await problemsOf(changed)]).toEqual([false, []])
})

it('tells fields of one name apart, and takes names with dots', async () => {
  const png = readFileSync('samples/sample.png')
  const end = png.subarray(-12)
  const twice = applied(
    'png',
    Buffer.concat([png.subarray(0, 33), png.subarray(8, 33).map((byte, at) => (at === 12 ? 1 : byte)), end]),
  )
  expect(await twice.value('IHDR[1].height')).toBe(2 ** 24 + png.readUInt32BE(20))
  await expect(twice.edited('IHDR.width', '1')).rejects.toThrow('several fields named IHDR')
  const zip = applied('zip', makeZip({ 'a.txt': 'text' }))
  expect((await zip.answers('a.txt.signature', '"a.txt".signature')).lines).toHaveLength(2)
})
