import { readFileSync } from 'node:fs'
import { deflateSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { join, makeJpeg, makePdf } from '../../support/formats'
import {
  changed,
  edited,
  inspected,
  mended,
  opened,
  problemsOf,
  runTool,
  treeOf,
} from '../../support/inspecting'
import { scratch } from '../../support/unit'

const file = (name: string, bytes: Buffer) => scratch().file(name, bytes)
const replaced = (bytes: Buffer, from: string | RegExp, to: string) =>
  join(bytes.toString('latin1').replace(from, to))
const fixOf = async (bytes: Buffer) => (await inspected(bytes, 'pdf')).problems.find(({ fix }) => fix)?.fix
/** qpdf exits with a status of its own for a warning, so this throws on any. */
const qpdf = (bytes: Buffer, ...args: string[]) => runTool('qpdf', [...args, file('in.pdf', bytes)])
function rewritten(...args: string[]) {
  const output = scratch().path('out.pdf')
  runTool('qpdf', [...args, file('in.pdf', makePdf('0 0 m 9 9 l S')), output])
  return readFileSync(output)
}

function withUpdate(pdf: Buffer) {
  const previous = /startxref\n(\d+)/.exec(pdf.toString('latin1'))![1]
  const body = join(pdf, '2 0 obj\n<< /Type /Pages /Kids [3 0 R 5 0 R] /Count 2 >>\nendobj\n')
  const whole = join(body, '5 0 obj\n<< /Type /Page /Parent 2 0 R /MediaBox [0 0 9 9] >>\nendobj\n')
  const row = ({ length }: Buffer) => `${String(length).padStart(10, '0')} 00000 n \n`
  const trailer = `trailer\n<< /Size 6 /Root 1 0 R /Prev ${previous} >>\nstartxref\n${whole.length}\n%%EOF\n`
  return join(whole, `xref\n2 1\n${row(pdf)}5 1\n${row(body)}`, trailer)
}

test.each([
  ['object streams', ['--object-streams=generate']],
  ['a linearised file', ['--linearize', '--object-streams=generate']],
  ['lengths that are objects', ['--qdf']],
])('reads %s as qpdf does', async (_, args) => {
  const pdf = rewritten(...args)
  const objects = qpdf(pdf, '--show-xref').toString().trim().split('\n').length
  expect(await inspected(pdf)).toMatchObject({ problems: [], summary: { pages: 1, revisions: 1, objects } })
  expect(await treeOf('pdf', pdf)).toContainEqual(
    expect.objectContaining({ name: 'Type', value: '/Catalog' }),
  )
})

test('says what encryption hides', async () => {
  const pdf = rewritten('--object-streams=generate', '--encrypt', 'a', 'b', '256', '--')
  expect((await inspected(pdf)).summary).toMatchObject({ encrypted: true, pages: null })
  expect(await problemsOf(pdf)).toEqual([expect.stringMatching(/^info: .* encrypted/)])
  expect(await fixOf(pdf.subarray(0, -30))).toBeUndefined()
})

test('the newest revision counts, and loops end', async () => {
  const pdf = withUpdate(makePdf())
  expect(await inspected(pdf)).toMatchObject({ problems: [], summary: { pages: 2, revisions: 2 } })
  const last = /(\d+)\n%%EOF\n$/.exec(pdf.toString('latin1'))![1]
  expect(await problemsOf(replaced(pdf, /Prev \d+/, `Prev ${last}`))).toEqual([
    expect.stringContaining('loop'),
  ])
  expect(await problemsOf(replaced(makePdf(), '[3 0 R]', '[2 0 R]'))).toEqual([
    expect.stringContaining('loop'),
  ])
})

test('a stream opens in place, or decoded as a tab, and its damage is found', async () => {
  expect(await treeOf('pdf', makePdf(makeJpeg()))).toContainEqual(
    expect.objectContaining({ name: 'width', value: '64' }),
  )
  const pdf = rewritten()
  expect((await opened('pdf', pdf, 'stream')).toString()).toBe('0 0 m 9 9 l S')
  expect(await problemsOf(changed(pdf, pdf.indexOf('stream\n') + 12, 4))).toEqual([
    expect.stringMatching(/^error: The stream of object/),
  ])
  const encoded = runTool(
    'python3',
    ['-c', 'import base64,sys;print(base64.a85encode(sys.stdin.buffer.read()).decode()+"~>")'],
    { input: deflateSync('hello, world') },
  )
  const filtered = replaced(makePdf(encoded), '/Length', '/Filter [/ASCII85Decode /FlateDecode] /Length')
  expect((await opened('pdf', filtered, 'stream')).toString()).toBe('hello, world')
})

test('an edited number moves no object', async () => {
  expect(await edited('pdf', makePdf(), '2', '7')).toEqual(replaced(makePdf(), '0 0 99 99', '0 0 7  99'))
  await expect(edited('pdf', makePdf(), '2', '100')).rejects.toThrow('at most 2 characters')
})

describe('rebuilding the cross-references', () => {
  const cutAt = (pdf: Buffer, text: string) => pdf.subarray(0, pdf.lastIndexOf(text))
  test.each<[string, () => Buffer, string]>([
    ['one wrong row', () => replaced(makePdf(), '0000000015', '0000000019'), 'proved'],
    ['added bytes', () => replaced(makePdf(), '/Kids', '/A 1 /Kids'), 'salvage'],
    ['a lost table', () => cutAt(makePdf(), '\nxref'), 'salvage'],
    ['a cut trailer', () => cutAt(makePdf(), '/Root'), 'salvage'],
    [
      'a cut cross-reference stream',
      () => cutAt(rewritten('--object-streams=generate'), 'endstream'),
      'salvage',
    ],
  ])('%s gives a file that qpdf accepts', async (_, make, kind) => {
    const { bytes, kinds, remaining } = await mended(make())
    expect({ kinds, remaining }).toEqual({ kinds: [kind], remaining: [] })
    qpdf(bytes, '--check')
    expect(qpdf(bytes, '--show-npages').toString()).toBe('1\n')
  })

  test('names what is lost, guesses between revisions, and leaves a broken page tree alone', async () => {
    expect((await fixOf(cutAt(makePdf(), 'ET')))?.note).toMatch(/Object 4 is cut.* 1 missing object: 4/)
    expect((await fixOf(cutAt(withUpdate(makePdf()), 'trailer')))?.kind).toBe('guess')
    expect((await fixOf(replaced(makePdf('0 0 m 9 9 l S'), '9 9 l', 'l')))?.kind).toBe('guess')
    expect(await fixOf(cutAt(makePdf(), '3 0 obj'))).toBeUndefined()
  })
})

test('converted line ends are undone, and not rebuilt over', async () => {
  expect(await mended(replaced(makePdf(), /\n/g, '\r\n'))).toMatchObject({
    bytes: makePdf(),
    kinds: ['proved'],
  })
})
