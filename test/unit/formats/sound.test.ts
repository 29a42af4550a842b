import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { fieldEdit } from '@core/structure/tree/tree'
import { be32, join, le16, le32, makeJpeg, riffChunk } from '../../support/formats'
import {
  changed,
  edited,
  extentOf,
  inspected,
  mended,
  opened,
  problemsOf,
  runTool,
  treeOf,
} from '../../support/inspecting'
import { id3Tag, makeFlac, makeMp3, makeOgg, makeWebm, oggPage } from '../../support/media'
import { seededRandom } from '../../support/random'
import { bytesOf, hasTool, scratch } from '../../support/unit'

const cover = makeJpeg()

/** A folder with cover.jpg, and in.wav: half a second of a noisy tone, in stereo. */
function studio() {
  const cwd = scratch().folder
  const random = seededRandom(1)
  const samples = Int16Array.from({ length: 44_100 }, (_, at) => 9000 * Math.sin(at / 30) + random.below(300))
  const format = riffChunk('fmt ', le16(1, 2), le32(44_100, 176_400), le16(4, 16))
  writeFileSync(
    `${cwd}/in.wav`,
    riffChunk('RIFF', 'WAVE', format, riffChunk('data', Buffer.from(samples.buffer))),
  )
  writeFileSync(`${cwd}/cover.jpg`, cover)
  return {
    run: (line: string) => String(runTool(line.split(' ')[0], line.split(' ').slice(1), { cwd })),
    read: (name: string) => readFileSync(`${cwd}/${name}`),
    /** The exit status of a tool that is given these bytes. */
    judge(line: string, bytes: Buffer) {
      writeFileSync(`${cwd}/judged`, bytes)
      return spawnSync(line.split(' ')[0], [...line.split(' ').slice(1), 'judged'], { cwd }).status
    },
  }
}
const halfSecond = { summary: { sampleRate: 44_100, channels: 2, seconds: 0.5 }, problems: [] }
const named = async (parser: string, bytes: Buffer, name: string) =>
  (await treeOf(parser, bytes)).filter((field) => field.name === name)

describe('FLAC', () => {
  test.runIf(hasTool('flac')).each(['-0', '-8', '--lax -b 1000 -l 32'])(
    'finds the frames that flac %s lists',
    async (options) => {
      const { run, read } = studio()
      run(`flac -s ${options} --picture cover.jpg -T TITLE=Tone -o a.flac in.wav`)
      run('flac -s -a -o a.txt a.flac')
      const bytes = read('a.flac')
      const listed = [...String(read('a.txt')).matchAll(/^frame=\d+\soffset=(\d+)\sbits=(\d+)/gm)]
      expect(await inspected(bytes)).toMatchObject(halfSecond)
      expect((await named('flac', bytes, 'Frame')).map(({ offset, length }) => [offset, 8 * length])).toEqual(
        listed.map((row) => row.slice(1).map(Number)),
      )
      expect(await opened('flac', bytes, 'picture')).toEqual(cover)
      expect(await named('flac', bytes, 'TITLE')).toMatchObject([{ value: 'Tone' }])
      expect(await extentOf('flac', join(bytes, Buffer.alloc(50)))).toBe(bytes.length)
    },
  )

  test('finds a changed byte anywhere in the frames, and a lost frame', async () => {
    const bytes = makeFlac(3, 16)
    const [first, second] = await named('flac', bytes, 'Frame')
    for (let at = first.offset; at < bytes.length; at++)
      expect(await problemsOf(changed(bytes, at, 0x10)), `at ${at}`).toContainEqual(
        expect.stringMatching(/^error/),
      )
    const without = (offset: number) => join(bytes.subarray(0, offset), bytes.subarray(offset + first.length))
    expect(await problemsOf(without(second.offset))).toEqual([expect.stringContaining('starts at sample 32')])
    expect(await problemsOf(without(first.offset))).toEqual([expect.stringContaining('starts at sample 16')])
  })

  test("both of a frame's CRCs follow an edit", async () => {
    const bytes = await edited('flac', makeFlac(), 'sampleSize', '0')
    expect(bytes).not.toEqual(makeFlac())
    expect(await problemsOf(bytes)).toEqual([])
  })

  test('is read between ID3 tags', async () => {
    const bytes = join(id3Tag(4, 0, Buffer.alloc(70_000)), makeFlac(), 'TAG'.padEnd(128, '\0'))
    expect(await inspected(bytes)).toMatchObject({
      identity: { parser: 'flac' },
      summary: { frames: 6 },
      problems: [],
    })
  })
})

