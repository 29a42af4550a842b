import { deflateSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import {
  bytesOf,
  chunk,
  chunksOf,
  findChunk,
  imageStream,
  makeApng,
  makePng,
  scanlines,
  u16,
  u32,
  withBadCrc,
} from '../../support/png'
import {
  allOf,
  check,
  edited,
  expectSound,
  expectTiling,
  fieldOf,
  performed,
  problemsOf,
  referencePixels,
  treeOf,
} from '../../support/png-checks'
import { everyChunk, exifBlock, iccProfile } from '../../support/png-chunks'

describe('the tree', () => {
  it('finds no fault in a file with every chunk, and tiles it', async () => {
    expect(await problemsOf(everyChunk)).toEqual([])
    expectTiling(await treeOf(everyChunk), 0, everyChunk.length)
  })

  it.for([
    ['IHDR', '8 × 6, 8-bit indexed', 'Image header'],
    ['IHDR/width', '8', 'pixels'],
    ['IHDR/colorType', '3', 'indexed'],
    ['IHDR/crc', expect.stringMatching(/^0x[\dA-F]{8}$/), 'correct'],
    ['PLTE/entry 1', '#6F94B9', '111, 148, 185'],
    ['tRNS/alpha 1', '128', '50% opaque'],
    ['gAMA/gamma', '45455', '0.45455 = 1/2.2'],
    ['cHRM/whiteX', '31270', '0.3127'],
    ['iCCP/profile', expect.any(String), 'RGB, ICC 4.3, 132 bytes inflated'],
    ['cICP/colorPrimaries', '9', 'BT.2020'],
    ['cICP/transferFunction', '16', 'PQ'],
    ['mDCV/redX', '35400', '0.708'],
    ['mDCV', '0.0005 to 4000 cd/m²', 'Mastering display'],
    ['cLLI/maxContentLight', '10000000', '1000 cd/m²'],
    ['sBIT', '5, 6, 5 bits', 'Significant bits'],
    ['bKGD', 'palette entry 2', 'Background colour'],
    ['hIST/frequency 255', '7', undefined],
    ['pHYs/pixelsPerUnitX', '11811', '300 DPI'],
    ['sPLT/entry 0', '1, 2, 3, 4', 'frequency 500'],
    ['tIME', '2024-02-29 23:59:60 UTC', 'Last change'],
    ['tEXt/text', 'café', undefined],
    ['zTXt/text', 'packed words', '12 bytes inflated'],
    ['iTXt/translatedKeyword', '題名', undefined],
    ['iTXt', 'Title: 夕暮れ', 'International text'],
    ['eXIf', 'Camera X, GPS position, 4 tags', 'Exif metadata'],
    ['eXIf/IFD0/Orientation', '6', 'Rotate 90° clockwise'],
    ['eXIf/GPS IFD/GPSLatitude', '48, 30, 0', '48.500000°'],
    ['oFFs', '-10, 20 µm', 'Position on the page'],
    ['pCAL/p1', '2e3', undefined],
    ['sCAL', '0.5 × 1e-3 m a pixel', 'Scale of the subject'],
    ['sTER/mode', '1', 'diverging-fuse'],
    ['gIFg/delay', '25', '250 ms'],
    ['gIFx/application', 'NETSCAPE', undefined],
    ['gIFt/foreground', '#FF0000', undefined],
    ['prVt/type', 'prVt', 'ancillary, private, reserved bit clear, safe to copy'],
    ['IDAT/zlibHeader', '0x789C', 'deflate, 32 KiB window, default level'],
  ])('explains %s', async ([path, value, meaning]) => {
    const field = await fieldOf(everyChunk, path)
    expect([field.value, field.meaning]).toEqual([value, meaning])
  })

  it.for([
    ['IHDR/length', 13],
    ['IHDR/type', 'IHDR'],
    ['IHDR/width', 8],
    ['IEND/crc', 0xae426082],
    ['oFFs/x', -10],
    ['PLTE/entry 1', '#6F94B9'],
    ['tRNS/alpha 1', 128],
    ['IDAT/zlibHeader', 0x789c],
    ['iTXt/translatedKeyword', '題名'],
    ['zTXt/text', 'packed words'],
  ] as const)('gives %s a raw value', async ([path, raw]) => {
    expect((await fieldOf(everyChunk, path)).raw).toBe(raw)
  })

  it('explains animation chunks', async () => {
    const apng = makeApng(
      [
        { delay: 40, dispose: 1 },
        { width: 2, height: 3, x: 4, y: 1 },
      ],
      3,
    )
    expect((await fieldOf(apng, 'acTL')).value).toBe('2 frames, plays 3 times')
    expect((await fieldOf(apng, 'fcTL')).value).toBe('40 ms, 8 × 6 at 0, 0')
    expect((await fieldOf(apng, 'fcTL/dispose')).meaning).toBe('background')
    expect((await fieldOf(apng, 'fdAT/sequence')).value).toBe('2')
    expect((await check(apng)).summary).toMatchObject({ frames: 2, plays: 3 })
  })

  it('shows swatches', async () => {
    const swatches = await Promise.all(
      ['PLTE/entry 1', 'tRNS/alpha 1', 'bKGD'].map((path) => fieldOf(everyChunk, path)),
    )
    expect(swatches.map(({ swatch }) => swatch)).toEqual(['#6F94B9', '#6F94B980', '#DE0328'])
  })

  it('puts the zlib header in the first IDAT and the checksum in the last', async () => {
    const chunks = allOf(
      await treeOf(makePng({ idatSize: Math.ceil(imageStream().length / 3), after: [chunk('IDAT')] })),
    ).filter(({ name }) => name === 'IDAT')
    const names = chunks.map((field) =>
      allOf(field.children!())
        .slice(2, -1)
        .map(({ name }) => name)
        .join(),
    )
    expect([names[0], names[1], ...names.slice(-2)]).toEqual(['zlibHeader,data', 'data', 'data,adler32', ''])
  })

  it('keeps control characters of a file out of what it shows', async () => {
    const png = makePng({ before: [chunk('tEXt', 'Title\0\x1b[2Jx')] })
    expect((await fieldOf(png, 'tEXt')).value).toBe('Title: \\x1B[2Jx')
  })
})

describe('editing a field', () => {
  const texts = makePng({
    before: [
      chunk('gAMA', u32(1)),
      chunk('oFFs', u32(0, 0), [0]),
      chunk('tEXt', 'Title\0old'),
      chunk('zTXt', 'Comment\0\0', deflateSync('old')),
      chunk('iTXt', 'Author\0\x01\0\0\0', deflateSync('old')),
      chunk('tIME', u16(2000), [1, 1, 0, 0, 0]),
      chunk('PLTE', [1, 2, 3]),
    ],
  })

  it.for([
    ['gAMA/gamma', '0xB18F', '45455'],
    ['oFFs/x', '-7', '-7'],
    ['oFFs/unit', 'Micrometre', '1'],
    ['tIME/month', ' 12 ', '12'],
    ['tEXt/keyword', 'Description', 'Description'],
    ['tEXt/text', 'a longer text, é', 'a longer text, é'],
    ['tEXt/text', '', ''],
    ['zTXt/text', 'new', 'new'],
    ['iTXt/text', '新しい', '新しい'],
    ['iTXt/language', 'pt-BR', 'pt-BR'],
    ['PLTE/entry 0', '255, 128, 0', '#FF8000'],
    ['PLTE/entry 0', '#00ff00', '#00FF00'],
  ])('sets %s to "%s" and keeps the file sound', async ([path, text, value]) => {
    const after = await edited(texts, path, text)
    expect((await fieldOf(after, path)).value).toBe(value)
    await expectSound(after)
  })

  it('keeps the CRC right for a record in a list, and locks a chunk that is cut short', async () => {
    const after = await edited(everyChunk, 'tRNS/alpha 1', '7')
    expect(findChunk(after, 'tRNS').data[1]).toBe(7)
    expect(await problemsOf(after)).toEqual([])
    const cut = everyChunk.subarray(0, (await fieldOf(everyChunk, 'tRNS/crc')).offset)
    expect((await fieldOf(cut, 'tRNS/alpha 1')).edit).toBeUndefined()
  })

  it('turns a tEXt into an iTXt when Latin-1 cannot hold the text', async () => {
    const after = await edited(texts, 'tEXt/text', '夕')
    expect(findChunk(after, 'iTXt').data).toEqual(bytesOf('Title\0\0\0\0\0', Buffer.from('夕')))
    await expectSound(after)
  })

  it('sets a stale CRC right', async () => {
    await expectSound(await edited(withBadCrc(texts, 'gAMA'), 'gAMA/gamma', '2'))
  })

  it.for([
    ['IHDR/width', '0', 'width must be a whole number from 1 to 2,147,483,647.'],
    ['IHDR/width', '1.5', 'whole number'],
    ['IHDR/width', '', 'whole number'],
    ['IHDR/interlace', '2', 'interlace must be 0 (none) or 1 (Adam7).'],
    ['tEXt/keyword', ' x', 'no leading, trailing or double spaces'],
    ['tEXt/text', 'a\0b', 'zero character'],
    ['tEXt/type', 'ab1d', 'four letters'],
    ['PLTE/entry 0', '256, 0, 0', '#FF8000'],
  ])('refuses %s = "%s"', ([path, text, message]) =>
    expect(edited(texts, path, text)).rejects.toThrow(message),
  )
})

describe('actions', () => {
  const act = async (png: Buffer, path: string, label: string) =>
    performed(png, (await fieldOf(png, path)).actions, label)
  const types = (png: Buffer) => chunksOf(png).map(({ type }) => type)

  it('opens inflated data, text and profiles', async () => {
    expect(await act(makePng({ idatSize: 7 }), 'IDAT', 'Open Inflated Image Data')).toEqual(scanlines())
    const frame = { width: 3, height: 2 }
    expect(await act(makeApng([{}, frame]), 'fdAT', 'Open Inflated Image Data')).toEqual(scanlines(frame))
    expect(String(await act(everyChunk, 'zTXt', 'Open Text'))).toBe('packed words')
    expect(await act(everyChunk, 'iCCP', 'Open ICC Profile')).toEqual(iccProfile())
  })

  it('extracts and deletes a chunk', async () => {
    expect(await act(everyChunk, 'eXIf', 'Extract Chunk')).toEqual(findChunk(everyChunk, 'eXIf').bytes)
    expect(await act(everyChunk, 'eXIf', 'Extract Chunk Data')).toEqual(exifBlock)
    expect(await act(makePng({ before: [chunk('prVt', 'x')] }), 'prVt', 'Delete Chunk')).toEqual(makePng())
  })

  it('opens data after IEND', async () => {
    expect(String(await act(bytesOf(makePng(), 'hidden'), 'Data after IEND', 'Open as a Tab'))).toBe('hidden')
  })

  it('strips metadata, and keeps what shapes the picture', async () => {
    const stripped = await performed(everyChunk, (await check(everyChunk)).actions, 'Strip Metadata')
    expect(types(stripped).join(' ')).toBe(
      'IHDR gAMA cHRM iCCP cICP mDCV cLLI sBIT PLTE tRNS bKGD pHYs sTER IDAT IEND',
    )
    expect(referencePixels(stripped)).toEqual(referencePixels(everyChunk))
    expect((await check(makeApng([{}, {}]))).actions!.map(({ label }) => label)).not.toContain(
      'Strip Metadata',
    )
  })

  it('adds a text chunk', async () => {
    const added = await performed(makePng(), (await check(makePng())).actions, 'Add Text Chunk')
    await expectSound(await edited(added, 'tEXt/text', 'hello'))
  })
})
