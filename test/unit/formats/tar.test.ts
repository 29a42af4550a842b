import { linkSync, mkdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { carve } from '@core/identify/carving/carve'
import { makeTar, tarEntry } from '../../support/containers'
import { join, makeGif } from '../../support/formats'
import { changed, edited, inspected, opened, problemsOf, runTool, treeOf } from '../../support/inspecting'
import { everyChunk } from '../../support/png-chunks'
import { seededRandom } from '../../support/random'
import { hasTool, scratch } from '../../support/unit'

const isGnu = hasTool('tar') && runTool('tar', ['--version']).includes('GNU')
const listed = (input: Buffer, flags = 't') =>
  runTool('tar', [flags, '--quoting-style=literal', '-f-'], { input }).toString().trim().split('\n')

describe.skipIf(!isGnu)('beside GNU tar', () => {
  test.each(['v7', 'ustar', 'gnu', 'pax'])('a %s archive lists the same names', async (dialect) => {
    const cwd = scratch().folder
    const folder = `top/${dialect === 'v7' ? 'short' : 'é'.repeat(40)}`
    const file = `${folder}/${'n'.repeat(60)}`
    const isModern = dialect === 'gnu' || dialect === 'pax'
    mkdirSync(`${cwd}/${folder}`, { recursive: true })
    writeFileSync(`${cwd}/${file}`, 'contents')
    symlinkSync('t'.repeat(isModern ? 150 : 5), `${cwd}/top/link`)
    if (isModern) {
      linkSync(`${cwd}/${file}`, `${cwd}/top/same`)
      writeFileSync(`${cwd}/top/holes`, join(...Array(9).fill(join('x', Buffer.alloc(8191)))))
      truncateSync(`${cwd}/top/holes`, 200_000)
    }
    const sparse = isModern ? ['--sparse', '--hole-detection=raw'] : []
    const bytes = runTool(
      'tar',
      [
        '-cf-',
        '--sort=name',
        `--format=${dialect}`,
        ...sparse,
        'top/link',
        file,
        ...(isModern ? ['top'] : []),
      ],
      { cwd },
    )
    const names = listed(bytes)
    expect(await inspected(bytes)).toMatchObject({ summary: { entries: names.length }, problems: [] })
    const top = (await treeOf('tar', bytes)).filter(({ path }) => path.length === 1)
    expect(top.slice(0, names.length).map(({ name }) => name)).toEqual(names)
    expect(String(await opened('tar', bytes, file))).toBe('contents')
  })

  test('the checksum follows an edit', async () => {
    let bytes: Buffer = makeTar({ a: 'text' })
    for (const [name, text] of [
      ['name', 'renamed'],
      ['mode', '755'],
      ['modified', '86400'],
    ])
      bytes = await edited('tar', bytes, name, text)
    expect(listed(bytes, '-tv')[0]).toMatch(/^-rwxr-xr-x .* 4 1970-01-0[12] .* renamed$/)
  })
})

test('an edit does not hide damage to its header', async () => {
  const damaged = changed(makeTar({ a: 'text' }), 0, 2)
  expect(await problemsOf(await edited('tar', damaged, 'mode', '600'))).toEqual([
    'error: A header of "c" does not match its checksum.',
  ])
  expect(await problemsOf(await edited('tar', damaged, 'name', 'a'))).toEqual([])
})

test('a member opens in place, where its own checksums follow an edit', async () => {
  const bytes = await edited(
    'tar',
    makeTar({ 'a.gif': makeGif(), 'b.png': everyChunk }),
    'keyword',
    'x'.repeat(5),
  )
  expect((await treeOf('tar', bytes)).find(({ name }) => name === 'width')).toMatchObject({
    offset: 518,
    value: '30',
  })
  const png = await opened('tar', bytes, 'b.png')
  expect(png).not.toEqual(everyChunk)
  expect(await problemsOf(png)).toEqual(await problemsOf(everyChunk))
})

test('archives within archives open four deep', async () => {
  let bytes: Buffer = makeGif()
  for (let level = 0; level < 8; level++) bytes = makeTar({ inner: bytes })
  expect((await treeOf('tar', bytes)).filter(({ name }) => name === 'inner')).toHaveLength(5)
})

test('reading goes on after a header that is lost', async () => {
  const { summary, problems } = await inspected(
    makeTar({ a: 'one', b: 'two', c: 'three' }).fill(0, 1024, 1536),
  )
  expect(summary.entries).toBe(2)
  expect(problems).toMatchObject([{ severity: 'error', offset: 1024 }])
})

test('a PAX size overrides the header, and doubtful archives get warnings', async () => {
  const sized = [tarEntry('p', '12 size=600\n', { type: 'x' }), tarEntry('a', 'x'.repeat(600), { size: 0 })]
  expect(await inspected(makeTar({}, ...sized))).toMatchObject({
    summary: { entries: 1, size: 600 },
    problems: [],
  })
  expect(await problemsOf(tarEntry('a/../../b', 'x'))).toEqual([
    'warning: "a/../../b" would be extracted outside its folder.',
    'warning: The archive has no end marker, so members may be missing.',
  ])
})

test('carving finds each archive once, and not each of its members', async () => {
  const inner = makeTar({ a: 'one', b: 'two' })
  const outer = makeTar({ inner, c: 'three', d: 'four' })
  const { found } = await carve(Content.fromBytes(join(seededRandom(1).bytes(77), outer, 'ustar\0')))
  expect(found.map(({ offset, length }) => [offset, length])).toEqual([
    [77, outer.length],
    [77 + 512, inner.length],
  ])
})
