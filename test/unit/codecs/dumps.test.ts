import { execFileSync } from 'node:child_process'
import { describe, expect, test } from 'vitest'
import { MemorySink } from '@core/bytes/sink'
import { decodeText } from '@core/codecs/decode'
import { unsupervised } from '@core/jobs/job'
import { contentOf, decode } from '../../support/codecs'
import { seededRandom } from '../../support/random'
import { hasTool, scratch } from '../../support/unit'

const random = seededRandom(15)
const greeting = Buffer.from('Hello, dump 1234E|v\x9f9\xd8dA\x99\xc0\xe5\xbd\xbc\xfb\xc8[', 'latin1')
const varied = Buffer.concat([
  Buffer.alloc(64),
  Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)),
  Buffer.from(`${' '.repeat(40)}de ad be ef 00 11 |*| >a< 01010101 \\n`.repeat(2)),
  random.bytes(600),
])
const inputs = [varied, ...[19, 30].map((length) => greeting.subarray(0, length))]
const run = (command: string, input: Uint8Array) => {
  const [tool, ...args] = command.split(' ')
  return execFileSync(tool, args, { input, stdio: 'pipe' })
}

const odTypes = ['o', 'x', 'u', 'd'].flatMap((type) => [1, 2, 4, 8].map((size) => `-t${type}${size}`))
const commands = {
  od: [
    ...[...odTypes, '-c'].flatMap((type, index) => [type, `-A${'xd'[(index + (index >> 2)) % 2]} ${type}`]),
    ...['-v', '-tx2z', '-to1z', '-Ax -tx4z --endian=big', '-w8 -tu2', '-w32 -tx4'],
  ],
  hexdump: ['-b', '-c', '-d', '-o', '-x'],
  xxd: ['-b', '-b -g2', '-b -c 4', '-e', '-e -g2', '-e -g8', '-e -u -a', '-g4', '-g8'],
  hexyl: ['-v', '--color never', '--border ascii', '--border none', '-o 4099'],
}

describe.each(Object.entries(commands))('%s', (tool, options) => {
  test.skipIf(!hasTool(tool)).each(options)('%s gives back the bytes', async (option) => {
    for (const data of inputs) {
      const text = run(`${tool} ${option}`, data)
      expect((await decode(text)).hex, text.toString().slice(0, 600)).toBe(data.toString('hex'))
    }
  })

  test.skipIf(!hasTool(tool))('a few bytes are read exactly, refused, or read with a warning', async () => {
    for (const option of options) {
      for (const data of [random.bytes(1 + random.below(16)), Buffer.from('ABC')]) {
        const text = run(`${tool} ${option}`, data)
        const read = await decode(text).catch(() => null)
        if (read && !/Check the length|does not confirm/.test(read.notes.join()))
          expect.soft(read.hex, `${option}\n${text}`).toBe(data.toString('hex'))
      }
    }
  })
})

test.skipIf(!hasTool('gdb') || !hasTool('cc'))(
  "gdb's x gives back the bytes in each radix and size",
  async () => {
    const { file, folder } = scratch()
    const data = Buffer.concat([greeting, Buffer.from("'\\\n\0, <>"), random.bytes(24)])
    file('a.c', `unsigned char data[] = {${data.join()}};`)
    execFileSync('cc', ['-c', 'a.c'], { cwd: folder })
    const sizes = Object.entries({ b: 1, h: 2, w: 4, g: 8 })
    const formats = [...'xduot'].flatMap((radix) =>
      sizes.map(([unit, size]) => `${64 / size}${radix}${unit}`),
    )
    const asks = [...formats, '64cb'].flatMap((format) => ['-ex', `x/${format} &data`, '-ex', 'echo ==\\n'])
    const dumps = execFileSync('gdb', ['-nx', '-batch', ...asks, 'a.o'], { cwd: folder, encoding: 'utf8' })
    const texts = dumps.split('==\n').slice(0, -1)
    expect(texts).toHaveLength(21)
    for (const text of texts)
      for (const copy of [
        text,
        text.replaceAll('\t', '    '),
        `(gdb) x/8xb $sp\n${text.replace(/ <data.*?>/g, '')}`,
      ])
        expect((await decode(copy)).hex, copy).toBe(data.toString('hex'))
  },
)