describe('Ogg', () => {
  test.runIf(hasTool('oggenc'))('ogginfo accepts a file after its title is edited', async () => {
    const { run, read, judge } = studio()
    run('oggenc -Q -t Tone -o a.ogg in.wav')
    const bytes = read('a.ogg')
    expect(await inspected(bytes)).toMatchObject(halfSecond)
    const retitled = await edited('ogg', bytes, 'value', 'Tune')
    expect([retitled.includes('title=Tune'), judge('ogginfo', retitled), await problemsOf(retitled)]).toEqual(
      [true, 0, []],
    )
    expect(judge('ogginfo', changed(bytes, bytes.indexOf('Tone'), 1))).toBe(1)
  })

  test('restores any one changed byte of a page, and never makes a wrong file', async () => {
    const bytes = makeOgg(2)
    const start = bytes.lastIndexOf('OggS')
    for (let at = start; at < bytes.length; at += at < start + 32 ? 1 : 50) {
      const damaged = changed(bytes, at, 0x21)
      const isFraming = at < start + 4 || (at >= start + 26 && at < start + 30)
      const result = await mended(damaged)
      expect(
        [result.bytes.equals(isFraming ? damaged : bytes), result.remaining.length > 0],
        `at ${at}`,
      ).toEqual([true, isFraming])
    }
  })

  test('an edit does not hide damage', async () => {
    const damaged = changed(changed(makeOgg(), 44, 1), 45, 1)
    expect(await problemsOf(await edited('ogg', damaged, 'preSkip', '9'))).toEqual([
      expect.stringContaining('CRC of page 0'),
    ])
  })

  test('reads on after lost bytes, and tells of lost pages', async () => {
    const bytes = makeOgg()
    const { offset, length } = (await named('ogg', bytes, 'Page'))[3]
    expect(await inspected(join(bytes.subarray(0, offset + 99), bytes.subarray(offset + 104)))).toMatchObject(
      { summary: { pages: 6 }, problems: [{ severity: 'error', offset }] },
    )
    expect(await problemsOf(join(bytes.subarray(0, offset), bytes.subarray(offset + length)))).toEqual([
      expect.stringContaining('Page 4 follows page 2'),
    ])
    expect(await problemsOf(bytes.subarray(0, offset))).toEqual([
      expect.stringMatching(/^warning: .*no last page/),
    ])
  })

  test('adds up a chain, and follows streams that run together', async () => {
    expect(await inspected(join(makeOgg(), makeOgg()))).toMatchObject({
      summary: { streams: 2, seconds: 0.2 },
      problems: [],
    })
    const [head, rest] = [makeOgg().subarray(0, 47), makeOgg().subarray(47)]
    const mixed = join(head, oggPage(0, 2, 0, join('x'), 8), rest, oggPage(1, 4, 1, join('y'), 8))
    expect([
      await problemsOf(mixed),
      await extentOf('ogg', mixed),
      await extentOf('ogg', mixed.subarray(47)),
    ]).toEqual([[], mixed.length, null])
  })
})

describe('MP3', () => {
  test.runIf(hasTool('lame')).each(['-V 4', '-p -b 128', '--id3v2-utf16 -m j'])(
    "reads lame %s, and holds the sound against LAME's CRC",
    async (options) => {
      const { run, read } = studio()
      run(`lame --quiet ${options} --add-id3v2 --tt Tone --ti cover.jpg in.wav a.mp3`)
      const bytes = read('a.mp3')
      expect(await inspected(bytes)).toMatchObject(halfSecond)
      expect(await named('mp3', bytes, 'TIT2')).toMatchObject([{ value: 'Tone' }])
      expect(await opened('mp3', bytes, 'picture')).toEqual(cover)
      expect(await extentOf('mp3', join(bytes, 'more'))).toBe(bytes.length)
      expect(await problemsOf(changed(bytes, bytes.length - 130, 1))).toEqual([
        expect.stringContaining("LAME's CRC of the sound"),
      ])
      expect(await problemsOf(await edited('mp3', bytes, 'lowpass', '100'))).toEqual([])
    },
  )

  test('reads on after damage, and is strict about a cut only where frames are counted', async () => {
    const bytes = makeMp3()
    const { offset } = (await named('mp3', bytes, 'Frame'))[3]
    expect(await inspected(changed(bytes, offset, 1), 'mp3')).toMatchObject({
      summary: { frames: 6 },
      problems: [{ severity: 'error', offset, length: 417 }],
    })
    expect(await problemsOf(bytes.subarray(0, -417))).toEqual([
      expect.stringMatching(/^error: .*counts 7 frames, but there are 6/),
    ])
    expect(await problemsOf(bytes.subarray(offset, -9))).toEqual([
      expect.stringMatching(/^warning: The last frame lacks 9 bytes/),
    ])
  })

  test('files of two sample rates may be joined', async () => {
    const other = join([0xff, 0xfb, 0x94, 0xc0], Buffer.alloc(380))
    const bytes = join(makeMp3().subarray(-5 * 417), other, other, other, other, 'TAG'.padEnd(128, '\0'))
    expect(await inspected(bytes)).toMatchObject({ summary: { frames: 9, seconds: 0.227 }, problems: [] })
  })

  test('a file that is cut within its tag is an MP3, and a tag alone is not', async () => {
    const tag = id3Tag(3, 0, join('PRIV', be32(300), '\0\0', seededRandom(1).bytes(300)))
    expect(await problemsOf(tag.subarray(0, -9))).toEqual([
      expect.stringMatching(/^error: The file is truncated/),
    ])
    expect(await problemsOf(tag)).toEqual([])
  })

  test.each([
    ['version 2', id3Tag(2, 0, join('TT2\0\0\x03\0\xffa')), 'TT2'],
    ['unsynchronised', id3Tag(3, 0x80, join('TIT2', be32(3), '\0\0\0\xff\0a')), 'TIT2'],
    ['extended', id3Tag(3, 0x40, join(be32(6), Buffer.alloc(6), 'TIT2', be32(3), '\0\0\0\xffa')), 'TIT2'],
    ['big-endian', id3Tag(4, 0, join('TIT2', be32(5), '\0\0\x02\0\xff\0a')), 'TIT2'],
    [
      'longer than the probe',
      id3Tag(4, 0, join('TIT2', be32(4), '\0\0\x03\xc3\xbfa', Buffer.alloc(70_000))),
      'TIT2',
    ],
  ])('reads a tag that is %s', async (_, tag, id) => {
    const bytes = makeMp3(7, tag)
    expect(await inspected(bytes)).toMatchObject({ identity: { parser: 'mp3' }, problems: [] })
    expect(await named('mp3', bytes, id)).toMatchObject([{ value: 'ÿa' }])
  })
})

