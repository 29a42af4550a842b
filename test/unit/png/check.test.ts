import { deflateRawSync, deflateSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import format from '@core/formats/png/format'
import {
  bytesOf,
  chunk,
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
  u16,
  u32,
  withBadCrc,
} from '../../support/png'
import { check, problemsOf } from '../../support/png-checks'
import { exifBlock, iccProfile } from '../../support/png-chunks'

const png = makePng()
const withChunks = (...before: Buffer[]) => makePng({ before })
const withData = (data: Buffer, header = ihdr()) => pngOf(header, chunk('IDAT', data), iend)
const paletted = (...before: Buffer[]) => makePng({ colorType: 3, bitDepth: 2, before })
const actl = (frames: number) => chunk('acTL', u32(frames, 0))
const fdat = (sequence: number, picture = {}) => chunk('fdAT', u32(sequence), imageStream(picture))
const animated = (frames: number, ...after: Buffer[]) => makePng({ before: [actl(frames)], after })
const gamma = chunk('gAMA', u32(1))
const stream = imageStream()
const interlaced = { interlace: 1 }

const errors: [string, Buffer, string][] = [
  ['a wrong CRC', withBadCrc(png), "IDAT's CRC is 0xDEADBEEF, but its bytes give 0x"],
  ['no IHDR', pngOf(idat(), iend), 'should be IHDR, but the file has none'],
  ['a late IHDR', pngOf(chunk('prVt'), ihdr(), idat(), iend), 'should be IHDR, but it is prVt'],
  ['a short IHDR', pngOf(chunk('IHDR', u32(8, 6)), idat(), iend), 'ends where its bitDepth should be'],
  ['a width of 0', withData(stream, ihdr({ width: 0 })), 'width is 0, but it should be from 1 to'],
  ['a bad depth', withData(stream, ihdr({ bitDepth: 4 })), 'for RGBA pixels it should be 8 or 16'],
  ['a bad colour type', withData(stream, ihdr({ colorType: 5 })), 'colorType is 5'],
  ['a bad interlace method', withData(stream, ihdr({ interlace: 2 })), '0 (none) or 1 (Adam7)'],
  ['no IDAT', pngOf(ihdr(), iend), 'at least one IDAT'],
  ['no IEND', png.subarray(0, -12), 'should end with an IEND'],
  ['data in IEND', pngOf(ihdr(), idat(), chunk('IEND', 'x')), 'IEND holds 1 byte, but it should hold 0'],
  [
    'parted IDATs',
    pngOf(ihdr(), idat(), chunk('tEXt', 'a\0'), chunk('IDAT'), iend),
    'tEXt lies between them',
  ],
  ['a repeated chunk', withChunks(gamma, gamma), 'at most one gAMA'],
  ['gAMA after PLTE', paletted(plte(4), gamma), 'gAMA should come before PLTE'],
  ['gAMA after IDAT', makePng({ after: [gamma] }), 'gAMA should come before the image data'],
  ['tRNS before PLTE', paletted(chunk('tRNS', [0]), plte(4)), 'tRNS should come after PLTE'],
  ['an unknown critical chunk', withChunks(chunk('CRIT')), 'marks it as critical'],
  ['a type that is not letters', withChunks(chunk('ab1d')), 'should be four letters'],
  ['no palette', pngOf(ihdr({ colorType: 3 }), idat({ colorType: 3 }), iend), 'should have a PLTE'],
  ['a palette for greys', makePng({ colorType: 0, before: [plte(2)] }), 'should have no PLTE'],
  ['too large a palette', paletted(plte(5)), 'holds 5 colours, but this image should have from 1 to 4'],
  ['a ragged palette', withChunks(chunk('PLTE', [1, 2, 3, 4])), 'multiple of 3'],
  [
    'an index past the palette',
    paletted(plte(3)),
    'palette index 3 at pixel 1, 0, but the palette has only 3',
  ],
  ['tRNS beside alpha', withChunks(chunk('tRNS', u16(0, 0, 0))), 'should have no tRNS'],
  ['too long a tRNS', paletted(plte(4), chunk('tRNS', [0, 0, 0, 0, 0])), 'only 4 colours'],
  [
    'bKGD past the palette',
    paletted(plte(4), chunk('bKGD', [4])),
    'index is 4, but it should be from 0 to 3',
  ],
  ['a short hIST', paletted(plte(4), chunk('hIST', u16(1))), 'should hold 4'],
  ['sBIT past the depth', withChunks(chunk('sBIT', [8, 9, 8, 8])), 'green is 9'],
  ['two sPLTs of one name', withChunks(chunk('sPLT', 'a\0\x08'), chunk('sPLT', 'a\0\x08')), 'used again'],
  [
    'an impossible date',
    withChunks(chunk('tIME', u16(2023), [2, 29, 0, 0, 0])),
    'day is 29, but it should be from 1 to 28',
  ],
  ['a bad keyword', withChunks(chunk('tEXt', 'a  b\0')), 'double spaces'],
  ['an endless keyword', withChunks(chunk('tEXt', 'Title')), 'should end with a zero byte'],
  ['a zero in text', withChunks(chunk('tEXt', 'a\0b\0')), 'no zero byte'],
  [
    'broken zTXt',
    withChunks(chunk('zTXt', 'a\0\0plain')),
    'does not inflate: its header names compression method 0',
  ],
  ['bad UTF-8', withChunks(chunk('iTXt', 'a\0\0\0\0\0\xff')), 'not valid UTF-8'],
  ['a YCbCr cICP', withChunks(chunk('cICP', [1, 1, 1, 1])), 'matrixCoefficients is 1'],
  ['a negative scale', withChunks(chunk('sCAL', [1], '-1\0', '1')), 'above zero'],
  ['a bad zlib header', withData(overwritten(stream, 0, [0x77])), 'compression method 7'],
  ['a bad Adler-32', withData(overwritten(stream, stream.length - 4, u32(5))), 'checksum 0x00000005'],
  ['no Adler-32', withData(stream.subarray(0, -4)), 'checksum, but that is cut off'],
  ['a cut stream', withData(stream.subarray(0, 60)), 'ends before its zlib stream does. It stops after'],
  [
    'too little data',
    withData(deflateSync(scanlines().subarray(1))),
    'inflates to 197 bytes, but 8 × 6 pixels need 198',
  ],
  ['too much data', withData(deflateSync(bytesOf(scanlines(), [0]))), 'inflates to 199 bytes'],
  ['a bad filter', withData(deflateSync(overwritten(scanlines(), 66, [9]))), 'filter type 9 in row 2,'],
  [
    'a bad Adam7 filter',
    withData(deflateSync(overwritten(scanlines(interlaced), 10, [5])), ihdr(interlaced)),
    'filter type 5 in row 4 of Adam7 pass 3',
  ],
  ['a wrong frame count', animated(2, fctl(0), fdat(1)), 'announces 2 frames, but the file has 1 fcTL'],
  [
    'a sequence gap',
    animated(2, fctl(0), fdat(2), fctl(3), fdat(4)),
    'sequence number 2, but it should have 1',
  ],
  ['a frame off the canvas', animated(1, fctl(0, { x: 1 }), fdat(1)), 'should lie within the 8 × 6 canvas'],
  ['a small default frame', withChunks(actl(1), fctl(0, { width: 4 })), 'should be 8 × 6 at 0, 0'],
  ['a frame without data', animated(2, fctl(0), fctl(1), fdat(2)), 'Frame 1 has no data'],
  ['data without a frame', makePng({ before: [actl(1), fctl(0)], after: [fdat(1)] }), 'belongs to no frame'],
  ['a bad dispose operation', animated(1, fctl(0, { dispose: 3 }), fdat(1)), 'dispose is 3'],
  [
    'a frame of the wrong size',
    animated(1, fctl(0), fdat(1, { height: 5 })),
    'The data of frame 1 inflates to 165',
  ],
]

const warnings: [string, Buffer, string][] = [
  ['data after IEND', bytesOf(png, 'xy'), 'goes on for 2 bytes'],
  ['a file after IEND', bytesOf(png, png), '(PNG image)'],
  ['data after the zlib stream', withData(bytesOf(stream, 'more')), 'goes on for 4 bytes'],
  ['frames without acTL', makePng({ after: [fctl(0), fdat(1)] }), 'viewers show a still image'],
  [
    'a profile for greys',
    withChunks(chunk('iCCP', 'p\0\0', deflateSync(iccProfile('GRAY')))),
    'needs one for RGB',
  ],
  ['damaged Exif', withChunks(chunk('eXIf', exifBlock.subarray(0, 80))), 'runs past its end'],
  [
    'an impossible primary',
    withChunks(chunk('cHRM', u32(1, 1, 90_000, 20_000, 1, 1, 1, 1))),
    'red point is 0.9, 0.2',
  ],
  ['a reserved bit', withChunks(chunk('prvt')), 'third letter'],
]

describe('a file with one fault', () => {
  it.for([
    ...errors.map((row) => [...row, 'error'] as const),
    ...warnings.map((row) => [...row, 'warning'] as const),
  ])('has one problem for %s', async ([, bytes, message, severity]) => {
    const problems = await problemsOf(bytes)
    expect(problems).toEqual([
      expect.objectContaining({ severity, message: expect.stringContaining(message) }),
    ])
    expect(problems[0].length).toBeGreaterThan(0)
    expect(problems[0].offset + problems[0].length).toBeLessThanOrEqual(bytes.length)
  })

  it('points at the bytes that are wrong', async () => {
    expect(await problemsOf(withBadCrc(png, 'IHDR'))).toMatchObject([{ offset: 29, length: 4 }])
    expect(await problemsOf(withData(stream, ihdr({ bitDepth: 3 })))).toMatchObject([
      { offset: 24, length: 1 },
    ])
    expect(await problemsOf(bytesOf(png, 'xy'))).toMatchObject([{ offset: png.length, length: 2 }])
  })

  it('finds the very byte at which inflating fails, across chunks', async () => {
    const picture = { width: 300, height: 300 }
    const stored = deflateSync(scanlines(picture), { level: 0 })
    const secondBlock = 2 + 5 + stored.readUInt16LE(3)
    const broken = overwritten(stored, secondBlock, [0x07])
    const bytes = pngOf(
      ihdr(picture),
      chunk('IDAT', broken.subarray(0, 100)),
      chunk('IDAT', broken.subarray(100)),
      iend,
    )
    const rows = Math.floor(stored.readUInt16LE(3) / 1201)
    expect(await problemsOf(bytes)).toMatchObject([
      {
        offset: 41 + 12 + secondBlock,
        length: 1,
        message: expect.stringContaining(`(invalid block type). It stops after ${rows} of 300 rows.`),
      },
    ])
  })

  it('says where a truncated file stops', async () => {
    const missing = findChunk(png, 'IDAT').bytes.length - 67
    expect((await problemsOf(png.subarray(0, 100))).map(({ message }) => message)).toEqual([
      `The file is truncated: it ends inside IDAT, which should go on for ${missing} bytes, and IEND is missing.`,
      expect.stringContaining('of 6 rows'),
    ])
  })
})

describe('ordinary oddities', () => {
  it.for([
    ['empty IDATs', makePng({ before: [chunk('IDAT')], after: [chunk('IDAT')] })],
    ['one-byte IDATs', makePng({ idatSize: 1 })],
    [
      'private chunks',
      makePng({ before: [chunk('prVt', 'IEND'), chunk('abCd', png)], after: [chunk('zzZz')] }),
    ],
    ['a suggested palette', withChunks(plte(3))],
    ['a 1 × 1 interlaced image', makePng({ width: 1, height: 1, interlace: 1 })],
    ['a hidden default image', animated(1, fctl(0), fdat(1))],
    ['an animation', makeApng([{}, { width: 2, height: 2, x: 6, y: 4 }])],
  ] as const)('accepts %s', async ([, bytes]) => expect(await problemsOf(bytes)).toEqual([]))

  it('names CgBI, and still reads IHDR', async () => {
    const apple = pngOf(
      chunk('CgBI', u32(0x50002006)),
      ihdr(),
      chunk('IDAT', deflateRawSync(scanlines())),
      iend,
    )
    expect(await check(apple)).toMatchObject({
      summary: { width: 8, height: 6 },
      problems: [{ severity: 'warning', message: expect.stringContaining('CgBI') }],
    })
  })
})

describe('a damaged signature', () => {
  it.for([
    ['\x09PNG\r\n\x1a\n', 'stripped high bit'],
    ['\x89PNG\n\x1a\n', 'line-end conversion (CR LF to LF)'],
    ['\x89PNG\r\r\x1a\r', 'line-end conversion (LF to CR)'],
    ['\x89PNG\r\r\n\x1a\r\n', 'line-end conversion (LF to CR LF)'],
    ['\xef\xbf\xbdPNG\r\n\x1a\n', 'U+FFFD'],
    ['\0\0\0\0\0\0\0\0', 'was overwritten'],
    ['\xff\xd8\xff\xe0\r\n\x1a\n', 'was overwritten'],
    ['', 'is missing'],
  ])('is still PNG, and %j is put down to its cause', async ([start, cause]) => {
    const head = bytesOf(start, png.subarray(8))
    const { summary, problems } = await check(head)
    expect([format.detect({ head, tail: head, size: head.length })?.mime, summary.width]).toEqual([
      'image/png',
      8,
    ])
    expect(problems).toContainEqual(
      expect.objectContaining({ severity: 'error', offset: 0, message: expect.stringContaining(cause) }),
    )
  })
})