const bytesOf = (row: number) => greeting.toString('hex', 16 * row, 16 * row + 16).match(/../g)!
const wordsOf = (row: number, size: number) =>
  Array.from({ length: 16 / size }, (_, index) =>
    bytesOf(row)
      .slice(index * size, (index + 1) * size)
      .reverse()
      .join(''),
  )
const textOf = (row: number) => greeting.toString('latin1', 16 * row, 16 * row + 16).replace(/[^ -~]/g, '.')
const halves = (row: number, between: string) =>
  [bytesOf(row).slice(0, 8), bytesOf(row).slice(8)].map((half) => half.join(' ')).join(between)
const twoRows = (line: (row: number) => string) => `${line(0)}\n${line(1)}\n`

test.each<[string, (row: number) => string]>([
  ['lldb', (row) => `0x16fdff2${row}8: ${bytesOf(row).join(' ')}  ${textOf(row)}`],
  ['lldb words', (row) => `0x16fdff2${row}8: 0x${wordsOf(row, 4).join(' 0x')}`],
  ['WinDbg db', (row) => `00007ff8\`02f422${row}3  ${halves(row, '-')}  ${textOf(row)}`],
  ['WinDbg dc', (row) => `02f422${row}4  ${wordsOf(row, 4).join(' ')}  ${textOf(row)}`],
  ['WinDbg dw', (row) => `fffff8a0\`0006dd${row}2  ${wordsOf(row, 2).join(' ')}`],
  ['WinDbg dd', (row) => `${row ? '' : '0:000> dd esp\n'}02f422${row}0  ${wordsOf(row, 4).join(' ')}`],
  [
    'WinDbg dq',
    (row) =>
      `fffff8a0\`0006dd${row}8  ${wordsOf(row, 8)
        .map((word) => word.replace(/.{8}/, '$&`'))
        .join(' ')}`,
  ],
  ['U-Boot md.l', (row) => `210000${row}0: ${wordsOf(row, 4).join(' ')}    ${textOf(row)}`],
  ['U-Boot md.w', (row) => `210000${row}0: ${wordsOf(row, 2).join(' ')}    ${textOf(row)}`],
  [
    'big-endian U-Boot',
    (row) => `210000${row}0: ${bytesOf(row).join('').replace(/.{8}/g, '$& ')}   ${textOf(row)}`,
  ],
  ["DOS's debug", (row) => `0B3E:01${row}0  ${halves(row, '-')}   ${textOf(row)}`],
  ['an address that is not round', (row) => `12${row}7 ${bytesOf(row).join(' ')}`],
  ['short decimal offsets', (row) => `${16 * row}: ${bytesOf(row).join(' ')}`],
  ['no offsets', (row) => `${halves(row, ' - ')}   ${textOf(row)}`],
  ['no offsets, and bars', (row) => `${halves(row, '  ')}  |${textOf(row)}|`],
  ['no offsets, and words', (row) => `${wordsOf(row, 4).join(' ')}  ${textOf(row)}`],
])('%s', async (_, line) => {
  expect((await decode(twoRows(line))).hex).toBe(greeting.toString('hex'))
})

test('a column of bytes is an address only if it rises by the length of each row', async () => {
  expect((await decode('00 aa bb cc dd\n04 aa bb cc dd\n08 ee ff')).hex).toBe('aabbccddaabbccddeeff')
  expect((await decode('00 01 02 03\n04 05 06 07\n08 09')).hex).toBe('00010203040506070809')
})

test('words whose order nothing tells are refused, until the user does', async () => {
  const text = twoRows((row) => `02f422${row}0  ${wordsOf(row, 4).join(' ')}`)
  await expect(decode(text)).rejects.toThrow(/32 bits, and nothing in it tells their byte order/)
  await expect(decode('00000000: 04030201 08070605  ........')).rejects.toThrow(/byte order/)
  for (const [byteOrder, due] of [
    ['little', greeting],
    ['big', Buffer.from(greeting).swap32()],
  ] as const) {
    const sink = new MemorySink()
    await decodeText({ source: contentOf(text), byteOrder }, sink, unsupervised)
    expect(sink.bytes()).toEqual(due)
  }
})

test.skipIf(!hasTool('xxd'))('the order is found however late the text column tells it', async () => {
  const data = Buffer.concat([Buffer.alloc(40_000, '\x01\x02\x03\x04'), greeting])
  expect((await decode(run('xxd -e', data))).bytes.equals(data)).toBe(true)
})

test.each([
  ['0000000 150 145 154 154 157\n0000005', /decimal or octal/],
  ['0000000   1   2   3\n0000003', /decimal or characters/],
  ['0000000               1               2\n0000010', /Line 1/],
  ['0000000   H  sp nul\n0000003', /Line 1/],
  ['0x4020 <a>:\t72\t65', /how many bytes/],
  ['0x4020:\t0x48\t0x65\tCannot access memory at address 0x4022', /"Cannot" is not a hex number/],
  ['00007ff8`02f42280  48 65 ?? ??  He??', /could not read the memory/],
  ['fffff8a0`0006dd20  48 65  He\nfffff8a0`0006dd23  48 65  He', /fffff8a00006dd22 is due/],
  ['00000000: 6865 6c6c     6f2c20hello, ', /more than its bytes/],
  ['0000000 6162 6300\n0000003', /is due/],
  [`${'000001 '.repeat(7)}000001\n*\n000002`, /no offset follows/],
  ['41 42 43 44  ABCD\nzz 41 42 43  .ABC', /does not start with a byte/],
  ['0x4020:;0x48;0x65\n0x4022:;0x48;0x65', /^Line/],
  ['"0x4020:","0x48","0x65"\n"0x4022:","0x48","0x65"', /offset/],
  ['ab -12 cd', /minus sign/],
])('%j is refused', async (text, message) => {
  await expect(decode(text)).rejects.toThrow(message)
})

