import { execFileSync } from 'node:child_process'
import { deflateSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { identify, inspect } from '@core/inspection/inspect'
import { catalogue, formatByExtension, formatByMime } from '@core/identify/sniffing/catalogue'
import { loadLibmagic } from '@core/identify/sniffing/libmagic'
import { iconv } from '@core/text/iconv'
import { join, le16, le32, makeGif, makeJpeg, makePdf, makeZip } from '../../support/formats'
import { identified, soundFiles } from '../../support/inspecting'
import { makePng } from '../../support/png'
import { mutate, seededRandom } from '../../support/random'
import { bytescope, hasTool, scratch } from '../../support/unit'

const texts = {
  english: 'The quick brown fox jumps over the lazy dog.\nIt was the best of times for the dog.\n',
  french: 'Le cœur a ses raisons, et l’élève a déjà mangé une crème brûlée à la fenêtre de la cuisine.\n',
  german: 'Die Größe der Häuser überrascht die Bürger, und sie können es nicht für möglich halten.\n',
  czech: 'Příliš žluťoučký kůň se na louce pásl a večer přišel domů, protože tam na něj čekala večeře.\n',
  russian: 'В чащах юга жил старый человек, и он очень любил рассказывать детям о том, что видел на свете.\n',
  greek: 'Η γρήγορη αλεπού πηδάει πάνω από τον σκύλο και μετά τρέχει προς το σπίτι της στο δάσος.\n',
  japanese: 'これは日本語の文章です。今日はとても良い天気なので、私たちは公園へ散歩に行きました。',
  chinese: '这是一个中文的句子，我们今天去了公园，在那里看到了很多人和他们的孩子。',
  taiwanese: '這是一個中文的句子，我們今天去了公園，在那裡看到了很多人和他們的孩子。',
  korean: '이것은 한국어 문장입니다. 오늘은 날씨가 좋아서 우리는 공원에 산책을 하러 갔습니다.\n',
}

describe('text encodings', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
    '%s, with and without a mark',
    async (encoding) => {
      for (const [language, text] of Object.entries(texts)) {
        for (const addBOM of [true, false]) {
          const expected = language === 'english' && encoding === 'utf-8' && !addBOM ? 'ascii' : encoding
          const found = await identified(iconv.encode(text, encoding, { addBOM }))
          expect
            .soft(found, `${language}, mark: ${addBOM}`)
            .toMatchObject({ mime: 'text/plain', encoding: expected })
        }
      }
    },
  )

  test.each([
    ['french', 'windows-1252'],
    ['german', 'iso-8859-1'],
    ['czech', 'windows-1250'],
    ['czech', 'iso-8859-2'],
    ['russian', 'windows-1251'],
    ['russian', 'koi8-r'],
    ['russian', 'cp866'],
    ['russian', 'cp855'],
    ['russian', 'maccyrillic'],
    ['russian', 'iso-8859-5'],
    ['greek', 'iso-8859-7'],
    ['japanese', 'shift_jis'],
    ['japanese', 'euc-jp'],
    ['chinese', 'gbk'],
    ['taiwanese', 'big5'],
    ['korean', 'euc-kr'],
    ['english', 'cp037'],
  ] as const)('%s in %s gets a name that decodes it', async (language, encoding) => {
    for (const text of [texts[language], texts[language].repeat(1500)]) {
      const bytes = iconv.encode(text, encoding)
      const found = await identified(bytes)
      expect(
        iconv.decode(bytes, found.encoding ?? 'ascii') === text,
        `${found.encoding} for ${bytes.length} bytes`,
      ).toBe(true)
    }
  })

  test('a character cut by the end of the head does no harm, and the tail speaks for an ASCII head', async () => {
    expect((await identified(`a${'é'.repeat(40_000)}${texts.german.repeat(99)}`)).encoding).toBe('utf-8')
    expect((await identified(join(texts.english.repeat(2000), texts.german))).encoding).toMatch(/8859-1|1252/)
  })

  test('Cyrillic with no common word is still told apart', async () => {
    const text = 'Съешь же ещё этих мягких французских булок, да выпей чаю. '.repeat(4)
    for (const encoding of ['koi8-r', 'windows-1251', 'cp866'])
      expect((await identified(iconv.encode(text, encoding))).encoding).toBe(encoding)
  })

  test('a few words of Big5 are enough', async () => {
    expect((await identified(iconv.encode('name=無法開啟這個檔案\n', 'big5'))).encoding).toBe('big5')
  })

  test.skipIf(!hasTool('iconv')).each([
    ['japanese', 'iso-2022-jp'],
    ['korean', 'iso-2022-kr'],
    ['chinese', 'iso-2022-cn'],
  ] as const)('%s in %s is named, and decoded in pieces of any size', async (language, encoding) => {
    const text = `${texts[language]} a\\b\n`.repeat(3)
    const bytes = execFileSync('iconv', ['-f', 'utf-8', '-t', encoding], { input: text })
    expect(await identified(bytes)).toMatchObject({ mime: 'text/plain', encoding })
    expect(iconv.decode(bytes, encoding)).toBe(text)
    const decoder = iconv.getDecoder(encoding)
    expect([...bytes].map((byte) => decoder.write(Buffer.of(byte))).join('')).toBe(text)
    expect(() => iconv.encode(text, encoding)).toThrow(/does not write it/)
  })

  test("a terminal's escapes are not ISO-2022", async () => {
    expect((await identified('\x1b[1mbold\x1b(B\x1b[m text\n')).encoding).toBe('ascii')
  })

  test('one stray byte does not turn UTF-8 into a code page', async () => {
    expect((await identified(join(Buffer.from(texts.german), [0xe9, 0x20]))).encoding).toBe('utf-8')
    expect((await identified(join(Buffer.from('café'), ' \xa0 noir\n'))).encoding).toBe('utf-8')
  })

  test('a short line with one accent is text', async () => {
    for (const line of ['caf\xe9', 'Gr\xfc\xdfe\n', 'name;price\nM\xfcller;5\n'])
      expect(iconv.decode(join(line), (await identified(join(line))).encoding ?? 'ascii')).toBe(line)
  })
})

