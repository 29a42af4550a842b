import { crc32, deflateRawSync } from 'node:zlib'
import { seededRandom } from './random'

// Small sound files of the formats that have no builder of their own.

type Part = Uint8Array | string | number[]

export const join = (...parts: Part[]) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))),
  )

const little = (size: number, values: number[]) =>
  join(...values.map((value) => Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex').reverse()))
export const le16 = (...values: number[]) => little(2, values)
export const le32 = (...values: number[]) => little(4, values)
export const le64 = (...values: number[]) => little(8, values)
export const be16 = (...values: number[]) => le16(...values).swap16()
export const be32 = (...values: number[]) => le32(...values).swap32()

export const jpegSegment = (marker: number, ...body: Part[]) =>
  join([0xff, marker], be16(join(...body).length + 2), ...body)

/** An Exif segment whose one tag is the camera's make. */
export const exifSegment = (make: string) =>
  jpegSegment(0xe1, 'Exif\0\0II*\0', le32(8), le16(1, 0x10f, 2), le32(make.length + 1, 26, 0), make, '\0')

/** A grey baseline JPEG of flat 8 × 8 blocks, with a restart marker after each. */
export function makeJpeg({ width = 64, height = 48, seed = 1, segments = [] as Buffer[] } = {}) {
  const random = seededRandom(seed)
  const oneCode = (table: number, symbol: number) => join([table, 1], Buffer.alloc(15), [symbol])
  const count = Math.ceil(width / 8) * Math.ceil(height / 8)
  // One byte a block: the DC code, six bits of brightness and the end-of-block code.
  const blocks = Array.from({ length: count }, (_, index) => [
    ...(index > 0 ? [0xff, 0xd0 + ((index - 1) % 8)] : []),
    random.below(64) << 1,
  ])
  return join(
    [0xff, 0xd8],
    jpegSegment(0xe0, 'JFIF\0', [1, 1, 0], be16(1, 1), [0, 0]),
    ...segments,
    jpegSegment(0xdb, [0], Buffer.alloc(64, 10)),
    jpegSegment(0xc0, [8], be16(height, width), [1, 1, 0x11, 0]),
    jpegSegment(0xc4, oneCode(0x00, 6), oneCode(0x10, 0)),
    jpegSegment(0xdd, be16(1)),
    jpegSegment(0xda, [1, 1, 0, 0, 63, 0]),
    blocks.flat(),
    [0xff, 0xd9],
  )
}

/** A GIF of 128 colours. A clear code before each short run keeps every code at eight bits. */
export function makeGif({ width = 30, height = 20, frames = 1, seed = 1 } = {}) {
  const random = seededRandom(seed)
  const frame = () => {
    const pixels = random.bytes(width * height).map((byte) => byte & 127)
    const runs = Array.from({ length: Math.ceil(pixels.length / 100) }, (_, index) =>
      pixels.subarray(100 * index, 100 * index + 100),
    )
    const data = runs.map((run) => join([run.length + 1, 128], run))
    return join(
      [0x21, 0xf9, 4, 0],
      le16(7),
      [0, 0, 0x2c],
      le16(0, 0, width, height),
      [0, 7],
      ...data,
      [1, 129, 0],
    )
  }
  const loop = frames > 1 ? join('!\xff\x0bNETSCAPE2.0\x03\x01', le16(3), [0]) : ''
  return join(
    'GIF89a',
    le16(width, height),
    [0xf6, 0, 0],
    random.bytes(384),
    loop,
    ...Array.from({ length: frames }, frame),
    ';',
  )
}

export function riffChunk(id: string, ...body: Part[]) {
  const data = join(...body)
  return join(id, le32(data.length), data, Buffer.alloc(data.length % 2))
}

export const waveFormat = (sampleRate = 8000) =>
  riffChunk('fmt ', le16(1, 1), le32(sampleRate, 2 * sampleRate), le16(2, 16))

export const makeWav = ({ samples = 2000, seed = 1 } = {}) =>
  riffChunk(
    'RIFF',
    'WAVE',
    waveFormat(),
    riffChunk('LIST', 'INFO', riffChunk('INAM', 'Hiss\0')),
    riffChunk('data', seededRandom(seed).bytes(2 * samples)),
  )

/** A lossless WebP of one colour, whose five one-symbol codes need no pixel data. */
export const makeWebp = (width = 5, height = 3) =>
  riffChunk(
    'RIFF',
    'WEBP',
    riffChunk('VP8L', [0x2f], le32(width - 1 + (height - 1) * 2 ** 14), [0x88, 0x88, 0x08]),
  )

export const makeAvi = (frames = 3) =>
  riffChunk(
    'RIFF',
    'AVI ',
    riffChunk(
      'LIST',
      'hdrl',
      riffChunk('avih', le32(40_000, 0, 0, 0x10, frames, 0, 1, 0, 16, 9, 0, 0, 0, 0)),
    ),
    riffChunk('LIST', 'movi', Buffer.alloc(frames * 14, riffChunk('00dc', 'frame'))),
    riffChunk('idx1', Buffer.alloc(frames * 16, join('00dc', le32(0x10, 4, 5)))),
  )

export const makeAu = (samples: Buffer) =>
  join('.snd', le32(28, samples.length, 1, 8000, 1).swap32(), 'Hi\0\0', samples)

/** A 64-bit executable with one segment, code and section names. */
export function makeElf(code: Buffer = seededRandom(1).bytes(400)) {
  const names = '\0.text\0.shstrtab\0'
  const sectionTable = 120 + code.length + names.length
  const section = (name: number, type: number, offset: number, size: number) =>
    join(le32(name, type), le64(0, 0, offset, size, 0, 1, 0))
  return join(
    '\x7fELF\x02\x01\x01',
    Buffer.alloc(9),
    join(le16(2, 62), le32(1), le64(0x400078, 64, sectionTable), le32(0), le16(64, 56, 1, 64, 3, 2)),
    join(le32(1, 5), le64(0, 0x400000, 0x400000, 120 + code.length, 120 + code.length, 4096)),
    code,
    names,
    Buffer.alloc(64),
    section(1, 1, 120, code.length),
    section(7, 3, 120 + code.length, names.length),
  )
}

export function makeZip(files: Record<string, Buffer | string>, { method = 8 } = {}) {
  const locals: Buffer[] = []
  const centrals: Buffer[] = []
  let offset = 0
  for (const [path, content] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)]
    const stored = method === 8 ? deflateRawSync(data) : data
    const shared = join(
      le16(20, 0, method, 0, 0x21),
      le32(crc32(data), stored.length, data.length),
      le16(name.length, 0),
    )
    centrals.push(join('PK\x01\x02', le16(20), shared, le16(0, 0, 0), le32(0, offset), name))
    locals.push(join('PK\x03\x04', shared, name, stored))
    offset += locals.at(-1)!.length
  }
  const directory = Buffer.concat(centrals)
  const end = join(
    'PK\x05\x06',
    le16(0, 0, centrals.length, centrals.length),
    le32(directory.length, offset),
    le16(0),
  )
  return Buffer.concat([...locals, directory, end])
}

export function makePdf(stream: Buffer | string = 'BT ET') {
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 99 99] /Contents 4 0 R >>',
    `<< /Length ${stream.length} >>\nstream\n${stream.toString('latin1')}\nendstream`,
  ]
  let text = '%PDF-1.4\n%\xe2\xe3\xcf\xd3\n'
  let table = 'xref\n0 5\n0000000000 65535 f \n'
  for (const [index, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, '0')} 00000 n \n`
    text += `${index + 1} 0 obj\n${object}\nendobj\n`
  }
  return join(text, table, `trailer\n<< /Size 5 /Root 1 0 R >>\nstartxref\n${text.length}\n%%EOF\n`)
}
