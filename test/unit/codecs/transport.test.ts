import { describe, expect, test } from 'vitest'
import { decode, encode } from '../../support/codecs'
import { runTool } from '../../support/inspecting'
import { seededRandom } from '../../support/random'
import { hasTool } from '../../support/unit'

const data = Buffer.concat([seededRandom(3).bytes(2001), Buffer.alloc(99)])

const python = (expression: string, input: Uint8Array) =>
  runTool(
    'python3',
    [
      '-c',
      `import sys, binascii, urllib.parse as url; data = sys.stdin.buffer.read(); sys.stdout.buffer.write(${expression})`,
    ],
    { input },
  )

describe.skipIf(!hasTool('python3'))('Python', () => {
  test.each([
    ['percent', 'url.quote(data).encode()'],
    ['percent', 'url.quote_plus(data).encode()'],
    ['quoted-printable', 'binascii.b2a_qp(data, istext=False)'],
    [
      'uuencode',
      'b"begin 600 a\\n" + b"".join(binascii.b2a_uu(data[at:at + 45]) for at in range(0, len(data), 45)) + b" \\nend\\n"',
    ],
  ])('writes %s that is read: %s', async (form, expression) => {
    const { bytes, reading, notes } = await decode(python(expression, data))
    expect([reading.form, bytes.equals(data), notes]).toEqual([form, true, []])
  })

  test.each([
    ['percent', 'url.unquote_to_bytes(data)'],
    ['quoted-printable', 'binascii.a2b_qp(data)'],
    ['uuencode', 'b"".join(binascii.a2b_uu(line) for line in data.splitlines()[1:-1])'],
  ])('reads %s', async (form, expression) => {
    expect(python(expression, (await encode(data, form)).bytes).equals(data)).toBe(true)
  })
})

test.each([
  ['a%2Bb+c', 'a+b c', []],
  ['a%20b+c', 'a b+c', []],
  ['a%00b+c', 'a\0b c', [expect.stringContaining('read as a space')]],
  ['=41=42 \r\nC=\r\nD', 'AB\r\nCD', [expect.stringContaining('not escaped')]],
  ['--x\nContent-Transfer-Encoding: quoted-printable\n\n=41=0A=\nB\n--x--\n', 'A\nB', []],
  ['From: a\n\nbegin 644 a\n#0V%T\n`\nend\nBye\n', 'Cat', []],
])('%j is read', async (text, expected, notes) => {
  const decoded = await decode(text)
  expect([decoded.bytes.toString(), decoded.notes]).toEqual([expected, notes])
})

test.each([
  ['percent', 'a%4gb', /column 2: "%" is not followed by two hex digits/],
  ['percent', 'a%41 b', /column 5: .*no spaces/],
  ['quoted-printable', '=41=4', /column 4: "=" is followed by neither/],
  ['uuencode', 'begin 644 a\n#0V%T\n', /cut short/],
  ['uuencode', 'begin 644 a\n&0V`T\nend\n', /Line 2.*does not hold the 6 bytes/],
  ['uuencode', 'begin 644 a\n#0v%T\nend\n', /Line 2, column 3/],
  ['uuencode', 'begin 644 a\n#0V%T\nend\nbegin 644 b\n#0V%T\nend\n', /another file follows/],
])('%s refuses %j', async (form, text, message) => {
  await expect(decode(text, form)).rejects.toThrow(message)
})
