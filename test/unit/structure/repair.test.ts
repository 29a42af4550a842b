import { closeSync, openSync, readFileSync, symlinkSync } from 'node:fs'
import { spawnSync } from 'node:child_process'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { Content } from '@core/bytes/content'
import au from '@core/formats/au'
import { stlChange } from '@core/formats/stl/naming'
import { undoing } from '@core/identify/diagnosis/mangling'
import { repair } from '@core/inspection/repair'
import { previewChange } from '@core/structure/changes/changes'
import { patchFix } from '@core/structure/findings'
import type { FixKind, Problem } from '@shared/structure'
import { breaksRule, describeTrial, trials } from '../../../scripts/damage-matrix/matrix'
import { samples } from '../../../scripts/damage-matrix/samples'
import { makeFont, makePacket, makePcap } from '../../support/containers'
import { makeAu, makeGif } from '../../support/formats'
import { makeBmp, makeFlac, makeTiff, makeOgg } from '../../support/media'
import { makePng, overwritten, withBadCrc } from '../../support/png'
import { binaryStl, torus } from '../../support/stl'
import { bytescope, bytesOf, scratch } from '../../support/unit'

describe('the engine', () => {
  const at = 28
  const fault = (message: string, to?: number, kind: FixKind = 'proved', offset = at): Problem => ({
    ...{ severity: 'error', message, offset: at, length: 1 },
    ...(to !== undefined && {
      fix: patchFix('Set it', [{ offset, length: 1, bytes: Buffer.of(to) }], { kind, note: 'So.' }),
    }),
  })

  /** Repairs a file whose problems are those listed for its one sample, which starts as 0. Gives the sample. */
  async function outcome(problemsFor: Problem[][]) {
    const check = vi.spyOn(au, 'check').mockImplementation((source) => ({
      headline: '',
      summary: {},
      problems: problemsFor[bytesOf(source)[at]],
    }))
    onTestFinished(() => check.mockRestore())
    const { content, fixed } = await repair({ source: Content.fromBytes(makeAu(Buffer.of(0))) })
    return [bytesOf(content)[at], fixed.length]
  }

  it.for<[string, Problem[][], number[]]>([
    ['keeps a fix that helps', [[fault('a', 1)], []], [1, 1]],
    ['never applies a guess', [[fault('a', 1, 'guess')], []], [0, 0]],
    ['drops a fix that trades one error for another', [[fault('a', 1)], [fault('b')]], [0, 0]],
    ['keeps a fix that leads to one that helps', [[fault('a', 1)], [fault('b', 2), fault('c')], []], [2, 2]],
    ['drops fixes that go round in a circle', [[fault('a', 1)], [fault('b', 0)]], [0, 0]],
    ['drops a fix after which the format is unknown', [[fault('a', 1, 'proved', 0)]], [0, 0]],
  ])('%s', async ([, problemsFor, expected]) => expect(await outcome(problemsFor)).toEqual(expected))
})

describe('the command', () => {
  const png = makePng()

  it('names the kind of each fix and what is lost, also in JSON', () => {
    const input = withBadCrc(png).subarray(0, -12)
    const { status, bytes, stderr } = bytescope(['repair', '-'], { input })
    expect([status, bytes]).toEqual([0, png])
    expect(stderr).toMatch(/Recompute the CRC.*\n {2}proved: .*Adler-32/)
    expect(stderr).toMatch(/Add IEND.*\n {2}salvage: .* is lost/)
    expect(JSON.parse(bytescope(['inspect', '-', '--json'], { input }).stdout).problems).toMatchObject([
      { fix: 'Recompute the CRC', fixKind: 'proved' },
      { fix: 'Add IEND', fixKind: 'salvage' },
    ])
  })

  it('says that a format is not checked, and fails if the name promises one that is', () => {
    const { file } = scratch()
    expect(bytescope(['repair', file('a.txt', 'Some words.\n')])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Not checked'),
    })
    expect(bytescope(['repair', '-'], { input: overwritten(makeGif(), 4, 'X') }).status).toBe(1)
    expect(bytescope(['repair', file('a.png', 'Some words.\n')]).status).toBe(1)
  })

  it.skipIf(process.platform !== 'linux')(
    'keeps its report out of the data, under any name of standard output',
    () => {
      const { file, path } = scratch()
      const input = file('in.png', withBadCrc(png))
      symlinkSync('/dev/stdout', path('link'))
      for (const name of ['/dev/stdout', '/proc/self/fd/1', path('link')]) {
        const { stdout, stderr } = spawnSync('sh', [
          '-c',
          '"$0" bin/bytescope.js repair "$1" -o "$2" | cat',
          process.execPath,
          input,
          name,
        ])
        expect([stdout, String(stderr)], name).toEqual([png, expect.stringContaining('fixed at')])
      }
      const both = openSync(path('both'), 'w')
      spawnSync(process.execPath, ['bin/bytescope.js', 'repair', input], { stdio: ['ignore', both, both] })
      closeSync(both)
      expect(readFileSync(path('both'))).toEqual(png)
    },
  )
})

