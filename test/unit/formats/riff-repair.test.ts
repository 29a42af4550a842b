import { describe, expect, test } from 'vitest'
import { join, le16, le32, makeAvi, makeWav, riffChunk } from '../../support/formats'
import { changed, inspected, mended, problemsOf, repaired, runTool } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { hasTool } from '../../support/unit'

const format = ({ channels = 2, rate = 44_100, byteRate = 176_400, block = 4, bits = 16 } = {}) =>
  riffChunk('fmt ', le16(1, channels), le32(rate, byteRate), le16(block, bits))
const wave = (...chunks: Buffer[]) => riffChunk('RIFF', 'WAVE', ...chunks)
const samples = riffChunk('data', seededRandom(1).bytes(1000))
const info = riffChunk('LIST', 'INFO', riffChunk('INAM', 'Hiss\0'), riffChunk('IART', 'Me\0'))
const sound = wave(format(), samples, info)
const withSize = (bytes: Buffer, offset: number, size: number) =>
  join(bytes.subarray(0, offset), le32(size), bytes.subarray(offset + 4))

describe("a WAV's fields vote", () => {
  test('whichever bit of them is changed, it is restored, or left with an error, or makes no difference', async () => {
    const unmended: number[][] = []
    for (let offset = 22; offset < 36; offset++)
      for (let bit = 0; bit < 8; bit++) {
        const damaged = changed(sound, offset, 1 << bit)
        const { bytes, remaining } = await mended(damaged)
        if (bytes.equals(sound)) continue
        expect([bytes, remaining], `${offset}.${bit}`).toEqual([damaged, [expect.stringMatching(/^error/)]])
        unmended.push([offset, bit])
      }
    expect(unmended.length).toBeLessThan(3)
  })

  test('a byte rate that leaves out the channels is corrected', async () => {
    expect(await repaired(wave(format({ byteRate: 88_200 }), samples, info))).toEqual(sound)
  })

  test.each([
    ['two usual rates', format({ rate: 48_000 })],
    ['mono of 32 bits and stereo of 16', format({ channels: 1 })],
  ])('nothing decides between %s', async (_, chunk) => {
    expect((await inspected(wave(chunk, samples))).problems).toMatchObject([
      { severity: 'error', fix: { kind: 'guess' } },
    ])
  })

  test('a changed letter of the form is restored', async () => {
    expect(await repaired(changed(sound, 9, 2))).toEqual(sound)
  })

  test('24 bits kept in 32 are left alone', async () => {
    const bytes = wave(format({ channels: 1, bits: 24 }), samples)
    expect(await mended(bytes)).toMatchObject({ bytes, remaining: [expect.stringMatching(/^warning/)] })
  })
})

describe('sizes', () => {
  test.each([
    ['too large for the samples', withSize(sound, 40, 70_000)],
    ['of 0 for the samples', withSize(sound, 40, 0)],
    ['in the header that ends among the samples', withSize(sound, 4, 500)],
    ['in the header that leaves out a chunk', withSize(sound, 4, 1036)],
  ])('a size %s is proved by the others, and no chunk becomes sound', async (_, damaged) => {
    expect(await mended(damaged)).toMatchObject({ bytes: sound, kinds: ['proved'], remaining: [] })
  })

  test('a cut recording says how much is lost', async () => {
    const { bytes, notes } = await mended(sound.subarray(0, 444))
    expect(bytes).toEqual(wave(format(), riffChunk('data', samples.subarray(8, 408))))
    expect(notes[0]).toMatch(/^600 bytes of "data" is lost/)
    expect((await mended(withSize(sound, 4, 1000).subarray(0, 444))).bytes).toEqual(bytes)
    for (const length of [1044, 1046, 1050, 1060])
      expect((await mended(sound.subarray(0, length))).remaining.join()).not.toContain('error')
  })

  test.each([
    ['a byte is lost among the samples', join(sound.subarray(0, 99), sound.subarray(100))],
    ['the size of the samples is too small', withSize(wave(format(), samples), 40, 996)],
    ['a byte is added to the format', join(sound.subarray(0, 35), 'x', sound.subarray(35))],
    ['the size of a list is damaged', changed(sound, 1050, 1)],
    ['an index has lost a byte', join(makeAvi().subarray(0, -40), makeAvi().subarray(-39))],
    ['the cut comes before the samples', sound.subarray(0, 38)],
    ["the size of a film's frame is damaged", changed(makeAvi(), makeAvi().indexOf('00dc') + 6, 1)],
  ])('no size is made to fit when %s', async (_, bytes) => {
    expect(await problemsOf(bytes)).toContainEqual(expect.stringMatching(/^error/))
    expect(await repaired(bytes)).toEqual(bytes)
  })
})

test('a film that is cut anywhere after its first list is salvaged, with every list whole and even', async () => {
  const film = makeAvi(2)
  for (let length = film.indexOf('movi') + 4; length < film.length; length++) {
    const { bytes, remaining } = await mended(film.subarray(0, length))
    expect([remaining, bytes.length % 2, bytes.readUInt32LE(4)], `at ${length}`).toEqual([
      [],
      0,
      bytes.length - 8,
    ])
  }
})

test('the header of a file that has lost its high bits is not made to look right', async () => {
  const bytes = Buffer.from(makeWav({ samples: 3000 }).map((byte) => byte & 0x7f))
  expect(await mended(bytes)).toMatchObject({ kinds: [] })
})

describe('missing pad bytes', () => {
  const bare = (id: string, ...body: (Buffer | string)[]) => join(id, le32(join(...body).length), ...body)
  const texts = [bare('INAM', 'Hiss\0'), bare('IART', 'Me\0')]
  const note = riffChunk('axml', 'odd')

  test.each([
    ['in a list', wave(format(), samples, bare('LIST', 'INFO', ...texts)), sound],
    ['before the samples', wave(format(), bare('axml', 'odd'), samples), wave(format(), note, samples)],
    [
      'in a list that has its own',
      wave(format(), riffChunk('LIST', 'INFO', texts[0], riffChunk('IART', 'Me\0')), samples),
      wave(format(), info, samples),
    ],
  ])('%s are named, and put in', async (_, bytes, padded) => {
    expect(await problemsOf(bytes)).toEqual([expect.stringMatching(/^warning: .* lacks its pad byte/)])
    expect(await mended(bytes)).toMatchObject({ bytes: padded, kinds: ['proved'], remaining: [] })
  })

  test('one at the very end is not missed', async () => {
    expect(await problemsOf(bare('RIFF', 'WAVE', format(), samples, bare('axml', 'odd')))).toEqual([])
  })

  test.skipIf(!hasTool('python3'))('Python reads all the samples once they are there', async () => {
    const input = await repaired(wave(format(), bare('axml', 'odd'), samples))
    const script = 'import sys, wave; sys.stdout.buffer.write(wave.open(sys.stdin.buffer).readframes(999))'
    expect(runTool('python3', ['-c', script], { input })).toEqual(samples.subarray(8))
  })
})
