import { execFileSync } from 'node:child_process'
import { runInNewContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { decode, encode } from '../../support/codecs'
import { seededRandom } from '../../support/random'
import { hasTool, scratch } from '../../support/unit'

const random = seededRandom(21)
/** Every byte value, runs that dumps fold into "*", and text that looks like hex or like a trigraph. */
const varied = Buffer.concat([
  Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)),
  Buffer.alloc(100),
  Buffer.from('\x01abc ??/ de ad be ef 00 11 22 33 |*|'.repeat(3)),
  random.bytes(3001),
])
const inputs = [0, 1, 2, 3, 8, 15, 16, 17, 57].map((length) => random.bytes(length))
inputs.push(varied, Buffer.alloc(96), Buffer.alloc(99, 'ab '))

const run = (tool: string, args: string[], input: Uint8Array | string = '') =>
  execFileSync(tool, args, { input, stdio: 'pipe', maxBuffer: 1 << 26 })

async function expectRead(tool: string, args: string[], form: string) {
  for (const data of inputs.filter(({ length }) => length > 0)) {
    const text = run(tool, args, data)
    const { hex, reading } = await decode(text, data.length > 16 || form === 'hexdump' ? undefined : form)
    expect([reading.form, hex], text.toString().slice(0, 400)).toEqual([form, data.toString('hex')])
  }
}

describe.skipIf(!hasTool('xxd'))('xxd', () => {
  test.each([
    [[], 'hexdump', {}],
    [['-c', '7', '-u'], 'hexdump', { columns: 7, uppercase: true }],
    [['-o', '4294967280'], 'hexdump', { address: 0xffff_fff0 }],
    [['-p'], 'hex', { columns: 30 }],
  ])('%j writes what we write', async (args, form, options) => {
    for (const data of inputs)
      expect((await encode(data, form, options)).text).toBe(run('xxd', args, data).toString())
  })

  test('-r reads what we write', async () => {
    expect(run('xxd', ['-r'], (await encode(varied, 'hexdump')).bytes)).toEqual(varied)
    expect(run('xxd', ['-r', '-p'], (await encode(varied, 'hex')).bytes)).toEqual(varied)
  })

  test.each(['', '-a', '-u -g 1', '-g 1 -c 8', '-g 4 -c 32', '-g 0', '-d', '-c 5'])(
    'we read xxd %s',
    (args) => expectRead('xxd', args.split(' ').filter(Boolean), 'hexdump'),
  )
  test('we read xxd -p', () => expectRead('xxd', ['-p'], 'hex'))
  test('we read xxd -i', () => expectRead('xxd', ['-i', '-n', 'data'], 'array'))
})

test.skipIf(!hasTool('hexdump')).each([[['-C']], [['-C', '-v']], [[]]])('we read hexdump %j', (args) =>
  expectRead('hexdump', args, 'hexdump'),
)

test.skipIf(!hasTool('od')).each([[['-Ax', '-tx1']], [['-tx1']]])('we read od %j', (args) =>
  expectRead('od', args, 'hexdump'),
)

describe.skipIf(!hasTool('basenc'))('coreutils', () => {
  test.each([0, 7, 64, 76])('base64 -w %i agrees both ways', async (wrap) => {
    for (const data of [...inputs, random.bytes(200_000)]) {
      const theirs = run('base64', ['-w', String(wrap)], data)
      const ours = (await encode(data, 'base64', { wrap })).bytes
      expect(ours.equals(theirs)).toBe(true)
      expect(run('base64', ['-d'], ours).equals(data)).toBe(true)
      expect((await decode(theirs, 'base64')).bytes.equals(data)).toBe(true)
    }
  })

  test('basenc --base64url agrees, but for the padding', async () => {
    const theirs = run('basenc', ['--base64url', '-w', '0'], varied).toString()
    expect((await encode(varied, 'base64url')).text).toBe(theirs.replace(/=+$/, ''))
    expect((await decode(run('basenc', ['--base64url'], varied))).bytes).toEqual(varied)
  })
})

describe.skipIf(!hasTool('srec_cat')).each([
  ['ihex', '-intel'],
  ['srec', '-motorola'],
])('srec_cat and %s', (form, flag) => {
  const data = Buffer.concat([varied, random.bytes(140_000)])

  test.each([0, 0xfff5, 0x0800_0000, 2 ** 32 - data.length - 1])(
    'agree both ways at address %i',
    async (address) => {
      const ours = (await encode(data, form, { address })).bytes
      const back = run('srec_cat', ['-', flag, '-offset', `-${address}`, '-o', '-', '-binary'], ours)
      expect(back.equals(data)).toBe(true)
      const theirs = run('srec_cat', ['-', '-binary', '-offset', String(address), '-o', '-', flag], data)
      expect((await decode(theirs)).bytes.equals(data)).toBe(true)
    },
  )

  test('fill gaps alike', async () => {
    const holed = run(
      'srec_cat',
      ['-', '-binary', '-exclude', '5', '70001', '-o', '-', flag, '-address-length=3'],
      data,
    )
    const filled = run(
      'srec_cat',
      ['-', flag, '-fill', '0xff', '0', String(data.length), '-o', '-', '-binary'],
      holed,
    )
    expect((await decode(holed)).bytes.equals(filled)).toBe(true)
  })
})

describe('each language reads its own array, and the escaped string', () => {
  const sources = async (form: string) => ({
    array: (await encode(varied, form)).text,
    string: (await encode(varied, 'escaped')).text,
  })
  const twice = Buffer.concat([varied, varied])

  test.skipIf(!hasTool('cc'))('C', async () => {
    const { array, string } = await sources('c')
    const files = scratch()
    const main = `int main(void) { fwrite(data, 1, sizeof data, stdout); fwrite(s, 1, sizeof s - 1, stdout); }`
    const source = files.file('a.c', `#include <stdio.h>\n${array}const char s[] = ${string};\n${main}\n`)
    run('cc', ['-std=c99', '-Werror', '-o', files.path('a'), source])
    expect(run(files.path('a'), [])).toEqual(twice)
  })

  test.skipIf(!hasTool('rustc'))('Rust', { timeout: 30_000 }, async () => {
    const { array, string } = await sources('rust')
    const files = scratch()
    const main = `fn main() { std::io::Write::write_all(&mut std::io::stdout(), &[&DATA[..], b${string}].concat()).unwrap() }`
    run('rustc', ['-o', files.path('a'), files.file('a.rs', array + main)])
    expect(run(files.path('a'), [])).toEqual(twice)
  })

  test.skipIf(!hasTool('python3'))('Python, whose repr we read too', async () => {
    const { array, string } = await sources('python')
    expect(run('python3', ['-'], `${array}import sys\nsys.stdout.buffer.write(data + b${string})`)).toEqual(
      twice,
    )
    expect((await decode(run('python3', ['-'], `${array}print(data)`))).bytes).toEqual(varied)
  })

  test('JavaScript, JSON and a data URL', async () => {
    const { array, string } = await sources('javascript')
    expect(Buffer.from(runInNewContext(`${array}data`))).toEqual(varied)
    expect(Buffer.from(runInNewContext(string), 'latin1')).toEqual(varied)
    expect(JSON.parse((await encode(varied, 'json')).text)).toEqual([...varied])
    const response = await fetch((await encode(varied, 'data-url')).text)
    expect(Buffer.from(await response.arrayBuffer())).toEqual(varied)
  })
})
