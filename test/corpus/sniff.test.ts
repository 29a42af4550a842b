import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { formatByMime } from '@core/identify/sniffing/catalogue'
import { join } from '../support/formats'
import { identified, inspected, repaired, treeOf } from '../support/inspecting'
import { corpusRows, hasCorpus } from '../support/unit'

describe.skipIf(!hasCorpus)('the sniffing corpus', () => {
  const rows = corpusRows('sniff.tsv').map(({ file, label, path }) => ({
    file,
    label,
    bytes: readFileSync(path),
  }))

  /** A label such as "tar.gz" or "wma.asf" names an inner and an outer format, and either is right. */
  const sameFormat: Record<string, string> = { heif: 'heic', apng: 'png' }

  test('the usual extension of the answer is the label, from content alone', async () => {
    const missed: string[] = []
    for (const { file, label, bytes } of rows) {
      const { extension } = await identified(bytes)
      if (![label, sameFormat[label], ...label.split('.')].includes(extension ?? '')) missed.push(file)
    }
    expect(rows).toHaveLength(160)
    // That file is the one character "0".
    expect(missed).toEqual(['sniff/small/json.json'])
  })

  test('each MIME type has our spelling, and no sound name is said to disagree', async () => {
    for (const { file, bytes } of rows) {
      const { mime, mismatch } = await identified(bytes, file)
      expect.soft([mime, mismatch], file).toEqual([formatByMime(mime)?.mime, undefined])
    }
  })

  test('no file is taken for a mangled one, and those that we parse have well-formed trees', async () => {
    for (const { file, bytes } of rows) {
      const { identity, headline } = await inspected(bytes)
      expect.soft(headline, file).not.toMatch(/mangled|destroyed/)
      if (identity.parser && identity.parser !== 'stl') await treeOf(identity.parser, bytes)
    }
  })

  test('sound PNGs of real programs come back exactly from each mangling', async () => {
    for (const { file, path } of corpusRows('png.tsv').filter(
      ({ verdict }, index) => verdict === 'valid' && index % 4 === 0,
    )) {
      const bytes = readFileSync(path)
      const text = bytes.toString('latin1')
      const mangled = [
        Buffer.from(text),
        Buffer.from(text, 'utf16le'),
        join(text.replaceAll('\n', '\r\n')),
        join(bytes.toString('base64')),
      ]
      for (const [index, each] of mangled.entries())
        expect.soft((await repaired(each)).equals(bytes), `${file}, mangling ${index}`).toBe(true)
      // This one loses information, and the search for it has a budget.
      const converted = join(text.replace(/\r?\n/g, '\r\n'))
      const result = await repaired(converted)
      expect
        .soft(result.equals(bytes) || (bytes.length > 32_768 && result.equals(converted)), file)
        .toBe(true)
    }
  })
})