test('records after the end record are kept, and told of', async () => {
  for (const text of [
    ':01000000AA55\n:00000001FF\n:01000100BB43\n:00000001FF',
    'S1040000AA51\nS9030000FC\nS1040001BB3F\nS9030000FC',
  ])
    expect(await decode(text)).toMatchObject({
      hex: 'aabb',
      notes: [expect.stringContaining('after the end')],
    })
})

test('signed bytes are read wherever the sample cuts them', async () => {
  for (const separator of [',', ', ', ';', ' ', '\n'])
    for (let shift = 0; shift < 5; shift++) {
      const numbers = [...Array<number>(shift).fill(1), ...Array<number>(6000).fill(-119)]
      expect((await decode(numbers.join(separator))).bytes.equals(Buffer.from(numbers))).toBe(true)
    }
})

test('base64 whose "+" became spaces is exact or refused, and spaces for line breaks stay harmless', async () => {
  let exact = 0
  for (let round = 0; round < 100; round++) {
    const data = random.bytes(100 + random.below(600))
    const base64 = data.toString('base64')
    const [spaced, wrapped] = [base64, base64.replace(/.{64}/g, '$&\n')].map((one) =>
      one.replaceAll('+', ' '),
    )
    const pem = `-----BEGIN A-----\n${wrapped}\n-----END A-----`
    for (const text of [
      spaced,
      wrapped,
      pem,
      `"${spaced}"`,
      `data:;base64,${spaced}`,
      wrapped.replaceAll('\n', ' '),
    ]) {
      const read = await decode(text).catch(() => null)
      if (read) expect.soft(read.hex, text).toBe(data.toString('hex'))
      if (read && text === spaced) exact++
    }
    for (const between of [' ', '\n    ', ' \n'])
      expect((await decode(base64.replace(/.{64}/g, `$&${between}`))).hex).toBe(data.toString('hex'))
  }
  expect(exact).toBeGreaterThan(88)
})
