import { mkdirSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { SourceReader } from '@core/bytes/source-reader'
import { inflateRange } from '@core/bytes/inflate'
import { unsupervised } from '@core/jobs/job'
import { CancelledError } from '@shared/errors'
import { join, le32, makeZip } from '../../support/formats'
import {
  changed,
  extentOf,
  inspected,
  mended,
  opened,
  problemsOf,
  repaired,
  runTool,
  treeOf,
} from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { hasTool, scratch } from '../../support/unit'

const prose = Buffer.from(seededRandom(1).bytes(300_000).toString('hex'))
const files = {
  'prose.txt': prose,
  'folder/noise.bin': seededRandom(2).bytes(40_000),
  'grüße.txt': Buffer.from('hi'),
  empty: Buffer.alloc(0),
}

describe.skipIf(!hasTool('zip') || !hasTool('unzip'))('archives made by zip', () => {
  function zipped(flags: string[], piped = false) {
    const { folder, path, file } = scratch()
    mkdirSync(path('folder'))
    for (const [name, bytes] of Object.entries(files)) file(name, bytes)
    const output = runTool('zip', ['-q', ...flags, piped ? '-' : 'out.zip', ...Object.keys(files)], {
      cwd: folder,
      input: flags.includes('-z') ? 'A comment' : undefined,
    })
    if (piped) file('out.zip', output)
    return { bytes: readFileSync(path('out.zip')), path: path('out.zip'), file }
  }

  test.each([
    ['deflated', [], false],
    ['stored', ['-0'], false],
    ['ZIP64', ['-fz'], false],
    ['with a comment', ['-z'], false],
    ['streamed, with descriptors', [], true],
  ])('%s: entries, offsets and contents agree with unzip', async (name, flags, piped) => {
    const { bytes, path } = zipped(flags, piped)
    const size = Object.values(files).reduce((sum, { length }) => sum + length, 0)
    expect(await inspected(bytes)).toMatchObject({
      summary: { entries: 4, size, zip64: name === 'ZIP64' },
      problems: [],
    })
    const offsets = [
      ...runTool('unzip', ['-Zv', path])
        .toString()
        .matchAll(/offset of local header.*?(\d+)/g),
    ].map(([, offset]) => Number(offset))
    const top = (await treeOf('zip', bytes)).filter((field) => field.path.length === 1).slice(0, 4)
    expect(top.map((field) => [field.name, field.offset])).toEqual(
      Object.keys(files).map((entry, index) => [entry, offsets[index]]),
    )
    for (const [entry, content] of Object.entries(files))
      expect((await opened('zip', bytes, entry)).equals(content)).toBe(true)
    expect(await extentOf('zip', join(bytes, 'more'))).toBe(bytes.length)
  })

  test.each([
    [['-P', 'secret'], 'is encrypted'],
    [['-Z', 'bzip2'], 'uses bzip2 compression'],
  ])('%j is noted, and refused by name when opened', async (flags, reason) => {
    const { bytes } = zipped(flags)
    expect(await problemsOf(bytes)).toEqual([expect.stringContaining(`info: "prose.txt" ${reason}`)])
    await expect(opened('zip', bytes, 'prose.txt')).rejects.toThrow(reason)
  })

  test.each([false, true])(
    'a truncated archive gives its entries, and unzip accepts the repair (streamed: %s)',
    async (piped) => {
      const { bytes, file } = zipped([], piped)
      const cut = bytes.subarray(0, bytes.indexOf('folder/noise.bin') + 20_000)
      expect(await problemsOf(cut)).toEqual([
        'error: The file is truncated within "folder/noise.bin".',
        expect.stringContaining('1 whole entry can be read'),
      ])
      const partial = await opened('zip', cut, 'folder/noise.bin')
      expect(partial.length).toBeGreaterThan(19_000)
      expect(partial.equals(files['folder/noise.bin'].subarray(0, partial.length))).toBe(true)
      const salvaged = await repaired(cut)
      expect(await problemsOf(salvaged)).toEqual([])
      expect(runTool('unzip', ['-p', file('mended.zip', salvaged)]).equals(prose)).toBe(true)
    },
  )
})

describe('ZIP problems', () => {
  test('a damaged entry is named, and its CRC is never made to fit', async () => {
    const bytes = makeZip({ a: 'first', b: 'second' }, { method: 0 })
    bytes.write('SE', bytes.indexOf('second'))
    expect(await problemsOf(bytes)).toEqual([
      expect.stringMatching(/^error: The data of "b" is damaged: its CRC/),
    ])
    expect(await repaired(bytes)).toEqual(bytes)
  })

  test('a name that leaves the folder is a warning, and opens under a plain name', async () => {
    const bytes = makeZip({ '../../evil\x1b.sh': 'x' })
    expect(await problemsOf(bytes)).toEqual([
      'warning: "../../evil\\x1B.sh" would be extracted outside the chosen folder.',
    ])
    expect((await treeOf('zip', bytes))[0].actions).toMatchObject([{ tabName: 'evil_.sh' }])
  })

  test('entries that share their bytes are an error', async () => {
    const bytes = makeZip({ a: 'same', b: 'same' })
    le32(0).copy(bytes, bytes.lastIndexOf('PK\x01\x02') + 42)
    expect(await problemsOf(bytes)).toContainEqual(expect.stringContaining('shares its bytes'))
  })

  test('an entry that outgrows its stated size is not inflated to its end', async () => {
    const bytes = makeZip({ bomb: Buffer.alloc(5_000_000) })
    for (const at of [22, bytes.lastIndexOf('PK\x01\x02') + 24]) le32(10).copy(bytes, at)
    expect(await problemsOf(bytes)).toEqual([
      'error: The data of "bomb" does not come to its stated 10 bytes.',
    ])
  })

  test('a truncated archive is not mistaken for the ZIP stored inside it', async () => {
    const bytes = makeZip({ 'inner.zip': makeZip({ deep: 'x' }) }, { method: 0 })
    const cut = bytes.subarray(0, bytes.lastIndexOf('PK\x01\x02'))
    expect((await treeOf('zip', cut))[0].name).toBe('inner.zip')
  })

  test('an archive behind a launcher script is read, with no alarm', async () => {
    const bytes = join('#!/bin/sh\nexec java -jar "$0"\n', makeZip({ a: 'first' }))
    expect(await problemsOf(bytes)).toEqual(['info: The archive starts 30 bytes into the file.'])
    expect(String(await opened('zip', bytes, 'a'))).toBe('first')
  })

  test('a central header that overruns the directory is shown as far as it goes', async () => {
    const bytes = makeZip({ a: 'first', b: 'second' })
    const last = bytes.lastIndexOf('PK\x01\x02')
    bytes[last + 28] = 200
    expect(await problemsOf(bytes)).toEqual(['error: The central directory cannot be read from here on.'])
    expect(await treeOf('zip', bytes)).toContainEqual(
      expect.objectContaining({ name: 'nameLength', offset: last + 28, value: '200' }),
    )
  })

  test('a name that is not UTF-8 is read as code page 437', async () => {
    const bytes = join(makeZip({ 'X.txt': '' }).toString('latin1').replaceAll('X.txt', '\x9a.txt'))
    expect((await treeOf('zip', bytes))[0].name).toBe('Ü.txt')
  })
})

describe('gzip', () => {
  test.skipIf(!hasTool('gzip'))(
    'agrees with gzip on the name, size and contents of two members',
    async () => {
      const { file } = scratch()
      const bytes = runTool('gzip', ['-c', file('one.txt', prose), file('two.txt', 'second')])
      const expected = runTool('gzip', ['-dc'], { input: bytes })
      expect(await inspected(bytes)).toMatchObject({
        summary: { name: 'one.txt', members: 2, inflatedSize: expected.length },
        problems: [],
      })
      expect((await opened('gzip', bytes, 'compressedData')).equals(expected)).toBe(true)
      expect(await extentOf('gzip', join(bytes, 'more'))).toBe(bytes.length)
    },
  )

  test('damage gives the place, and all that comes before it', async () => {
    const bytes = gzipSync(prose, { level: 0 })
    const secondBlock = 10 + 5 + bytes.readUInt16LE(11)
    bytes[secondBlock] = 0xff
    const [problem] = (await inspected(bytes)).problems
    expect(problem.message).toContain('invalid block type')
    expect(secondBlock - problem.offset).toBeLessThan(problem.length)
    const partial = await opened('gzip', bytes, 'compressedData')
    expect(partial.length).toBeGreaterThan(secondBlock - 600)
    expect(partial.equals(prose.subarray(0, partial.length))).toBe(true)
  })

  test('a cut trailer and a wrong size are repaired, but not a wrong CRC', async () => {
    const bytes = gzipSync('some text')
    expect(await repaired(bytes.subarray(0, -3))).toEqual(bytes)
    expect(await repaired(join(bytes.subarray(0, -4), le32(1)))).toEqual(bytes)
    const wrong = join(bytes.subarray(0, -8), le32(1, 9))
    expect(await problemsOf(await repaired(wrong))).toEqual([
      expect.stringContaining('The data or its CRC is damaged'),
    ])
  })

  const stored = gzipSync(seededRandom(1).bytes(300))
  const without = (bytes: Buffer, offset: number, length: number) =>
    join(bytes.subarray(0, offset), bytes.subarray(offset + length))

  test('one changed byte is restored, in the CRC or in stored data', async () => {
    for (const offset of [100, stored.length - 7])
      expect(await mended(changed(stored, offset, 0x41))).toMatchObject({ bytes: stored, kinds: ['proved'] })
  })

  test('a trailer without its CRC is salvage', async () => {
    expect(await mended(stored.subarray(0, -8))).toMatchObject({ bytes: stored, kinds: ['salvage'] })
  })

  test.each([
    ['stored data has lost bytes and taken the trailer', without(stored, 100, 8)],
    [
      'a size has lost a byte and taken that of the next member',
      without(join(stored, stored), stored.length - 4, 1),
    ],
    ["a second member's signature is changed", changed(join(stored, stored), stored.length, 1)],
  ])('nothing is made to fit when %s', async (_, bytes) => {
    expect(await problemsOf(bytes)).toContainEqual(expect.stringMatching(/^error/))
    expect(await repaired(bytes)).toEqual(bytes)
  })

  const bomb = new SourceReader(Content.fromBytes(gzipSync(Buffer.alloc(20_000_000))))
  const stream = { offset: 10, length: bomb.size - 10 }

  test('inflating stops at its cap', () => {
    let written = 0
    const sink = { write: (bytes: Uint8Array) => void (written += bytes.length) }
    expect(inflateRange(bomb, stream, { limit: 2_000_000, control: unsupervised, sink })).toMatchObject({
      outcome: 'capped',
    })
    expect(written).toBeLessThanOrEqual(2_000_000)
  })

  test('inflating can be cancelled within one piece of input', () => {
    const checkCancelled = () => {
      throw new CancelledError()
    }
    expect(() =>
      inflateRange(bomb, stream, { limit: Infinity, control: { ...unsupervised, checkCancelled } }),
    ).toThrow('Cancelled')
  })
})