describe('the preview of a change', () => {
  const previewed = (bytes: Buffer, change: Parameters<typeof previewChange>[1]) =>
    previewChange(Content.fromBytes(bytes), change)

  it('shows only the bytes that differ', async () => {
    const { change } = patchFix('', [{ offset: 1, length: 4, bytes: Buffer.from('bXYZe') }], {
      kind: 'guess',
      note: '',
    })
    const excerpt = (text: string) => ({ bytes: Uint8Array.from(Buffer.from(text)), length: text.length })
    expect((await previewed(Buffer.from('abcdef'), change)).first).toEqual([
      { offset: 2, before: excerpt('cd'), after: excerpt('XYZ') },
    ])
  })

  it('of a restoration starts at the first byte that differs', async () => {
    const change = undoing([{ kind: 'line-ends', added: 1, returns: [], label: '' }])
    const { first } = await previewed(Buffer.from(`${'a'.repeat(70_000)}\r\nb`), change)
    expect(first).toEqual([
      {
        offset: 70_000,
        before: { bytes: Uint8Array.of(13, 10, 98), length: 3 },
        after: { bytes: Uint8Array.of(10, 98), length: 2 },
      },
    ])
  })

  it('is bounded, and counts the rest', async () => {
    const flat = binaryStl([...torus(10, 5)].map((triangle) => ({ ...triangle, normal: [0, 0, 0] })))
    expect(await previewed(flat, stlChange('mendNormals'))).toMatchObject({
      places: 100,
      first: { length: 4 },
    })
    const { first } = await previewed(flat, stlChange('remove', { offset: 84, length: 5000 }))
    expect(first).toMatchObject([{ before: { length: 5000, bytes: { length: 12 } }, after: { length: 0 } }])
  })
})

describe('what repair knows of a format', () => {
  const repairOf = (bytes: Buffer, fileName?: string) =>
    repair({ source: Content.fromBytes(bytes), fileName })
  const converted = (bytes: Buffer) =>
    Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1')

  it('tells in one line what was not decoded', async () => {
    expect(bytescope(['repair', '-'], { input: makeBmp() })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/copy\.\nNot checked: its pixels\. .*\n$/),
    })
    expect((await repairOf(makeAu(Buffer.of(0)))).unverified).toBe('the data that its structure holds')
    expect((await repairOf(makePng())).unverified).toBeNull()
  })

  it('fails unknown content under its extensions', async () => {
    for (const name of ['a.FLAC', 'a.pdf', 'a.tgz'])
      expect((await repairOf(Buffer.from('Some words.\n'), name)).isReadable, name).toBe(false)
  })

  it.for([
    ['FLAC', makeFlac()],
    ['Ogg', makeOgg()],
  ] as const)('proves the line ends of %s', async ([, sound]) => {
    const { content, fixed } = await repairOf(converted(sound))
    expect([bytesOf(content), fixed.map(({ fix }) => fix.kind)]).toEqual([sound, ['proved']])
  })

  it('takes no lost byte for a CR where only sizes are checked', async () => {
    const sound = makeBmp().fill(1, 54).fill('\n', 100, 101)
    expect(await repairOf(sound.subarray(0, -1))).toMatchObject({ fixed: [], isReadable: false })
  })

  it.for([
    ['a TIFF whose directory is zeroed', makeTiff().fill(0, makeTiff().readUInt32LE(4))],
    ['a font without "maxp"', overwritten(makeFont(), makeFont().indexOf('maxp'), 'maxq')],
    ['a capture of version 4', makePcap([makePacket('UDP', 'some data')]).fill(4, 4, 5)],
  ] as const)('refuses %s', async ([, damaged]) => {
    expect((await repairOf(damaged)).isReadable).toBe(false)
  })

  it('restores a sound file that lacks some bytes by chance', async () => {
    const sound = samples.find(({ name }) => name === 'glTF binary')!.make(1)
    expect(bytesOf((await repairOf(Buffer.from(sound.toString('base64')))).content)).toEqual(sound)
  })
})

it.for(
  samples.filter(({ name }) => ['PNG, indexed', 'STL, binary', 'JPEG', 'ZIP', 'gzip', 'XZ'].includes(name)),
)('a slice of the damage matrix keeps the rule for $name', async (sample) => {
  const all = []
  for await (const trial of trials(sample, { seed: 1, repeats: 3, folder: scratch().folder })) all.push(trial)
  expect(all.filter(breaksRule).map(describeTrial)).toEqual([])
  expect(all.map(({ outcome }) => outcome)).toEqual(expect.arrayContaining(['exact', 'refused']))
})
