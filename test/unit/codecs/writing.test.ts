import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { exportPreviewJob, exportText, formsFor } from '@core/codecs/export'
import { importPreviewJob } from '@core/codecs/import'
import { runJob } from '@core/jobs/run-job'
import { encodeText } from '@core/text/iconv'
import { contentOf, encode } from '../../support/codecs'
import { chunk, iend, idat, ihdr, makePng, pngOf, withBadCrc } from '../../support/png'
import { seededRandom } from '../../support/random'
import { binaryStl, cube } from '../../support/stl'

const bytes = (hex: string) => Buffer.from(hex, 'hex')

test.each([
  ['hex', { separator: ':', uppercase: true }, '89:50:0A'],
  ['bytea', {}, '\\x89500a'],
  ['escaped', {}, '"\\x89P\\n"'],
  ['go', { name: '3d logo.png', columns: 2 }, 'var data_3d_logo_png = []byte{\n\t0x89, 0x50,\n\t0x0a,\n}\n'],
  ['c', { name: 'int', columns: 0 }, 'const unsigned char data_int[3] = {0x89, 0x50, 0x0a};\n'],
  ['json', { columns: 0 }, '[137, 80, 10]'],
])('%s with %j', async (form, options, text) => {
  expect((await encode(bytes('89500a'), form, options)).text).toBe(text)
})

test('a data URL has the sniffed type, and the charset of a text', async () => {
  expect((await encode(makePng(), 'data-url')).text).toMatch(/^data:image\/png;base64,iVBOR/)
  expect((await encode(Buffer.from('Grüße aus Köln\n'), 'data-url')).text).toMatch(
    /^data:text\/plain;charset=utf-8;base64,/,
  )
})

test('text is re-encoded from a given or detected encoding, and losses are told', async () => {
  expect((await encode(bytes('82a082a2'), 'text', { encoding: 'shift_jis' })).text).toBe('あい')
  expect((await encode(bytes('c8c5d3d3d6'), 'text', { encoding: 'cp037' })).text).toBe('HELLO')
  expect(await encode(encodeText('\ufeffGrüße', 'utf-16be'), 'text')).toMatchObject({
    text: 'Grüße',
    notes: ['The bytes were read as UTF-16 BE.'],
  })
  expect((await encode(bytes('41ff42'), 'text', { encoding: 'utf-8' })).notes[0]).toMatch(
    /^1 character could not be read/,
  )
})

describe('numbers', () => {
  test('follow the type, byte order and stride, wherever a block ends', async () => {
    const data = seededRandom(1).bytes(101)
    const expected = Array.from({ length: 20 }, (_, index) => data.readInt16BE(5 * index))
    for (let size = 1; size < 30; size++) {
      const { text } = await encode(
        data,
        'numbers-json',
        { type: 'int16', byteOrder: 'big', stride: 5 },
        size,
      )
      expect(JSON.parse(text)).toEqual(expected)
    }
  })

  test('stay exact, and bytes left over are told', async () => {
    expect(await encode(bytes('ffffffffffffffff01'), 'numbers-csv', { type: 'uint64' })).toMatchObject({
      text: 'offset,value\n0,18446744073709551615\n',
      notes: ['Left out at the end: 1 byte, too few for one uint64.'],
    })
    const floats = Buffer.from(Float32Array.of(0.1, NaN, -Infinity).buffer)
    expect(JSON.parse((await encode(floats, 'numbers-json', { type: 'float32' })).text)).toEqual([
      0.1,
      'NaN',
      '-Infinity',
    ])
  })
})

describe('the structure', () => {
  test('as JSON has the fields and the problems', async () => {
    const report = JSON.parse((await encode(withBadCrc(makePng({ width: 5 })), 'structure-json')).text)
    expect(report).toMatchObject({ version: 1, format: { mime: 'image/png' }, summary: { width: 5 } })
    expect(report.fields).toContainEqual(expect.objectContaining({ offset: 16, length: 4, value: '5' }))
    expect(report.problems).toMatchObject([{ severity: 'error', message: expect.stringContaining('CRC') }])
    expect(JSON.parse((await encode(bytes('0001'), 'structure-json')).text).fields).toEqual([])
  })

  test("as CSV keeps a file's text inert", async () => {
    const png = withBadCrc(pngOf(ihdr({}), chunk('tEXt', 'Title\0=1+2,"x"'), idat(), iend))
    const { text } = await encode(png, 'structure-csv')
    expect(text).toMatch(/^kind,offset,length,path,type,value,meaning\nfield,0,8,/)
    expect(text).not.toMatch(/(^|,)"?=/m)
    expect(text).toContain('=1+2,""x""')
    expect(text).toMatch(/^error,\d+,4,,,.*CRC/m)
  })
})

test.each([
  ['nope', {}, /no form named "nope"/],
  ['hex', { wrap: 4 }, /no option "wrap"/],
  ['hex', { columns: 999 }, /from 0 to 256/],
  ['hexdump', { columns: 0 }, /at least one byte/],
  ['ihex', { address: 0xffff_fffe }, /would pass 0xFFFFFFFF/],
  ['srec', { columns: 251 }, /1 to 250/],
  ['text', { encoding: 'klingon' }, /not a known text encoding/],
  ['numbers-csv', { type: 'int32', stride: 2 }, /at least 4/],
  ['obj', {}, /needs STL input/],
])('%s with %j is refused', async (form, options, message) => {
  await expect(encode(bytes('89500a'), form, options)).rejects.toThrow(message)
})

test("a format's own forms are offered for that format only", async () => {
  const ids = async (data: Buffer) => (await formsFor({ source: contentOf(data) })).map(({ id }) => id)
  expect(await ids(binaryStl(cube()))).toContain('obj')
  expect(await ids(makePng())).not.toContain('obj')
})

describe('previews', () => {
  const huge = Content.repeat(seededRandom(2).bytes(4096), 2 ** 40)

  test('of 1 TiB give the exact size where it is known, and else a near one', async () => {
    const exact = await runJob(exportPreviewJob, { source: huge, form: 'base64', options: { wrap: 0 } })
    expect(exact).toMatchObject({ size: 4 * Math.ceil(2 ** 40 / 3), estimated: false })
    const near = await runJob(exportPreviewJob, { source: huge, form: 'hexdump' })
    expect(near.estimated).toBe(true)
    expect(near.size / 2 ** 36).toBeCloseTo(68, -1)
    expect(await exportText({ source: huge, form: 'hexdump' }, 1000)).toBeNull()
  })

  test('of an import stop early, also where a few lines stand for gigabytes', async () => {
    const base64 = await runJob(importPreviewJob, {
      source: Content.repeat(Buffer.from('iVBORw0K'), 2 ** 40),
    })
    expect((base64.result?.size ?? 0) / 2 ** 40).toBeCloseTo(0.75, 1)
    const dump = await runJob(importPreviewJob, { source: contentOf('00000000  61 62  |ab|\n*\nf0000000\n') })
    expect(dump.result).toMatchObject({ size: 0xf000_0000, estimated: false })
  })

  test('of a faulty text give the place', async () => {
    const { fault, reading } = await runJob(importPreviewJob, { source: contentOf('00 11\n22 3x') })
    expect([reading?.form, fault?.place]).toEqual(['hex', { line: 2, column: 5 }])
  })
})
