import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { MiB, noise } from '../../support/analysis'
import { abcDigests } from '../../support/digests'
import { bytescope, hasTool, scratch } from '../../support/unit'

const input = Buffer.from('\x89PNG png\0\x02\x01aaa\x1b', 'latin1')

describe('find', () => {
  test.each([
    [['--hex', '61 6?'], '0xB 61 61  aa\n0xC 61 61  aa\n'],
    [['--text', 'PNG', '-i', '--range', '2:'], '0x5 70 6E 67  png\n'],
    [['--regex', 'a\\x1b$'], '0xD 61 1B  a.\n'],
    [['--number', '513', '--type', 'uint16', '--byte-order', 'big'], '0x9 02 01  ..\n'],
    [['--text', 'a', '--count'], '3\n'],
  ])('%j', (args, stdout) => {
    expect(bytescope(['find', '-', ...args], { input })).toMatchObject({ status: 0, stdout, stderr: '' })
  })

  test('no match is status 1, and a bad request is status 2 with one line', () => {
    expect(bytescope(['find', '-', '--hex', '70 4E', '-i'], { input })).toMatchObject({
      status: 1,
      stdout: '',
    })
    for (const args of [
      ['--hex', 'xyz'],
      ['--hex', '00', '--text', 'a'],
    ]) {
      expect(bytescope(['find', '-', ...args], { input })).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/^bytescope: .*(hex digit|exactly one).*\n$/),
      })
    }
  })

  test('ends quietly when its reader has seen enough', async () => {
    const file = scratch().file('zeros', Buffer.alloc(16 * MiB))
    const child = spawn(process.execPath, ['bin/bytescope.js', 'find', file, '--hex', '00'])
    child.stdout.once('data', () => child.stdout.destroy())
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')])
    expect([status, stderr]).toEqual([0, []])
  })
})

describe('hash', () => {
  test.skipIf(!hasTool('sha256sum'))('prints as sha256sum does, odd names included', () => {
    const folder = scratch()
    const files = [folder.file('a b', noise(5 * MiB)), folder.file('new\nline\\', '')]
    expect(bytescope(['hash', ...files]).stdout).toBe(spawnSync('sha256sum', files).stdout.toString())
  })

  test('takes algorithms and a range', () => {
    const run = (name: string) =>
      bytescope(['hash', '-', '--algorithm', name, '--range=-3:'], { input: 'xabc' })
    expect(run('BLAKE3').stdout).toBe(`${abcDigests.blake3}  -\n`)
    expect(run('sha-1,sha3-256').stdout).toBe(
      `SHA1 (-) = ${abcDigests.sha1}\nSHA3-256 (-) = ${abcDigests['sha3-256']}\n`,
    )
    expect(run('md6')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"md6" is not a known algorithm'),
    })
  })
})

test('strings takes a minimum, encodings and a filter', () => {
  const text = Buffer.concat([
    Buffer.from('abc\0longer\0\0'),
    Buffer.from('wide\0', 'utf16le'),
    Buffer.from('last'),
  ])
  const run = (...args: string[]) => bytescope(['strings', '-', ...args], { input: text })
  expect(run().stdout).toBe('0x4 longer\n0xC wide\n0x16 last\n')
  expect(run('--min', '3', '--encoding', 'ascii', '--filter', 'A').stdout).toBe('0x0 abc\n0x16 last\n')
  expect(run('--min', 'many').status).toBe(2)
})

test('diff prints lines or JSON, and its status says whether the files differ', () => {
  const file = scratch().file('a', '0123456789abcdef')
  const run = (other: string, ...args: string[]) => bytescope(['diff', file, '-', ...args], { input: other })
  const grown = '012345678XYZ9abcdef'
  expect(run(grown)).toMatchObject({ status: 1, stdout: 'insert A 0x9 (0 bytes) B 0x9 (3 bytes)\n' })
  expect(JSON.parse(run(grown, '--json').stdout)).toEqual({
    differences: [{ kind: 'insert', a: { offset: 9, length: 0 }, b: { offset: 9, length: 3 } }],
  })
  expect(run('0123456789abcdef', '--json')).toMatchObject({ status: 0, stdout: '{"differences":[]}\n' })
})
