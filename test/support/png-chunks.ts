import { deflateSync } from 'node:zlib'
import { bytesOf, chunk, makePng, plte, u16, u32 } from './png'

/** A header and an empty tag table. */
export const iccProfile = (space = 'RGB '): Buffer =>
  bytesOf(u32(132, 0, 0x04300000), 'mntr', space, 'XYZ ', Buffer.alloc(12), 'acsp', Buffer.alloc(92))

/** Big-endian: a model, an orientation, and a GPS directory with a latitude. */
export const exifBlock = bytesOf(
  ...['MM\0*', u32(8), u16(3)],
  ...[u16(0x0110, 2), u32(9, 50), u16(0x0112, 3), u32(1), u16(6, 0), u16(0x8825, 4), u32(1, 60), u32(0)],
  'Camera X\0\0',
  ...[u16(1), u16(2, 5), u32(3, 78), u32(0)],
  u32(48, 1, 30, 1, 0, 1),
)

/** A valid indexed PNG with one of nearly every chunk that a still image can have. */
export const everyChunk = makePng({
  colorType: 3,
  before: [
    chunk('gAMA', u32(45_455)),
    chunk('cHRM', u32(31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000)),
    chunk('iCCP', 'Profile\0\0', deflateSync(iccProfile())),
    chunk('cICP', [9, 16, 0, 1]),
    chunk('mDCV', u16(35_400, 14_600, 8500, 39_850, 6550, 2300, 15_635, 16_450), u32(40_000_000, 5)),
    chunk('cLLI', u32(10_000_000, 2_500_000)),
    chunk('sBIT', [5, 6, 5]),
    plte(256),
    chunk('tRNS', [0, 128]),
    chunk('bKGD', [2]),
    chunk('hIST', u16(...Array<number>(256).fill(7))),
    chunk('pHYs', u32(11_811, 11_811), [1]),
    chunk('sPLT', 'Few\0', [8, 1, 2, 3, 4], u16(500)),
    chunk('eXIf', exifBlock),
    chunk('oFFs', u32(-10, 20), [1]),
    chunk('pCAL', 'Heat\0', u32(0, 255), [0, 2], 'K\0', '1.5\0', '2e3'),
    chunk('sCAL', [1], '0.5\0', '1e-3'),
    chunk('sTER', [1]),
    chunk('gIFg', [1, 0], u16(25)),
    chunk('gIFx', 'NETSCAPE2.0', [1, 0, 0]),
    chunk('gIFt', u32(0, 0, 8, 6), [4, 6, 255, 0, 0, 0, 0, 0], 'hi'),
    chunk('prVt', 'private'),
  ],
  after: [
    chunk('tIME', u16(2024), [2, 29, 23, 59, 60]),
    chunk('tEXt', 'Title\0café'),
    chunk('zTXt', 'Comment\0\0', deflateSync('packed words')),
    chunk('iTXt', 'Title\0\0\0ja\0', Buffer.from('題名\0夕暮れ')),
  ],
})
