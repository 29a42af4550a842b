import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { checkTemplate, templateParser } from '@core/templates/library'
import { applied } from '../support/templates'
import { corpusFolder, hasCorpus } from '../support/unit'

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

  it.each(templatesIn('formats_err'))('refuses %s', async (name) => {
    const [fault] = await checkTemplate({ file: join(root, name) }, [...folders, join(root, 'formats')])
    expect(fault).toMatchObject({
      line: expect.any(Number),
      column: expect.any(Number),
      message: expect.stringMatching(/\.$/),
    })
  })
})