test.each<[string, string | Buffer, string]>([
  [
    'UTF-16 that file-type takes for MPEG audio',
    Buffer.from(`\ufeff${texts.english}`, 'utf16le'),
    'text/plain',
  ],
  [
    'a TGA that file-type takes for an icon',
    join([0, 0, 2], Buffer.alloc(9), le16(2, 2), [24, 0], Buffer.alloc(12, 9)),
    'image/x-tga',
  ],
  ['prose that starts like a bitmap', 'BMW and others make cars.\n', 'text/plain'],
  ['prose that starts like a GIF', 'GIF89a is the later of two versions.\n', 'text/plain'],
  ['prose that starts like a program', 'MZ is a make of motorcycle.\n', 'text/plain'],
  [
    'an STL that libmagic calls text',
    'solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid a\n',
    'model/stl',
  ],
  [
    'SVG in UTF-16, behind a comment',
    Buffer.from('\ufeff<?xml version="1.0"?><!-- x --><svg/>', 'utf16le'),
    'image/svg+xml',
  ],
  [
    'JSON longer than the head',
    JSON.stringify(Array.from({ length: 9000 }, (_, id) => ({ id, text: 'a "b"' }))),
    'application/json',
  ],
  ['a script, which only libmagic knows', '#!/bin/sh\necho hello\n', 'text/x-shellscript'],
  ['a PDF of ASCII only', makePdf().filter((byte) => byte < 128) as Buffer, 'application/pdf'],
  [
    'a format inside ZIP',
    makeZip({ mimetype: 'application/epub+zip' }, { method: 0 }),
    'application/epub+zip',
  ],
  [
    'a TrueType font',
    join([0, 1, 0, 0, 0, 2], Buffer.alloc(6), 'OS/2', Buffer.alloc(12), 'cmap', Buffer.alloc(12)),
    'font/ttf',
  ],
  ['a style sheet, which libmagic takes for assembly', '.text { color: red }\n', 'text/plain'],
  ['a PNG under a JPEG signature', join('\xff\xd8\xff\xe0', makePng().subarray(4)), 'image/png'],
  ['nothing', '', 'application/x-empty'],
])('%s', async (_, content, mime) => {
  expect((await identified(content)).mime).toBe(mime)
})

describe('formats with short signatures or far headers', () => {
  const noise = seededRandom(3).bytes(70_000)
  const tag = (size: number) =>
    join(
      'ID3\x03\0\0',
      [21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f),
      Buffer.alloc(size, 0xa7),
    )
  const frames = (header: number[], length: number) =>
    join(...Array(5).fill(join(header, Buffer.alloc(length - header.length))))
  const audio = {
    'audio/flac': join('fLaC\x80\0\0\x22', noise.subarray(0, 99)),
    'audio/aac': frames([0xff, 0xf1, 0x50, 0x80, 0x08, 0x1f, 0xfc], 64),
    'audio/mpeg': frames([0xff, 0xfb, 0x90, 0], 417),
  }

  test.each(Object.entries(audio))('%s is found behind ID3 tags of any size', async (mime, bytes) => {
    for (const tags of [tag(20), tag(65_520), tag(300_000), join(tag(70_000), tag(9), Buffer.alloc(50))])
      expect((await identified(join(tags, bytes))).mime).toBe(mime)
  })

  test.each([
    ['a.tif', join('II*\0', le32(70_008), noise, Buffer.alloc(18)), 'image/tiff'],
    ['a.tiff', join('MM\0*\0\x01\x11\x78', noise, Buffer.alloc(18)), 'image/tiff'],
    ['a.emf', join(le32(1, 88), noise.subarray(0, 32), ' EMF', noise), 'image/emf'],
    ['a.wmf', join(le16(1, 9, 0x300), noise), 'image/wmf'],
    ['a.lzma', join('\x5d\0\0\x80\0', Buffer.alloc(8, 0xff), [0], noise), 'application/x-lzma'],
    ['short.zlib', deflateSync('abc'), 'application/zlib'],
    ['stored.zlib', deflateSync(noise, { level: 1 }), 'application/zlib'],
    ['long.zlib', deflateSync(noise.toString('hex'), { windowBits: 10 }), 'application/zlib'],
    [
      'vt',
      join(le16(0x11a, 6, 2, 1, 1, 2), 'vt|VT\0', [1, 0], le16(80, 0), '\x07\0'),
      'application/x-terminfo',
    ],
    ['noise', join('\x78\x9c', noise), 'application/octet-stream'],
    ['noise', join('\x0a\x05\x01\x08', noise), 'application/octet-stream'],
    ['noise', join('\x1a\x01', noise), 'application/octet-stream'],
  ])('%s', async (name, bytes, mime) => {
    const found = await identified(bytes, name)
    expect([found.mime, found.mismatch]).toEqual([mime, undefined])
  })

  test.skipIf(!hasTool('mogrify')).each(['pcx', 'dds', 'tif'])(
    "ImageMagick's %s is named",
    async (extension) => {
      const bytes = execFileSync('convert', ['-size', '151x150', '-depth', '8', 'rgb:-', `${extension}:-`], {
        input: noise.subarray(0, 67_950),
      })
      const found = await identified(bytes, `a.${extension}`)
      expect([found.extension, found.mismatch]).toEqual([extension, undefined])
    },
  )
})

