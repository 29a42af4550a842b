import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { codecs } from '@core/codecs/registry'
import { seededRandom } from '../../support/random'
import { bytescope, scratch } from '../../support/unit'

const data = seededRandom(4).bytes(100_000)

test('export writes a range raw or in a form, and import reads it back from a pipe', () => {
  const file = scratch().file('a.bin', data)
  expect(bytescope(['export', file, '--range=-16:']).bytes).toEqual(data.subarray(-16))
  const { stdout } = bytescope(['export', file, '--range', '1KiB:', '--as', 'ihex', '--address', '0x8000'])
  const back = bytescope(['import', '-'], { input: stdout })
  expect(back.bytes.equals(data.subarray(1024))).toBe(true)
  expect([back.status, back.stderr]).toEqual([0, 'The first byte has the address 0x8000.\n'])
})

test('the help names every form', () => {
  const words = bytescope(['export', '--help']).stdout.split(/[\s,;]+/)
  expect(words).toEqual(expect.arrayContaining(codecs.map(({ id }) => id)))
})

test('import says when it had to choose, and --from overrides it', () => {
  const guessed = bytescope(['import', '-'], { input: 'deadbeef\n' })
  expect(guessed.bytes.toString('hex')).toBe('deadbeef')
  expect(guessed.stderr).toMatch(/Read as hex, but it could also be base64/)
  expect(bytescope(['import', '-', '--from', 'base64'], { input: 'deadbeef\n' }).bytes).toHaveLength(6)
})

test('import names the flag that a dump of words needs', () => {
  const input = '02f42280  64636261 68676665\n'
  const asked = bytescope(['import', '-'], { input })
  expect(asked).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('--byte-order') })
  expect(bytescope(['import', '-', '--byte-order', 'little'], { input }).stdout).toBe('abcdefgh')
})

test('a fault late in the text writes nothing, to a file or to standard output', () => {
  const files = scratch()
  const text = files.file('a.b64', `${Buffer.concat(Array(9).fill(data)).toString('base64')}\nAB!D`)
  const output = files.file('out', 'kept')
  const toFile = bytescope(['import', text, '-o', output, '--force'])
  expect([toFile.status, toFile.stderr]).toEqual([
    2,
    'bytescope: Line 2, column 3: "!" is not a base64 character.\n',
  ])
  expect(readFileSync(output, 'utf8')).toBe('kept')
  expect(bytescope(['import', text])).toMatchObject({ status: 2, stdout: '' })
})

test('split and join round-trip, replace nothing unasked, and stop at a missing part', () => {
  const files = scratch()
  const split = ['split', files.file('a.bin', data), '--size', '40KB', '-o', files.path('parts')]
  const parts = bytescope(split).stdout.trim().split('\n')
  expect(readdirSync(files.path('parts'))).toEqual(['a.bin.001', 'a.bin.002', 'a.bin.003'])
  expect(bytescope(split)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') })
  expect(bytescope(['join', ...parts.toReversed(), '-o', files.path('whole')]).status).toBe(0)
  expect(readFileSync(files.path('whole')).equals(data)).toBe(true)

  rmSync(parts[1])
  const gapped = bytescope(['join', parts[0], parts[2], '-o', files.path('gapped')])
  expect(gapped).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Part 2 (a.bin.002) is missing'),
  })
  expect(existsSync(files.path('gapped'))).toBe(false)
})
