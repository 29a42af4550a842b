import { describe, expect, test } from 'vitest'
import { encodeText } from '@core/text/iconv'
import { UserError } from '@shared/errors'
import { decode } from '../../support/codecs'
import { mutate, seededRandom } from '../../support/random'

const png = '89504e470d0a1a0a'
const ascii = (text: string) => Buffer.from(text).toString('hex')
const long = Buffer.from(Array.from({ length: 60 }, (_, index) => 255 - 3 * index))
const [first, second] = long.toString('base64').match(/.{40}/g)!
const longHex = long.toString('hex')

/** By the reader that must be detected: each text, and its bytes if they are not the PNG signature. */
const samples: Record<string, [text: string, hex?: string][]> = {
  hex: [
    ['89504e470d0a1a0a'],
    ['89 50 4E 47\n0D 0A 1A 0A\n'],
    ['89,50,4e,47, 0d,0a,1a,0a'],
    ['89:50:4E:47:0d:0a:1a:0a'],
    ['89-50-4E-47-0D-0A-1A-0A'],
    ['0x89, 0X50, 0x4E, 0x47, 0xd, 0xa, 0x1a, 0xA'],
    ['0x890x500x4e0x470x0d0x0a0x1a0x0a'],
    ['0x89504E470D0A1A0A'],
    ['\\x89\\x50\\X4e\\x47\\x0d\\x0a\\x1a\\x0a'],
    ['\\x89 \\x50 \\x4e \\x47 \\x0d \\x0a \\x1a \\x0a'],
    ['%89%50%4E%47%0D%0A%1A%0A'],
    ['8950 4e47 0d0a 1a0a'],
    ['"89504e470d0a1a0a"'],
    ["X'89504E470D0A1A0A'"],
    ['[89, 50, 4e, 47, 0d, 0a, 1a, 0a]'],
    ['89\u00a050\u00a04e\u200b47 “0d0a1a0a”'],
    ['89 50 4e 47 # magic\n0d 0a 1a 0a // line ends'],
    ['<Buffer 89 50 4e 47 0d 0a 1a 0a>'],
    ['<Buffer >', ''],
    ['ArrayBuffer { [Uint8Contents]: <89 50 4e 47 0d 0a 1a 0a>, byteLength: 8 }'],
    ['0000 0001 0002', '000000010002'],
    ['10, 20, 30', '102030'],
    ['89504e40  0d0a1a0a\n01020300  05060708', '89504e400d0a1a0a0102030005060708'],
    ['89-50-4e-47\n-0d-0a-1a-0a'],
    ['0a0b0c0d 0e', '0a0b0c0d0e'],
    ["b'89504e470d0a1a0a'"],
    ['{550e8400-e29b-41d4}', '550e8400e29b41d4'],
    [`${longHex.slice(0, 75)}\n${longHex.slice(75)}`, longHex],
  ],
  hexdump: [
    ['00000000: 8950 4e47 0d0a 1a0a                      .PNG....\n'],
    ['$ xxd a.png\n00000000: 8950 4e47 0d0a 1a0a                      .PNG....\n'],
    ['00000000: 6162 6364                                abcd\n', ascii('abcd')],
    ['00000000: 61 62 20 63 64 20 65 66  ab cd ef\n', ascii('ab cd ef')],
    ['00000000: 7a7a 7a7a zzzz\n00000004: 6162 6364 abcd', ascii('zzzzabcd')],
    ['00000000  89 50 4e 47 0d 0a 1a 0a                           |.PNG....|\n00000008\n'],
    ['00000000  61 62 |ab|\n*\n00000006  63 |c|\n00000007\n', ascii('abababc')],
    [
      'Frame (18 bytes):\n0000   30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66   0123456789abcdef\n0010   61 62                                             ab\n',
      ascii('0123456789abcdefab'),
    ],
    [
      '0000  30 31 32 33 34 35 36 37  38 39 61 62 63 64 65 66   01234567 89abcdef\n',
      ascii('0123456789abcdef'),
    ],
    ['0000   89 50 4e 47\n\n0000   0d 0a 1a 0a\n'],
    ['12:00:01.5 IP a > b: UDP, length 8\n\t0x0000:  8950 4e47 0d0a 1a0a  .PNG....\n'],
    [
      '0000 - 30 31 32 33 34 35 36 37-38 39 61 62 63 64 65 66   0123456789abcdef\n',
      ascii('0123456789abcdef'),
    ],
    ['           00 01 02 03 04 05 06 07\n\n00000000   89 50 4E 47 0D 0A 1A 0A  .PNG....\n'],
    ['0000:\u00a08950\u00a04e47\u00a00d0a\u00a01a0a\u00a0\u00a0.PNG....'],
    ['0000:  89 50 4e 47   0d 0a 1a 0a   .PNG....'],
    ['00000000: 8950 4e47 0d0a 1a0a  hex was edited'],
    ['00000000: \x1b[1;31m89\x1b[0m\x1b[1;32m50\x1b[0m 4e47 0d0a 1a0a  .PNG....'],
    ['00000000  8950 4e47 0d0a 1a0a'],
    ['0000000 6261 0063\n0000003\n', ascii('abc')],
    ['00000000: 64636261  abcd', ascii('abcd')],
    ['00001000: 8950 4e47  .PNG\n00001004: 0d0a 1a0a  ....\n'],
  ],
  array: [
    [
      'unsigned char a_png[] = {\n  0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a\n};\nunsigned int a_png_len = 8;\n',
    ],
    [
      "#include <stdint.h>\n// made from {1, 2}\nconst uint8_t a[8] __attribute__((aligned(4))) = { 0x89u, /* 1, 2 */ 80, 0116, 'G',\n // 9,\n 0b1101, '\\n', 26, 10, };",
    ],
    ['static const char a[2][4] = {{-119, 80, 78, 71}, {13, 10, 26, 10}};'],
    ['byte[] a = new byte[] { (byte) 0x89, 80, 78, 71, 13, 10, 26, 10 };'],
    ["const A: [u8; 8] = [0x89u8, 0x50_u8, b'N', 71, 0o15, 10, 26, 10];"],
    ['let a = vec![137, 80, 78, 71, 13, 10, 26, 10];'],
    ['var a = [8]byte{137, 80, 78, 71, 13, 10, 26, 10}'],
    ['[137 80 78 71 13 10 26 10]'],
    ['a = bytes([137, 80, 78, 71,  # 1, 2\n 13, 10, 26, 10])'],
    ['Uint8Array(8) [\n  137, 80, 78, 71,\n   13, 10, 26, 10\n]'],
    ['byteArrayOf(0x89.toByte(), 80, 78, 71, 13, 10, 26, 10)'],
    ['[-119,80,78,71,13,10,26,10]'],
    ['137, 80, 78, 71, 13, 10, 26, 10'],
    ['137 80 78 71 13 10 26 10'],
    ['0x89, 0x50, 0x4e, 0x47, //magic\n0x0d, 0x0a, 0x1a, 0x0a'],
    ['{"type":"Buffer","data":[137,80,78,71,13,10,26,10]}'],
    ['{\n  "type": "Buffer",\n  "data": [\n    137,\n    80\n  ]\n}', '8950'],
    ['{"0":137,"1":80}', '8950'],
    ['[10, 20, 30]', '0a141e'],
    ['char a[1] = {5};', '05'],
    ['[7]', '07'],
    ['[[1, 2.0], [3, 4]]', '01020304'],
    ['[]', ''],
  ],
  base64: [
    ['iVBORw0KGgo='],
    ['iVBORw0KGgo'],
    ['iVBO\nRw0K\nGgo=\n'],
    ['"iVBORw0KGgo="'],
    ["'iVBORw0KGgo=';"],
    ['“iVBORw0KGgo=”'],
    ["b'iVBORw0KGgo='"],
    ['iQ==UE4=Rw0KGgo='],
    ['iQ==\nUE4=\nRw0KGgo='],
    ['-_-_', 'fbffbf'],
    ['AAAA//8=', '000000ffff'],
    [`"${first}\\n${second}\\n"`, longHex],
    [`"${first.replaceAll('/', '\\/')}${second.replaceAll('+', '\\u002B')}"`, longHex],
    [`"${first}" +\n  "${second}";`, longHex],
    [`> ${first}\n> ${second}\n`, longHex],
    [`${first} ${second}`, longHex],
    [`subject=x\n-----BEGIN CERTIFICATE-----\n${first}\n${second}\n-----END CERTIFICATE-----\n`, longHex],
    ['-----BEGIN A-----\niVBO\n-----END A-----\ntext\n-----BEGIN B-----\nRw0KGgo=\n-----END B-----'],
    ['"-----BEGIN KEY-----\\niVBORw0KGgo=\\n-----END KEY-----\\n"'],
    ['-----BEGIN KEY----- iVBORw0KGgo= -----END KEY-----'],
    ['-----BEGIN KEY-----iVBORw0K-----END KEY-----', png.slice(0, 12)],
    ['-----BEGIN PGP MESSAGE-----\nVersion: 1\n\niVBORw0KGgo=\n=njUN\n-----END PGP MESSAGE-----\n'],
    [
      '--b\nContent-Type: image/png;\n name="a.png"\nContent-Transfer-Encoding: base64\nContent-Disposition: attachment;\n filename=a.png\n\niVBORw0KGgo=\n--b--\n',
    ],
  ],
  'data-url': [
    ['data:image/png;base64,iVBORw0KGgo='],
    ['DATA:;BASE64,iVBO\nRw0KGgo%3D\n'],
    ['data%3Aimage%2Fpng%3Bbase64%2CiVBORw0KGgo%3D'],
    ['data:image/png,%89PNG%0D%0a%1A%0A\n'],
    ['<img alt="a" src="data:image/png;base64,iVBORw0KGgo=">'],
    ['background: url(data:image/png;base64,iVBORw0KGgo=);'],
    ['"data:image\\/png;base64,iVBORw0KGgo="'],
    ['data:,a+b%20c d', ascii('a+b c d')],
    ['data:text/plain;charset="utf-8",é', 'c3a9'],
    ['url(data:text/css,a(b) 100%)', ascii('a(b) 100%')],
  ],
  bytea: [
    ['\\x89504e470d0a1a0a'],
    ['\\\\x89504e470d0a1a0a'],
    ["'\\x8950 4E47 0D0A 1A0A'::bytea"],
    ["E'\\\\x89504e470d0a1a0a'"],
    ['"\\\\x89504e470d0a1a0a"'],
    ['        data        \n--------------------\n \\x89504e470d0a1a0a\n(1 row)\n'],
    ['\\211PNG\\015\\012\\032\\012\n'],
    ["E'\\\\211PNG\\\\015\\\\012\\\\032\\\\012'::bytea"],
    ['\\\\211PNG\\\\015\\\\012\\\\032\\\\012'],
    ["'a''b\\\\ \\000'::bytea", `${ascii("a'b\\ ")}00`],
    [' a\\000 ', '20610020'],
    ['\\x', ''],
  ],
  escaped: [
    ['"\\x89\\x50\\x4e\\x47"\n"\\x0d\\x0a\\x1a\\x0a";'],
    ["b'\\x89PNG\\r\\n\\x1a\\n'"],
    ["bytearray(b'\\x89PNG\\r\\n\\x1a\\n')"],
    ['const char *a = "\\211PNG" /* magic */\n  "\\r\\n\\32\\n";'],
    ['\\x89PNG\\r\\n\\x1a\\n\n'],
    ["b'\\x00ab'", '006162'],
    ['\\x00ab\\x01', '00616201'],
    ['"a b\\u00e9\\ud83d\\ude00\\u{1F600}"', ascii('a bé😀😀')],
    ['"hello, world"', ascii('hello, world')],
  ],
  ihex: [
    [':0800000089504E470D0A1A0A4F\n:00000001FF\n'],
    [':020000021000EC\n:02000000AABB99\n:01000400CC2F\n:00000001FF', 'aabbffffcc'],
    ['; boot\n:01000400cc2f\n:02000000aabb99\n:01000000AA55\n:00000001FF\n\x1a', 'aabbffffcc'],
  ],
  srec: [
    ['S0030000FC\nS10B000089504E470D0A1A0A4B\nS5030001FB\nS9030000FC\n'],
    ['S1051000AABB85\nS205001004CC1A\nS9030000FC', 'aabbffffcc'],
  ],
}

