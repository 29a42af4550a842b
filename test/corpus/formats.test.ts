import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { formats } from '@core/structure/registry'
import { inspected, treeOf } from '../support/inspecting'
import { corpusRows, hasCorpus } from '../support/unit'

describe.skipIf(!hasCorpus)('the corpus of formats', () => {
  test('each file that has a parser gives the facts that another tool gave, no error and a well-formed tree', async () => {
    for (const { file, format, facts, path } of corpusRows('formats.tsv')) {
      const bytes = readFileSync(path)
      const { identity, summary, problems } = await inspected(bytes)
      if (formats.some(({ id }) => id === format)) expect.soft(identity.parser, file).toBe(format)
      if (!identity.parser) continue
      expect.soft(summary, file).toMatchObject(JSON.parse(facts))
      expect
        .soft(
          problems.filter(({ severity }) => severity === 'error'),
          file,
        )
        .toEqual([])
      await treeOf(identity.parser, bytes)
    }
  }, 120_000)
})
