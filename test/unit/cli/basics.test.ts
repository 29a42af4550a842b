import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { bytescope, scratch } from '../../support/unit'

const png = readFileSync('samples/sample.png')

it('identifies by content, goes on past a missing file, and exits with 2', () => {
  const misnamed = scratch().file('notes.txt', png)
  const { status, stdout, stderr } = bytescope([
    'identify',
    '--json',
    'nonesuch',
    misnamed,
    'samples/sample.stl',
  ])
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    {
      file: misnamed,
      size: png.length,
      format: { name: 'PNG image', mime: 'image/png', extension: 'png', encoding: null },
    },
    { format: { mime: 'model/stl' } },
  ])
  expect([status, stderr]).toEqual([2, 'bytescope: Cannot open nonesuch: there is no such file or folder.\n'])
})

it('nests the fields in JSON, and they tile the file', () => {
  const { status, stdout } = bytescope(['inspect', '-', '--json', '--fields'], { input: png })
  const { summary, problems, fields } = JSON.parse(stdout)
  expect([status, summary.width, problems]).toEqual([0, png.readUInt32BE(16), []])
  expect(fields[1].children.find(({ name }) => name === 'width')).toMatchObject({ offset: 16, length: 4 })
  expect(fields.reduce((end, { offset, length }) => (offset === end ? end + length : NaN), 0)).toBe(
    png.length,
  )
})

it('lists the problems of a truncated PNG, and exits with 1', () => {
  const { status, stdout } = bytescope(['inspect', '-'], { input: png.subarray(0, 1000) })
  expect(status).toBe(1)
  expect(stdout).toMatch(/error at 0x/)
})

it('exports a range, and replaces a file only with --force', () => {
  const out = scratch().file('out', 'precious')
  const args = ['export', 'samples/sample.png', '--range=-16:', '-o', out]
  expect(bytescope(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') })
  expect(readFileSync(out, 'utf8')).toBe('precious')
  expect(bytescope([...args, '--force']).status).toBe(0)
  expect(readFileSync(out)).toEqual(png.subarray(-16))
})

it.skipIf(process.platform === 'win32')('names a folder and a FIFO as the cause, without hanging', () => {
  const { folder, path } = scratch()
  execFileSync('mkfifo', [path('pipe')])
  expect(bytescope(['inspect', folder])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('folder'),
  })
  expect(bytescope(['inspect', path('pipe')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('FIFO'),
  })
})

it.skipIf(process.platform === 'win32')("reads a shell's process substitution", () => {
  const script = '"$0" bin/bytescope.js export <(printf abc) --range 1:'
  expect(execFileSync('bash', ['-c', script, process.execPath], { encoding: 'utf8' })).toBe('bc')
})

it('gives one line and status 2 for a wrong option', () => {
  expect(bytescope(['inspect', '--nonesuch', 'a'])).toMatchObject({
    status: 2,
    stderr: "bytescope: unknown option '--nonesuch'\n",
  })
})