const rows = Object.entries(samples).flatMap(([form, texts]) =>
  texts.map(([text, hex = png]) => ({ form, text, hex })),
)

describe.each(rows)('$form: $text', ({ form, text, hex }) => {
  test('is detected and read, in chunks of any size', async () => {
    for (const chunkSize of [undefined, 1, 2, 3, 5, 7]) {
      const decoded = await decode(text, undefined, chunkSize)
      expect([decoded.reading.form, decoded.hex]).toEqual([form, hex])
    }
  })

  test('is not changed by a BOM, UTF-16, UTF-32, other line ends or blank lines', async () => {
    const variants = [
      `\ufeff${text}`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      `\n\n${text.replaceAll('\n', '\n\n')}\n\n`,
      ...['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'].flatMap((encoding) => [
        encodeText(`\ufeff${text}`, encoding),
        encodeText(text, encoding),
      ]),
    ]
    for (const variant of variants)
      expect((await decode(variant, undefined, 3)).hex, JSON.stringify(variant.toString())).toBe(hex)
  })
})

test.each([
  ['deadbeef', 'hex', ['base64']],
  ['10, 20, 30', 'hex', ['a list of decimal numbers']],
  ['de ad be ef', 'hex', []],
  ['0xde, 0xad', 'hex', []],
  ['3q2+7w==', 'base64', []],
])('%s is read as %s, and the other plausible readings are named', async (text, form, alsoPlausible) => {
  expect((await decode(text)).reading).toMatchObject({ form, alsoPlausible })
})

