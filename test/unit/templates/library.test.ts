import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { checkTemplate, listTemplates, templateParser } from '@core/templates/library'
import { runTool } from '../../support/inspecting'
import { applied, matchedIds } from '../../support/templates'
import { hasTool, scratch } from '../../support/unit'

function folderOf(files: Record<string, string>) {
  const folder = dirname(scratch().file('empty', ''))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}

describe('imports', () => {
  const files = {
    'main/a.ksy': 'meta: { id: a, imports: [b, /common/c] }\nseq: [{ id: b, type: b }, { id: c, type: c }]',
    'main/b.ksy':
      'meta: { id: b, imports: [a] }\nseq: [{ id: n, type: u1 }, { id: a, type: a, if: _root.n == 0 }]',
    'common/c.ksy': 'meta: { id: c }\nseq: [{ id: n, type: u1 }]',
  }

  it('may be relative, from the library, or in a cycle', async () => {
    const folder = folderOf(files)
    for (const origin of [
      { file: join(folder, 'main/a.ksy') },
      { id: 'a' },
      { text: files['main/a.ksy'], folder: join(folder, 'main') },
    ])
      expect(
        await applied(await templateParser(origin, [folder]), Buffer.of(0, 1, 2, 3)).value('[b.a.c.n, c.n]'),
      ).toEqual([2, 3])
  })

  it('are part of the hash', async () => {
    const folder = folderOf(files)
    const before = await templateParser({ id: 'a' }, [folder])
    writeFileSync(join(folder, 'common/c.ksy'), files['common/c.ksy'].replace('u1', 's1'))
    expect((await templateParser({ id: 'a' }, [folder])).hash).not.toBe(before.hash)
  })

  it('have their own faults, and are named when missing', async () => {
    const folder = folderOf({ ...files, 'common/c.ksy': 'meta: { id: c }\nseq: 1' })
    expect(await checkTemplate({ id: 'a' }, [folder])).toMatchObject([
      { file: expect.stringMatching(/c\.ksy$/), line: 2, column: 6 },
    ])
    await expect(templateParser({ file: join(folder, 'main/a.ksy') })).rejects.toThrow(
      /a\.ksy:1:29: There is no \/common\/c\.ksy/,
    )
  })
})

describe('the library', () => {
  const files = {
    'long.ksy':
      'meta: { id: long }\nseq: [{ id: n, type: u1 }, { id: head, type: head }]\ntypes: { head: { seq: [{ contents: LONG }] } }',
    'sub/short.ksy':
      'meta: { id: short, title: Short, file-extension: [SH, tar.sh] }\nseq: [{ contents: S }]',
    'late.ksy': 'meta: { id: late }\ninstances: { mark: { pos: 6, type: u4be, valid: 0x4c415445 } }',
    'qoi.ksy': 'meta: { id: qoi }',
    'broken.ksy': '{',
  }

  it('lists folders before what is shipped, and passes over what is broken', async () => {
    const folder = folderOf(files)
    const entries = await listTemplates([folder])
    expect(entries).toContainEqual({
      id: 'short',
      title: 'Short',
      extensions: ['sh', 'tar.sh'],
      path: join(folder, 'sub/short.ksy'),
    })
    expect(entries.filter(({ id }) => id === 'qoi')).toMatchObject([{ path: join(folder, 'qoi.ksy') }])
    expect(entries.find(({ id }) => id === 'tzif')?.path).toBeNull()
  })

  it('applies a signature, a weak one only with its extension, and offers an extension', async () => {
    const folders = [folderOf(files)]
    expect(await matchedIds('.LONG.', 'a.sh', folders)).toEqual(['long', 'short'])
    expect(await matchedIds('......LATE', undefined, folders)).toEqual(['late', ''])
    expect(await matchedIds('Some text', 'a.txt', folders)).toEqual(['', ''])
    expect(await matchedIds('Some text', 'a.SH', folders)).toEqual(['short', ''])
    expect(await matchedIds('', undefined, folders)).toEqual(['', ''])
  })
})

describe('the shipped templates', () => {
  async function read(path: string) {
    const bytes = readFileSync(path)
    const [id] = await matchedIds(bytes, path)
    const parsed = applied(await templateParser({ id }), bytes)
    expect(await parsed.problems()).toEqual([])
    return parsed
  }

  it('all load', async () => {
    for (const { id } of await listTemplates()) expect(await checkTemplate({ id }), id).toEqual([])
  })

  it.skipIf(!hasTool('qoiconv'))('QOI: its operations make as many pixels as the picture has', async () => {
    const path = scratch().file('picture.qoi', '')
    runTool('qoiconv', ['samples/sample.png', path])
    const parsed = await read(path)
    const operations = (await parsed.value('pixels.operations')) as {
      kind: string
      argument: number
      color: unknown
    }[]
    const pixels = operations.reduce(
      (sum, { kind, argument, color }) => sum + (kind === 'run_or_color' && !color ? argument + 1 : 1),
      0,
    )
    const png = readFileSync('samples/sample.png')
    const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)]
    expect([await parsed.value('[width, height]'), pixels]).toEqual([[width, height], width * height])
  })

  it.skipIf(!hasTool('mogrify'))('ICO', async () => {
    const png = scratch().file('icon.png', readFileSync('samples/sample.png'))
    runTool('mogrify', ['-format', 'ico', '-define', 'icon:auto-resize=256,16', png])
    const parsed = await read(png.replace(/png$/, 'ico'))
    const sizes = '[images.size, images[0].width, images[1].height, images[1].data[0]]'
    expect(await parsed.value(sizes)).toEqual([2, 256, 16, 40])
    expect(await parsed.value('images.last.data_offset + images.last.data.size')).toBe(parsed.source.size)
  })

  it.skipIf(!hasTool('zic'))('TZif', async () => {
    const rules = scratch().file('rules', 'Zone Town 1:00 - OLD 2001 Sep 9 1:46:40u\n 5:30 - NEW\n')
    runTool('zic', ['-d', dirname(rules), rules])
    const parsed = await read(join(dirname(rules), 'Town'))
    expect(await parsed.value('current.transition_times.first')).toBe(1e9)
    expect(await parsed.value('current.local_times')).toMatchObject([
      { name: 'OLD', offset: 3600 },
      { name: 'NEW', offset: 19_800 },
    ])
    expect(await parsed.value('footer.rule')).toBe('NEW-5:30')
  })
})
