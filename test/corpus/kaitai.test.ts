import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { checkTemplate, templateParser } from '@core/templates/library'
import { applied } from '../support/templates'
import { corpusFolder, corpusRows, hasCorpus } from '../support/unit'

const root = join(corpusFolder, 'kaitai')
const folders = [join(root, 'formats/ks_path'), join(root, 'gallery')]

const templatesIn = (folder: string) =>
  (hasCorpus ? readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }) : [])
    .filter((name) => name.endsWith('.ksy'))
    .map((name) => join(folder, name))

/** Keeps every digit of a long integer, as a string. */
const parseExactly = (json: string) =>
  JSON.parse(
    json.replace(/"(?:[^"\\]|\\.)*"|(?<![\d.])(-?\d{16,})(?![\d.])/g, (all, digits) =>
      digits ? `"#${digits}"` : all,
    ),
  )

interface Case {
  template: string
  data: string
  fails: boolean
  answers: [expression: string, value: unknown][]
}

const cases: Case[] = hasCorpus
  ? readFileSync(join(root, 'cases.jsonl'), 'utf8').trim().split('\n').map(parseExactly)
  : []

describe.skipIf(!hasCorpus)("Kaitai's corpus", () => {
  it.each(cases)('$template', async ({ template, data, fails, answers }) => {
    const parsed = applied(
      await templateParser({ file: join(root, template) }, folders),
      readFileSync(join(root, data)),
    )
    const errors = (await parsed.problems()).filter(({ severity }) => severity === 'error')
    // That one case asks what is left after its data has run out.
    expect(errors.length > 0, errors[0]?.message).toBe(fails || template.includes('debug_array_user_eof'))
    // Each is asked afresh and all in turn, since the order of asking must not matter.
    for (const [expression, value] of answers) {
      const { lines, notes } = await parsed.answers(expression)
      expect([notes, lines.map(parseExactly)], expression).toEqual([[], [value]])
    }
    const { lines } = await parsed.answers(...answers.map(([expression]) => expression))
    expect(lines.map(parseExactly)).toEqual(answers.map(([, value]) => value))
    for (const { offset, length } of await parsed.fields())
      expect(offset + length).toBeLessThanOrEqual(parsed.source.size)
  })

  it.each([...templatesIn('gallery'), ...templatesIn('formats')])('loads %s', async (name) => {
    expect(await checkTemplate({ file: join(root, name) }, folders)).toEqual([])
  })

  // The facts are those of other tools.
  it.each([
    ['bmp', 'image/bmp', 'width', 'dib_info.header.image_width'],
    ['pcap', 'network/pcap', 'packets', 'packets.size'],
    ['sqlite', 'database/sqlite3', 'pageSize', 'len_page'],
    ['glb', '3d/gltf_binary', null, null],

    ['macho-fat', 'executable/mach_o_fat', 'architectures', 'fat_archs.size'],
    ['ogg', 'media/ogg', null, null],
    ['ttf', 'font/ttf', 'tables', 'directory_table.size'],
    ['pe', 'executable/microsoft_pe', 'sections', 'pe.sections.size'],
  ])('reads each %s file with the gallery', async (folder, name, fact, expression) => {
    const parser = await templateParser({ file: join(root, `gallery/${name}.ksy`) }, folders)
    const rows = corpusRows('formats.tsv').filter(({ format }) => format === folder)
    expect(rows.length).toBeGreaterThan(0)
    for (const { path, facts } of rows) {
      const parsed = applied(parser, readFileSync(path))
      expect(
        (await parsed.problems()).filter(({ severity }) => severity === 'error'),
        path,
      ).toEqual([])
      if (fact && expression) expect(await parsed.value(expression), path).toBe(JSON.parse(facts)[fact])
    }
  })

  it.each(templatesIn('formats_err'))('refuses %s', async (name) => {
    const [fault] = await checkTemplate({ file: join(root, name) }, [...folders, join(root, 'formats')])
    expect(fault).toMatchObject({
      line: expect.any(Number),
      column: expect.any(Number),
      message: expect.stringMatching(/\.$/),
    })
  })
})