test('the user can override the detected form', async () => {
  expect((await decode('deadbeef', 'base64')).hex).toBe('75e69d6de79f')
  expect((await decode('10, 20', 'c')).hex).toBe('0a14')
  expect((await decode('deadbeef', 'text')).hex).toBe(ascii('deadbeef'))
})

test.each([
  ['de ad\nbe eg', /^Line 2, column 5: "g" is not a hex digit/],
  ['de ad\r\n\r\nbe zz 00 11', /^Line 3, column 4: "z" is not/],
  ['“de ad” b', /^Line 1, column 9: .*odd/],
  ['de ad zz', /^Line 1, column 7: "z"/],
  ['db 0x01, 0x02', /^Line 1, column 1: this has no prefix/],
  ['[null, 1]', /^Line 1, column 2: "null" is not a whole number/],
  ["Buffer.from('aGk=', 'base64')", /^Line 1, column 19: "," stands outside the quotes/],
  ['deadbee', /^Line 1, column 7: .*odd/],
  ['89 50 4', /^Line 1, column 7: .*odd/],
  ['abc\ndef', /^Line 1, column 3: .*odd/],
  ['0x123', /^Line 1, column 5: .*odd/],
  [`${longHex}o0`, /^Line 1, column 121: "o" is not a hex digit/],
  ['<Buffer 00 01 ... 950 more bytes>', /^Line 1, column 15: .*left bytes out/],
  ['Uint8Array(200) [ 1, 2, ... 100 more items ]', /^Line 1, column 25: .*left bytes out/],
  ['iVBORw0K\nGg*oAAAA', /^Line 2, column 3: "\*" is not a base64 character/],
  ['iVBORw0K\u0007GgoA', /^Line 1, column 9: the character U\+0007/],
  ['iVBORw0KG', /^Line 1, column 9: .*left over/],
  ['iVBORw0KGgo==', /^Line 1, column 13: .*no padding is due/],
  ['iV+ORw-KGgo=', /^Line 1, column 7: "-" mixes/],
  ['-----BEGIN A-----\niVBO\n', /^Line 1, column 18: .*no END line/],
  ['data:;base64,iVB!', /^Line 1, column 17: "!"/],
  ['{1, 2,\n 256}', /^Line 2, column 2: 256 does not fit/],
  ['[1, -129]', /^Line 1, column 5: -129 does not fit/],
  ['[1, 2.5]', /^Line 1, column 5: "2.5" is not a whole number/],
  ['a = {1, 2, 3', /^Line 1, column 5: .*never closed/],
  ['a = {1, 2};\nb = {3, 4};', /^Line 2, column 5: .*one array at a time/],
  ['\\x89504g', /^Line 1, column 8: "g"/],
  ["'\\211\\9'::bytea", /^Line 1, column 6: a backslash/],
  ['"\\x89\\q"', /^Line 1, column 6: .*no known escape/],
  ["b'\\x89PNG", /^Line 1, column 1: .*never closed/],
  ['00000000: 6162 6x64  abcd', /^Line 1, column 17: "x" is not a hex digit/],
  ['0000:\u00a06162\u00a06x64', /^Line 1, column 13: "x"/],
  ['00000000: 6162  ab\n0000000x: 6162  ab', /^Line 2, column 1: .*does not start with an offset/],
  ['00000000: 6162 636  abc', /^Line 1, column 18: .*odd/],
  [
    '00000000: 6162  ab\n00000004: 6162  ab',
    /^Line 2, column 1: the offset is 00000004, but 00000002 is due/,
  ],
  ['00000000  61 62  |ab|\n*\n', /^Line 2, column 1: no offset follows/],
  ['00000000  61 62  |ab|\n*\nffffffff00\n', /^Line 2, column 1: .*limit of 4 GiB/],
  [':02000000AABB99\n:01000400CC2E\n', /^Line 2, column 12: the checksum is 2E, but .* 2F/],
  [':02000000AAXB99', /^Line 1, column 12: "X" is not a hex digit/],
  [':03000000AABB99\n', /^Line 1, column 16: .*shorter/],
  [':01000000AA55\n:01000000BB44\n', /^Line 2, column 1: .*0x0 another value/],
  [':01000000AA55\n:02000004F0000A\n:01000000AA55\n', /^Line 3, column 1: .*limit of 256 MiB/],
  ['S1051000AABB86', /^Line 1, column 13: the checksum is 86, but .* 85/],
  ['S1051000AABB85\nS5030002FA', /^Line 2, column 5: this counts 2 data records, but there are 1/],
  ['Dear reader, this is prose.', /no form that Bytescope knows/],
  ['#!/bin/sh\n# Prints a greeting in bold letters.\nprintf \\033[1mhello\n', /no form that Bytescope knows/],
  [`const first = items[0]\n${'show(first, second)\n'.repeat(9)}`, /no form that Bytescope knows/],
  ['hello world', /no form that Bytescope knows/],
  [' \n', /no text/],
])('%j is refused with its place and cause', async (text, message) => {
  await expect(decode(text)).rejects.toThrow(message)
  await expect(decode(encodeText(`\ufeff${text}`, 'utf-16be'), undefined, 1)).rejects.toThrow(message)
})