describe('unknown data', () => {
  test.each([
    [Buffer.alloc(2000), 'Zeros'],
    [Buffer.alloc(200_000), 'Zeros at both ends'],
    [Buffer.alloc(500, 0xff), 'Fill of 0xFF'],
    [join(Buffer.alloc(5000), 'x'), 'Mostly zeros'],
    [join('\x02key\0value and more words\0'.repeat(40)), 'Text-like data'],
  ])('%#', async (bytes, name) => {
    expect(await identified(bytes)).toMatchObject({ name, mime: 'application/octet-stream', encoding: null })
  })

  test('noise is never given a format', async () => {
    for (let seed = 0; seed < Number(process.env.MUTATIONS ?? 500); seed++)
      expect
        .soft((await identified(seededRandom(seed).bytes(1024))).name, `seed ${seed}`)
        .toBe('Compressed or encrypted data')
  })
})

test('only a head and a tail are read, however large the source', async () => {
  let read = 0
  const readSync = (target: Uint8Array) => void (read += target.fill(0).length)
  await identify({
    source: Content.of({ size: 2 ** 45, readSync, read: async (target) => readSync(target) }),
  })
  expect(read).toBe(128 * 1024)
})

test('mutated files are always given some name', async () => {
  const random = seededRandom(5)
  for (let round = 0; round < 150; round++) {
    const bytes = mutate(random.pick(soundFiles).bytes.subarray(0, 8 + random.below(120)), random)
    expect((await inspect({ source: Content.fromBytes(bytes) })).identity.name).not.toBe('')
  }
})

test('one instance of libmagic answers all three questions', async () => {
  const ask = await loadLibmagic()
  expect([ask('mime', makeGif()), ask('extensions', makeGif()), ask('description', makeGif())]).toEqual([
    'image/gif',
    'gif',
    'GIF image data, version 89a, 30 x 20',
  ])
})

test('the catalogue has all that file-type can say, and no spelling means two formats', async () => {
  const { supportedExtensions } = await import('file-type/core')
  expect([...supportedExtensions].filter((extension) => !formatByExtension(extension))).toEqual([])
  for (const { mime, mimes } of catalogue)
    for (const spelling of mimes) expect(formatByMime(spelling)?.mime).toBe(mime)
})

describe('extensions', () => {
  test.each([
    [
      'photo.png',
      makeJpeg(),
      'The extension .png says PNG image, but the content says JPEG image (usually .jpg).',
    ],
    ['PHOTO.JPEG', makeJpeg(), undefined],
    ['photo.bin', makeJpeg(), undefined],
    ['some.png/photo', makeJpeg(), undefined],
    ['notes.txt', gzipSync('x'), expect.stringContaining('gzip data')],
    ['notes.md', 'text', undefined],
    ['data.csv', '{"a": 1}', undefined],
    ['report.docx', makeZip({ a: 'b' }), undefined],
    ['download.zip', '<!DOCTYPE html><title>Not found</title>', expect.stringContaining('HTML document')],
  ])('%s', async (name, content, mismatch) => {
    expect((await identified(content, name)).mismatch).toEqual(mismatch)
  })
})

test('the built command line loads both libraries, and prints what scripts rely on', () => {
  const { file, folder } = scratch()
  file('a.png', '#!/bin/sh\necho é\n')
  file('b', makePdf())
  const { stdout, status } = bytescope(['identify', '--json', 'a.png', 'missing', 'b'], { cwd: folder })
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    {
      file: 'a.png',
      size: 18,
      format: { mime: 'text/x-shellscript', extension: 'sh', encoding: 'utf-8' },
      mismatch: expect.any(String),
    },
    { file: 'b', format: { name: 'PDF document', encoding: null } },
  ])
  expect(status).toBe(2)
})
