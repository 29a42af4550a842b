import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { inspect } from '@core/inspection/inspect'
import type { MeshSummary } from '@shared/mesh'
import { corpusRows, hasCorpus, hasTool, scratch } from '../support/unit'
import { check, contentOf, detect, exported, verticesIn } from '../unit/stl/helpers'

const counted = (note: string, what: string) => Number(new RegExp(`(\\d+) ${what}`).exec(note)?.[1] ?? 0)
const floats = (numbers: (string | number)[]) => numbers.map((value) => Math.fround(Number(value)) + 0)

describe.skipIf(!hasCorpus)('the STL corpus', () => {
  const rows = corpusRows('stl.tsv')

  it.each(rows)('$file', async ({ path, encoding, triangles, min, max, note }) => {
    const bytes = readFileSync(path)
    const inspection = await inspect({ source: contentOf(bytes) })
    if (encoding === 'none') return expect(inspection.identity.parser).toBeNull()
    const summary = inspection.summary as MeshSummary
    const openEdges = counted(note, 'open edges')
    expect(inspection.identity.mime).toBe('model/stl')
    expect(summary).toMatchObject({
      encoding,
      triangles: Number(triangles),
      solids: counted(note, 'solids') || 1,
      openEdges,
      nonManifoldEdges: counted(note, 'non-manifold'),
      watertight: openEdges === 0 && triangles !== '0',
      colours: note.includes('Materialise') ? 'Materialise' : null,
    })
    const bounds = summary.bounds && [...summary.bounds.min, ...summary.bounds.max]
    expect(bounds && floats(bounds)).toEqual(min ? floats(`${min} ${max}`.split(' ')) : null)
    expect(inspection.problems.some(({ severity }) => severity === 'error')).toBe(
      /not counted|declares|mangled/.test(note),
    )
    expect(verticesIn(await exported(await exported(bytes, 'stl-ascii'), 'stl-binary'))).toEqual(
      verticesIn(bytes),
    )
  })

  it.skipIf(!hasTool('admesh'))('has the volumes that admesh finds', async () => {
    const closed = rows
      .map(({ path }) => readFileSync(path))
      .filter((bytes) => check(bytes).summary.watertight && check(bytes).summary.misorientedEdges === 0)
    expect(closed.length).toBeGreaterThan(20)
    for (const bytes of closed) {
      const report = execFileSync('admesh', [
        '-e',
        '-v',
        scratch().file('a.stl', await exported(bytes, 'stl-binary')),
      ])
      const volume = Math.abs(Number(/Volume *: *(\S+)/.exec(String(report))?.[1]))
      expect(Math.abs(check(bytes).summary.volume - volume)).toBeLessThan(1e-6 + 1e-5 * volume)
    }
  })

  it('claims no file of another format', () => {
    const others = [...corpusRows('sniff.tsv'), ...corpusRows('png.tsv')]
    expect(others.filter(({ path }) => detect(readFileSync(path))).map(({ file }) => file)).toEqual([
      'sniff/file-type/fixture.stl',
    ])
  })
})
