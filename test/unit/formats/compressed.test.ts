import { deflateSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { openStream } from '@core/structure/changes/changes'
import { compressed } from '../../support/compressed'
import { join, le32 } from '../../support/formats'
import { changed, edited, inspected, problemsOf, runTool, treeOf } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { bytesOf } from '../../support/unit'

const random = seededRandom(5)
const words = Array.from({ length: 300 }, () => random.bytes(1 + random.below(9)).toString('hex'))
const prose = (count: number) => Array.from({ length: count }, () => random.pick(words)).join(' ')
/** Thick with what the x86 filter takes for calls. */
const code = random.bytes(20_000).map((byte) => [0xe8, 0xe9, 0, 0xff, byte][byte % 5])
const mixed = join(prose(9000), random.bytes(70_000), Buffer.alloc(300_000), code, prose(3000))
const short = Buffer.from(prose(60))

const contents = async (owner: string, bytes: Buffer, args = 'sound') =>
  bytesOf(await openStream(Content.fromBytes(bytes), { owner, name: 'contents', args }))

async function expectSound(parser: string, bytes: Buffer, original: Buffer) {
  const { identity, summary, problems } = await inspected(bytes)
  expect(problems.filter(({ severity }) => severity !== 'info')).toEqual([])
  expect([identity.parser, summary.inflatedSize]).toEqual([parser, original.length])
  expect((await contents(parser, bytes)).equals(original)).toBe(true)
  await treeOf(parser, bytes)
}

test.each<[Parameters<typeof compressed>[0], string]>([
  ['zstd', '-3'],
  ['zstd', '-9 --long=27 --no-check'],
  ['xz', '-1'],
  ['xz', '--check=sha256 --x86 --lzma2=preset=1,lc=1,lp=2,pb=0'],
  ['xz', '--check=crc32 --delta=dist=3 --lzma2=preset=0 -T2 --block-size=200000'],
  ['bzip2', '-1'],
])('opens what %s %s makes', async (tool, args) => {
  await expectSound(tool, compressed(tool, mixed, ...args.split(' ')), mixed)
})

test('xz reaches back across a slide of its window', async () => {
  const long = Buffer.alloc(7_000_001, prose(300))
  await expectSound('xz', compressed('xz', long, '--lzma2=preset=0,dict=8KiB'), long)
})

describe.each(['zlib', 'zstd', 'xz', 'bzip2'] as const)('%s', (parser) => {
  const pack = (bytes: Buffer) => (parser === 'zlib' ? deflateSync(bytes) : compressed(parser, bytes, '-1'))

  test('opens nothing, and streams that were joined', async () => {
    await expectSound(parser, pack(Buffer.alloc(0)), Buffer.alloc(0))
    if (parser !== 'zlib') await expectSound(parser, join(pack(short), pack(short)), join(short, short))
  })

  test('never opens other contents after a changed byte', async () => {
    const bytes = pack(short)
    for (let offset = 0; offset < bytes.length; offset += offset < 40 ? 1 : 7) {
      const result = await contents(parser, changed(bytes, offset, 1 << (offset % 8))).catch((error) => {
        expect(error.name).toBe('UserError')
        return short
      })
      expect(result.equals(short), `at ${offset}`).toBe(true)
    }
  })

  test('opens the start of a cut file only when asked for that', async () => {
    const cut = pack(mixed).subarray(0, -200)
    await expect(contents(parser, cut)).rejects.toThrow(/truncated.*Open what can be read/)
    expect((await inspected(cut)).actions).toMatchObject([{ stream: { args: 'damaged' } }])
    const start = await contents(parser, cut, 'damaged')
    expect(start.length).toBeGreaterThan(90_000)
    expect(start.equals(mixed.subarray(0, start.length))).toBe(true)
  })
})

test('skippable frames and stream padding are no damage', async () => {
  const frame = compressed('zstd', short)
  await expectSound('zstd', join(le32(0x184d2a50, 4, frame.length), frame), short)
  const stream = compressed('xz', short, '-0')
  await expectSound('xz', join(stream, le32(0, 0), stream), join(short, short))
})

test('a filter that is not decoded is named, and is no error', async () => {
  const bytes = compressed('xz', short, '--sparc', '--lzma2=preset=0')
  expect(await problemsOf(bytes)).toEqual([expect.stringMatching(/^info: .*SPARC/)])
  await expect(contents('xz', bytes)).rejects.toThrow('SPARC')
})

test("a header's checksum follows an edit", async () => {
  const input = await edited('xz', compressed('xz', short, '-0'), 'dictionary', '20')
  expect(runTool('xz', ['-dc'], { input })).toEqual(short)
  await expectSound('zlib', await edited('zlib', deflateSync(short), 'level', 'Best'), short)
})