test('what the bytes cannot show is told in notes', async () => {
  expect((await decode('S1051000AABB85\nS205001004CC1A\n')).notes).toEqual([
    'There is no count or end record, so the text may be cut short.',
    'The first byte has the address 0x1000.',
    'Gaps of 2 bytes in all were filled with FF.',
  ])
  expect((await decode('data:text/plain;charset=Shift_JIS,%82%A0')).charset).toBe('Shift_JIS')
})

test('a damaged text is read or refused, and nothing else', async () => {
  const random = seededRandom(5)
  for (const { form, text } of rows) {
    for (let round = 0; round < 12; round++) {
      const damaged = mutate(Buffer.from(text), random)
      const failure = await decode(damaged, round % 2 ? form : undefined).then(
        () => null,
        (error) => error,
      )
      expect(
        failure === null || failure instanceof UserError,
        `${JSON.stringify(damaged.toString())}: ${failure?.stack}`,
      ).toBe(true)
    }
  }
})

test('every byte that is no base64 digit is caught in a long line', async () => {
  const line = Buffer.from(`+${'QUJD'.repeat(12)}AAA`)
  // eslint-disable-next-line no-control-regex
  const harmless = /[\w+/=\s"'`\x1a\xa0]/
  for (let byte = 0; byte < 256; byte++) {
    if (harmless.test(String.fromCharCode(byte)) && byte !== 0x5f) continue
    const at = 5 + (byte % 40)
    const text = Buffer.from(line).fill(byte, at, at + 1)
    await expect(decode(text, 'base64'), `byte ${byte}`).rejects.toThrow(`Line 1, column ${at + 1}:`)
  }
})

test('the fence of a Markdown code block is passed over, unless the text is wanted as it is', async () => {
  expect((await decode('```json\n[137, 80]\n```\n')).hex).toBe('8950')
  await expect(decode('```\n89 5x\n```')).rejects.toThrow('Line 2, column 5')
  expect((await decode('```\n89\n```', 'text')).hex).toBe(ascii('```\n89\n```'))
})

test('long runs of comments or space, which could make a pattern backtrack, are refused at once', async () => {
  for (const text of ['# a # b \n'.repeat(200), '; ; ; \n'.repeat(200), `[${' '.repeat(70_000)}`])
    await expect(decode(`${text}such prose as this!`)).rejects.toThrow(UserError)
})