describe('Matroska', () => {
  test.runIf(hasTool('mkvmerge') && hasTool('oggenc'))('finds the elements that mkvinfo lists', async () => {
    const { run, read } = studio()
    run('oggenc -Q -o a.ogg in.wav')
    run('mkvmerge -q -o a.mkv --attach-file cover.jpg --generate-chapters interval:0.2s a.ogg in.wav')
    const bytes = read('a.mkv')
    expect(await inspected(bytes)).toMatchObject({
      summary: { tracks: 2, sampleRate: 44_100, channels: 2 },
      problems: [],
    })
    const account = run('mkvinfo -a -P a.mkv').split('\n')
    const listed = (isFrame: boolean) =>
      account
        .filter((line) => line.includes('+ Frame') === isFrame)
        .flatMap((line) => / at (\d+)$/.exec(line)?.[1] ?? [])
        .map(Number)
    const fields = await treeOf('matroska', bytes)
    const offsets = (name: string) =>
      fields.filter((field) => field.name === name && !field.type).map(({ offset }) => offset)
    expect(offsets('id')).toEqual(listed(false))
    expect(offsets('frame')).toEqual(listed(true))
    expect(fields.filter(({ name }) => name.startsWith('Element'))).toEqual([])
    expect(await opened('matroska', bytes, 'file')).toEqual(cover)
    const cue = fields.find(({ name }) => name === 'CueClusterPosition')!
    expect(await problemsOf(changed(bytes, cue.offset + cue.length - 1, 1))).toEqual([
      expect.stringContaining('for Cluster, which is not there'),
    ])
  })

  test('nested CRCs find a change, and follow an edit', async () => {
    const bytes = makeWebm()
    const source = Content.fromBytes(bytes)
    const { path, offset } = (await named('matroska', bytes, 'value')).find(({ value }) => value === '64')!
    expect(await problemsOf(changed(bytes, offset, 1))).toEqual(
      ['Tracks', 'TrackEntry'].map((name) => expect.stringContaining(`CRC of this ${name} `)),
    )
    const wider = bytesOf(source.splice(await fieldEdit({ source, parser: 'matroska' }, path, '99')))
    expect(await inspected(wider)).toMatchObject({ summary: { width: 99 }, problems: [] })
  })

  test('reads a live recording, which has no sizes', async () => {
    const bytes = makeWebm({ isLive: true })
    expect(await inspected(bytes)).toMatchObject({ summary: { clusters: 3, blocks: 6 }, problems: [] })
    expect(await problemsOf(bytes.subarray(0, -9))).toEqual([
      expect.stringMatching(/^error: .*SimpleBlock lacks 9 bytes/),
    ])
  })

  test('reads on at the cluster after a damaged one', async () => {
    const bytes = makeWebm()
    const [{ offset, length }] = await named('matroska', bytes, 'Cluster')
    expect(await inspected(Buffer.from(bytes).fill(0x81, offset, offset + 9))).toMatchObject({
      summary: { clusters: 2 },
      problems: [{ severity: 'error', offset, length }],
    })
  })
})
