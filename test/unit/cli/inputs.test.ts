import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { Readable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { openFile } from '@core/files/open-file'
import { Pipe } from '../../../src/cli/pipe'
import { seededRandom } from '../../support/random'
import { bytescope, bytesOf, scratch } from '../../support/unit'

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')

/** No file may pass 20 MiB, so a command that copies an endless pipe fails, and fills no disk. */
function shell(script: string, cwd = scratch().folder) {
  const prelude = 'ulimit -f 20480; bytescope() { "$NODE" "$BIN" "$@"; }'
  const env = { ...process.env, NODE: process.execPath, BIN: resolve('bin/bytescope.js') }
  return spawnSync('bash', ['-c', `${prelude}; ${script}`], { cwd, env, encoding: 'utf8', timeout: 50_000 })
}

test('every range of a pipe is that of Buffer.subarray, and little is read past it', async () => {
  const bytes = Buffer.from('abcdefghijk')
  const bounds = [undefined, -(2 ** 30), -12, -11, -7, -3, -1, 0, 1, 3, 4, 11, 12]
  for (const start of bounds) {
    for (const end of bounds) {
      let taken = 0
      async function* inThrees() {
        while (taken < bytes.length) yield bytes.subarray(taken, (taken += 3))
      }
      const expected = bytes.subarray(start, end)
      const { source, offset } = await new Pipe('it', inThrees, { start, end }).hold()
      expect(bytesOf(source).toString(), `${start}:${end}`).toBe(expected.toString())
      if (expected.length > 0) expect(offset).toBe(expected.byteOffset - bytes.byteOffset)
      if (start >= 0 && end >= 0) expect(taken).toBeLessThan(end + 3)
    }
  }
})

test('a cancel ends the wait for a silent pipe', async () => {
  const controller = new AbortController()
  const held = new Pipe('it', () => new Readable({ read: () => controller.abort() })).hold(controller.signal)
  await expect(held).rejects.toThrow('Cancelled.')
})

test('find gives the same lines for a pipe as for a file, across its windows', () => {
  const input = Buffer.alloc(17 * 2 ** 20, seededRandom(1).bytes(4099))
  // With a match at every byte around them, no seam can lose or double one unseen.
  for (const seam of [8, 16]) input.fill('a', seam * 2 ** 20 - 140_000, seam * 2 ** 20 + 9)
  const args = ['--text', 'aaaaa', '--range=5:-3']
  const piped = bytescope(['find', '-', ...args], { input })
  expect(piped.stdout.split('\n').length - 1).toBe(2 * (140_009 - 4))
  expect(sha256(piped.bytes)).toBe(sha256(bytescope(['find', scratch().file('a', input), ...args]).bytes))
})

describe.skipIf(process.platform === 'win32')('an endless pipe', () => {
  test.each([
    ['cat /dev/zero | bytescope export - --range 0:16', '\0'.repeat(16)],
    ['yes | bytescope export - --range 30MiB:31457282 --as hex', '790a'],
    ['yes | bytescope export - | head -c 4', 'y\ny\n'],
    ['yes | bytescope find - --hex 0a | head -n 1', '0x1 0A  .\n'],
    ['bytescope strings <(yes word) --range 5:10 --encoding ascii', '0x5 word\n'],
    ['yes | bytescope split - --range :4 --size 2 -o . >/dev/null; cat stdin.002', 'y\n'],
    ['bytescope hash - --range :30MiB </dev/zero', `${sha256(Buffer.alloc(30 * 2 ** 20))}  -\n`],
    // The writer stays silent, and ends only once the command has.
    ['mkfifo end; bytescope export <(printf abc; cat end) --range :2; : >end', 'ab'],
  ])('%s', (script, stdout) => expect(shell(script)).toMatchObject({ status: 0, stdout, stderr: '' }))

  test('is refused at the limit where it must be kept', () =>
    expect(shell('yes | BYTESCOPE_PIPE_LIMIT=1MiB bytescope inspect -')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/standard input.*limit of 1 MiB.*BYTESCOPE_PIPE_LIMIT/),
    }))
})

describe.skipIf(process.platform !== 'linux')('on Linux', () => {
  test('a redirected file is read where it lies, from where an earlier command left it', () => {
    const { folder, file } = scratch()
    const bytes = readFileSync(file('a', seededRandom(2).bytes(100_000)))
    const script = '{ head -c 7 >/dev/null; BYTESCOPE_PIPE_LIMIT=1 bytescope export - --as hex; } <a'
    expect(shell(script, folder).stdout).toBe(bytes.toString('hex', 7))
  })

  test('standard input is not taken for empty when it is a folder, or named twice', () => {
    expect(shell('bytescope hash - <.').stderr).toContain('it is a folder')
    expect(shell('echo a | bytescope diff - /dev/stdin').stderr).toContain('standard input twice')
  })

  test('names that are not UTF-8 are read, and kept apart', () => {
    const names = String.raw`$'é\xe9' $'é\xe8' $'é\xef\xbf\xbd' $'\xed\xa0\x80'`
    const { stdout } = shell(`for name in ${names}; do printf $((++n)) >$name; done; bytescope hash ${names}`)
    expect(stdout.match(/^\w+/gm)).toEqual(['1', '2', '3', '4'].map(sha256))
  })

  test('such a name is refused as OUT, and named as the cause where it cannot be opened', async () => {
    const { folder, path } = scratch()
    const { stderr } = shell(String.raw`printf a >$'a\xe9'; bytescope export a* -o $'b\xe9'`, folder)
    expect(stderr).toMatch(/--output.*not UTF-8/)
    expect(readdirSync(folder)).toEqual(['a\ufffd'])
    await expect(openFile(path('a\ufffd'))).rejects.toThrow('not UTF-8')
  })
})
