import { deflateSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import {
  bytesOf,
  chunk,
  chunksOf,
  fctl,
  findChunk,
  idat,
  iend,
  ihdr,
  imageStream,
  makeApng,
  makePng,
  overwritten,
  plte,
  pngOf,
  scanlines,
  u32,
  withBadCrc,
} from '../../support/png'
import { allOf, changed, expectSound, problemsOf, repaired, treeOf } from '../../support/png-checks'
import { seededRandom } from '../../support/random'

const random = seededRandom(5)
const noise = { width: 37, height: 23, pixel: () => [...random.bytes(4)] }
const text = chunk('tEXt', 'Title\0Some words')
const png = makePng({ ...noise, before: [text], idatSize: 1000 })
const apng = makeApng([{}, {}, { width: 2, height: 2 }])
const [, , firstData, secondData] = chunksOf(png)
const flipped = (bytes: Buffer, offset: number, mask = 0x5a) =>
  overwritten(bytes, offset, [bytes[offset] ^ mask])
const replaced = (bytes: Buffer, old: Buffer, ...parts: Buffer[]) =>
  bytesOf(bytes.subarray(0, bytes.indexOf(old)), ...parts, bytes.subarray(bytes.indexOf(old) + old.length))

async function expectRestored(damaged: Buffer, original: Buffer) {
  expect((await problemsOf(damaged)).some(({ severity }) => severity === 'error')).toBe(true)
  const { bytes, remaining } = await repaired(damaged)
  expect(remaining).toEqual([])
  expect(bytes.equals(original)).toBe(true)
}

describe('Fix All', () => {
  it('starts from sound files', async () => {
    await expectSound(png)
    await expectSound(apng)
  })

  it.for([
    ['a CRC', withBadCrc(png)],
    ["IHDR's CRC", withBadCrc(png, 'IHDR')],
    [
      'every CRC',
      chunksOf(png).reduce(
        (bytes, { offset, data }) => overwritten(bytes, offset + 8 + data.length, u32(0)),
        png,
      ),
    ],
    ['the signature', overwritten(png, 0, [9])],
    ['a missing signature', png.subarray(8)],
    ['a missing IEND', png.subarray(0, -12)],
    ['half an IEND', png.subarray(0, -7)],
    ["IEND's CRC cut off", png.subarray(0, -2)],
    ['the last CRC cut off', png.subarray(0, -14)],
    ['a huge length', overwritten(png, firstData.offset, u32(0xffffffff))],
    ['a short length', overwritten(png, secondData.offset, u32(10))],
    ["IHDR's length", overwritten(png, 8, u32(0))],
    ["IEND's length", overwritten(png, png.length - 12, u32(99))],
    ['a changed type', overwritten(png, secondData.offset + 4, 'IDAt')],
    ['a wiped type', overwritten(png, 12, u32(0))],
    ['one byte of image data', flipped(png, secondData.offset + 500)],
    ['one byte in each of two chunks', flipped(flipped(png, firstData.offset + 9), secondData.offset + 77)],
    ['the colour type', overwritten(png, 25, [2])],
    ['the interlace method', overwritten(png, 28, [1])],
    [
      'several faults at once',
      withBadCrc(overwritten(overwritten(png, 1, 'Q'), 16, u32(1)), 'tEXt').subarray(0, -12),
    ],
  ] as const)('restores the very bytes after %s', ([, damaged]) => expectRestored(damaged, png))

  it('puts back the carriage returns that a text-mode transfer took', async () => {
    const rows = scanlines(noise)
    for (const at of [5, 50, 900, 2500]) rows.write('\r\n', at)
    const original = pngOf(
      ihdr(noise),
      chunk('IDAT', deflateSync(rows, { level: 0 }).subarray(0, 2000)),
      chunk('IDAT', deflateSync(rows, { level: 0 }).subarray(2000)),
      iend,
    )
    await expectRestored(bytesOf(original.toString('latin1').replaceAll('\r\n', '\n')), original)
  })

  it('keeps what was typed into a text chunk', async () => {
    const typed = (words: string) => replaced(png, bytesOf('Some'), bytesOf(words))
    for (const words of ['Your', 'S', 'A good many more'])
      await expectRestored(typed(words), replaced(png, text, chunk('tEXt', `Title\0${words} words`)))
  })

  it('restores a zlib header, and fills in a blank checksum', async () => {
    const stream = imageStream()
    const split = (data: Buffer) =>
      pngOf(ihdr(), chunk('IDAT', data.subarray(0, -2)), chunk('IDAT', data.subarray(-2)), iend)
    await expectRestored(split(overwritten(stream, 0, [0, 0])), split(stream))
    await expectRestored(split(overwritten(stream, stream.length - 4, u32(0))), split(stream))
  })

  it('moves chunks to their places', async () => {
    const [gamma, alpha, picture] = [chunk('gAMA', u32(1)), chunk('tRNS', [0]), { colorType: 3, bitDepth: 1 }]
    const damaged = pngOf(ihdr(picture), alpha, idat(picture), text, chunk('IDAT'), plte(2), gamma, iend)
    const { bytes } = await repaired(damaged)
    expect(
      chunksOf(bytes)
        .map(({ type }) => type)
        .join(' '),
    ).toBe('IHDR gAMA PLTE tRNS IDAT IDAT tEXt IEND')
    await expectSound(bytes)
  })
})

describe('an altered size', () => {
  const formats = [
    {},
    { interlace: 1 },
    { colorType: 0, bitDepth: 1 },
    { colorType: 2, bitDepth: 16, interlace: 1 },
  ]

  it.for(formats)('is recovered from the CRC in %j', async (format) => {
    const original = makePng({ width: 301, height: 47, ...format })
    for (const [width, height] of [
      [300, 47],
      [301, 1],
      [0, 47],
      [2 ** 31 - 1, 47],
      [47, 301],
      [0, 0],
      [0xffffffff, 77],
    ])
      await expectRestored(overwritten(original, 16, u32(width, height)), original)
  })

  it('is named as the one problem, on its own bytes', async () => {
    expect(await problemsOf(overwritten(png, 20, u32(9)))).toMatchObject([
      {
        offset: 20,
        length: 4,
        message: expect.stringContaining('it says height 9, but'),
        fix: { label: 'Restore height 23' },
      },
    ])
  })

  it('is recovered from the data when the CRC is lost or was recomputed', async () => {
    for (const header of [ihdr({ ...noise, height: 4 }), ihdr({ ...noise, width: 50 })]) {
      await expectRestored(overwritten(png, 8, header), png)
      await expectRestored(withBadCrc(overwritten(png, 8, header), 'IHDR'), png)
    }
  })

  it('is recovered in a truncated file', async () => {
    const cut = png.subarray(0, 2000)
    expect((await repaired(overwritten(cut, 16, u32(5)))).bytes).toEqual(cut)
  })

  it('is never blessed', async () => {
    const hopeless = withBadCrc(overwritten(png, 16, u32(11, 13)), 'IHDR')
    expect((await repaired(hopeless)).bytes).toEqual(hopeless)
  })
})

describe('an animation', () => {
  const [count, lastControl] = [
    findChunk(apng, 'acTL'),
    chunksOf(apng).findLast(({ type }) => type === 'fcTL')!,
  ]
  const part = (sequence: number, start: number, end?: number) =>
    chunk('fdAT', u32(sequence), imageStream().subarray(start, end))
  const split = (...parts: Buffer[]) =>
    makePng({ before: [chunk('acTL', u32(1, 0))], after: [fctl(0), ...parts] })
  const parts = [part(1, 0, 20), part(2, 20, 50), part(3, 50)]

  it('gets its frame count', () =>
    expectRestored(replaced(apng, count.bytes, chunk('acTL', u32(9, 0))), apng))
  it('is renumbered', () =>
    expectRestored(replaced(apng, lastControl.bytes, fctl(7, { width: 2, height: 2 })), apng))
  it('is renumbered if only the numbers were swapped', () =>
    expectRestored(split(part(2, 0, 20), part(1, 20, 50), parts[2]), split(...parts)))
  it('is sorted if the chunks were swapped', () =>
    expectRestored(split(parts[2], parts[0], parts[1]), split(...parts)))

  it('is not renumbered around a frame that is unreadable', async () => {
    const wiped = overwritten(apng, chunksOf(apng)[4].offset, Buffer.alloc(30))
    expect((await problemsOf(wiped)).map(({ message }) => message).join()).toContain('sequence number 2')
    expect((await repaired(wiped)).bytes).toEqual(wiped)
  })

  it('is offered the removal of a doubled chunk', async () => {
    const doubled = split(parts[0], ...parts)
    expect((await repaired(doubled)).bytes).toEqual(doubled)
    const { fix } = (await problemsOf(doubled)).find((problem) => problem.fix)!
    expect(await changed(doubled, fix!.change)).toEqual(split(...parts))
  })
})

describe('a fix that drops bytes', () => {
  const gamma = chunk('gAMA', u32(1))
  it.for([
    ['data after IEND', bytesOf(png, 'more'), png],
    ['rubbish between chunks', replaced(png, text, text, Buffer.alloc(50, 0xee)), png],
    ['a repeated chunk', makePng({ before: [gamma, gamma] }), makePng({ before: [gamma] })],
  ] as const)('is left out of Fix All, but mends %s', async ([, damaged, original]) => {
    expect((await repaired(damaged)).bytes).toEqual(damaged)
    const [{ fix }] = await problemsOf(damaged)
    expect(fix!.dropsBytes).toBe(true)
    expect(await changed(damaged, fix!.change)).toEqual(original)
  })

  it('leaves a file that is cut inside its image data as it is', async () => {
    expect((await repaired(png.subarray(0, 2000))).bytes).toEqual(png.subarray(0, 2000))
  })
})

it('fixes one CRC without touching another', async () => {
  const damaged = withBadCrc(withBadCrc(png, 'tEXt'), 'IEND')
  const [{ fix }] = await problemsOf(damaged)
  expect(await changed(damaged, fix!.change)).toEqual(withBadCrc(png, 'IEND'))
})

it('resynchronises after a wiped stretch', async () => {
  const wiped = overwritten(png, secondData.offset - 100, Buffer.alloc(200))
  expect(
    allOf(await treeOf(wiped))
      .map(({ name }) => name)
      .join(),
  ).toBe('Signature,IHDR,tEXt,IDAT,Unreadable bytes,IDAT,IDAT,IEND')
})

describe('a chunk of a fixed layout that gained or lost bytes', () => {
  const original = makePng({ before: [chunk('pHYs', u32(2835, 2835), [1]), plte(16)] })
  const spliced = (at: number, removed: number, added: number[]) =>
    bytesOf(original.subarray(0, at), added, original.subarray(at + removed))

  it.for(['IHDR', 'pHYs', 'PLTE'])('%s comes back from one byte', async (type) => {
    for (const at of [0, 3, 8].map((index) => original.indexOf(type) + 4 + index)) {
      await expectRestored(spliced(at, 0, [0x77]), original)
      await expectRestored(spliced(at, 1, []), original)
    }
  })

  it('IHDR keeps its CRC as evidence after more', async () => {
    const damaged = spliced(18, 0, [7, 7])
    expect((await repaired(damaged)).bytes).toEqual(damaged)
  })
})
