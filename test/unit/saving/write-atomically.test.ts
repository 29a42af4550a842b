import { execFileSync, spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { copyTo } from '@core/files/copy'
import { writeFully } from '@core/files/disk'
import { stateOf } from '@core/files/file-state'
import { isWritable, openFile } from '@core/files/open-file'
import { saveFile } from '@core/files/save-file'
import { writeAtomically } from '@core/files/write-atomically'
import { systemError } from '../../support/disk-faults'
import { intercept, mountOrSkip, replaced, savingScratch, textOf } from '../../support/saving'
import { hasTool } from '../../support/unit'

const put = (path: string, text: string, replace = true) =>
  writeAtomically(path, (fd) => writeFully(fd, Buffer.from(text)), { replace })
const save = (path: string, text: string) => saveFile(path, Content.fromBytes(Buffer.from(text)))
const text = (path: string) => fs.readFileSync(path, 'latin1')
const isRoot = process.getuid?.() === 0
const nobody = 65534

/** Permissions do not bind root, and `access` goes by the real id, so this takes a process of its own. */
function exportAsUser(scratch: ReturnType<typeof savingScratch>, source: string, target: string) {
  const script = `const cli = require(${JSON.stringify(resolve('out/main/cli.cjs'))})
    const run = (...args) => cli.runCommandLine(['export', ...args])
    ;(async () => {
      // Loads all the code while it is still readable.
      await run(process.argv[1], '-o', process.argv[3], '--force')
      if (process.getuid() === 0) { process.setgroups([]); process.setgid(${nobody}); process.setuid(${nobody}) }
      process.env.BYTESCOPE_STATE_DIR = process.argv[4]
      await run(process.argv[1], '-o', process.argv[2], '--force')
    })()`
  const warmUp = scratch.file('warm-up', '')
  fs.rmSync(`${warmUp}-link`, { force: true })
  fs.linkSync(warmUp, `${warmUp}-link`)
  fs.chmodSync(scratch.folder, 0o777)
  return spawnSync(process.execPath, ['-e', script, source, target, warmUp, scratch.path('state')], {
    encoding: 'utf8',
  })
}

describe.skipIf(process.platform === 'win32').each([
  ['writeAtomically', put],
  ['saveFile', save],
])('%s', (_name, write) => {
  test('keeps the mode and the owner, and makes no new file executable', async () => {
    const scratch = savingScratch()
    const path = scratch.file('tool', 'old')
    if (isRoot) fs.chownSync(path, 1234, 5678)
    fs.chmodSync(path, 0o4775)
    const { mode, uid, gid } = fs.statSync(path)
    await write(path, 'new')
    expect(fs.statSync(path)).toMatchObject({ mode, uid, gid, size: 3 })
    await write(scratch.path('fresh'), 'new')
    expect(fs.statSync(scratch.path('fresh')).mode).toBe(fs.statSync(scratch.file('plain', '')).mode)
  })

  test('writes through symbolic links, also to a target that is not there yet', async () => {
    const scratch = savingScratch()
    fs.mkdirSync(scratch.path('deep/er'), { recursive: true })
    fs.symlinkSync('deep/er', scratch.path('short'))
    fs.symlinkSync('../target', scratch.path('deep/er/second'))
    fs.symlinkSync('short/second', scratch.path('first'))
    for (const bytes of ['made', 'replaced']) {
      await write(scratch.path('first'), bytes)
      expect(text(scratch.path('deep/target'))).toBe(bytes)
      expect(fs.readlinkSync(scratch.path('first'))).toBe('short/second')
    }
    fs.symlinkSync('loop', scratch.path('loop'))
    await expect(write(scratch.path('loop'), 'x')).rejects.toThrow('form a loop')
  })

  test('keeps hard links, at any new size', async () => {
    const scratch = savingScratch()
    fs.linkSync(scratch.file('a', 'first'), scratch.path('b'))
    for (const bytes of ['much longer', '', 'x']) {
      await write(scratch.path('a'), bytes)
      expect(text(scratch.path('b'))).toBe(bytes)
    }
    expect([scratch.names(), scratch.stateNames()]).toEqual([['a', 'b'], []])
  })

  test('writes in place where a rename is refused, as on Windows for an open file', async () => {
    const scratch = savingScratch()
    const path = scratch.file('a', 'old bytes')
    const { content } = await openFile(path)
    intercept((call, _index, { args }) => {
      if (call === 'rename' && args[1] === path) throw systemError('EPERM')
    })
    await write(path, 'new')
    expect([text(path), await textOf(content), scratch.names()]).toEqual(['new', 'old bytes', ['a']])
  })

  test('writes to a file that is a mount point', async ({ skip }) => {
    const scratch = savingScratch()
    const path = mountOrSkip(skip, scratch.file('mounted', ''), ['--bind', scratch.file('real', 'old')])
    await write(path, 'newer')
    expect(text(scratch.path('real'))).toBe('newer')
  })

  test('takes the longest name, and names what is wrong with a path', async () => {
    const scratch = savingScratch()
    await write(scratch.path('n'.repeat(255)), 'x')
    await expect(write(scratch.folder, 'x')).rejects.toThrow('it is a folder')
    await expect(write(`${scratch.path('none')}/`, 'x')).rejects.toThrow('names a folder')
    await expect(write(scratch.path('none/file'), 'x')).rejects.toThrow('no such file or folder')
    expect(scratch.names()).toEqual(['n'.repeat(255)])
  })
})

test('never replaces a file unasked, even one that appears meanwhile', async () => {
  const scratch = savingScratch()
  await expect(put(scratch.file('a', 'old'), 'new', false)).rejects.toThrow('already exists')
  const late = writeAtomically(scratch.path('b'), async () => scratch.file('b', 'theirs'), { replace: false })
  await expect(late).rejects.toThrow('already exists')
  expect(scratch.names().map((name) => text(scratch.path(name)))).toEqual(['old', 'theirs'])
})

describe.skipIf(process.platform === 'win32')('on POSIX', () => {
  test('writes into a device or a pipe, and does not replace it', async () => {
    const scratch = savingScratch()
    execFileSync('mkfifo', [scratch.path('pipe')])
    const [, piped] = await Promise.all([
      put(scratch.path('pipe'), 'through', false),
      readFile(scratch.path('pipe'), 'utf8'),
    ])
    expect([piped, fs.statSync(scratch.path('pipe')).isFIFO()]).toEqual(['through', true])
    await expect(save(scratch.path('pipe'), 'x')).rejects.toThrow('not a file')
    // Root gets a copy of the device, which a fault here could replace without harm.
    const isCopied = spawnSync('cp', ['-R', '/dev/null', scratch.path('null')]).status === 0
    const device = isRoot && isCopied ? scratch.path('null') : '/dev/null'
    await put(device, 'gone', false)
    expect(fs.statSync(device).isCharacterDevice()).toBe(true)
  })

  test.each(['itself', 'symlink', 'link'] as const)(
    'exports a range onto its own source, as %s',
    async (by) => {
      const scratch = savingScratch()
      const file = await openFile(scratch.file('a', '0123456789'))
      if (by !== 'itself') fs[`${by}Sync`](file.path, scratch.path('b'))
      const part = file.content.slice({ offset: 3, length: 4 })
      await writeAtomically(scratch.path(by === 'itself' ? 'a' : 'b'), (fd) => copyTo(part, fd), {
        replace: true,
      })
      expect([text(file.path), await textOf(file.content)]).toEqual(['3456', '0123456789'])
      expect((await stateOf(file)).change).toBe('overwritten')
    },
  )

  test('saves a writable file in an unwritable folder, and refuses a read-only one in a writable folder', async () => {
    const scratch = savingScratch()
    const source = scratch.file('source', 'new bytes')
    fs.mkdirSync(scratch.path('shut'))
    const [open, locked] = [scratch.file('shut/open', 'old'), scratch.file('locked', 'old')]
    fs.chmodSync(open, 0o666)
    fs.chmodSync(locked, 0o444)
    fs.chmodSync(scratch.path('shut'), 0o555)
    onTestFinished(() => fs.chmodSync(scratch.path('shut'), 0o755))
    expect(exportAsUser(scratch, source, open)).toMatchObject({ status: 0, stderr: '' })
    expect(exportAsUser(scratch, source, locked).stderr).toContain('permission is denied')
    expect([text(open), text(locked)]).toEqual(['new bytes', 'old'])
    expect(await isWritable(await openFile(locked))).toBe(false)
  })

  test.runIf(isRoot)("keeps the owner of another user's file", () => {
    const scratch = savingScratch()
    const theirs = scratch.file('theirs', 'old')
    fs.chmodSync(theirs, 0o666)
    expect(exportAsUser(scratch, scratch.file('source', 'new bytes'), theirs).status).toBe(0)
    expect([text(theirs), fs.statSync(theirs).uid]).toEqual(['new bytes', 0])
  })

  test('keeps a sparse file sparse through a rewrite', async () => {
    const path = savingScratch().file('sparse', 'abc')
    fs.truncateSync(path, 2 ** 25)
    const saved = await saveFile(path, replaced((await openFile(path)).content, 1, 0, '+'))
    expect([saved.content.size, await textOf(saved.content, 5)]).toEqual([2 ** 25 + 1, 'a+bc\0'])
    expect(fs.statSync(path).blocks * 512).toBeLessThan(2 ** 20)
  })

  test.runIf(spawnSync('strace', ['true']).status === 0 && hasTool('strace'))(
    'flushes before each step that relies on it, as strace sees',
    () => {
      const scratch = savingScratch()
      const steps = (target: string) => {
        const traced = [
          '-f',
          '-y',
          '-e',
          'trace=/^(fsync|rename.*|unlink.*|pwrite.*)$',
          process.execPath,
          resolve('bin/bytescope.js'),
        ]
        const { stderr } = spawnSync(
          'strace',
          [...traced, 'export', scratch.file('source', 'new'), '-o', target, '--force'],
          { encoding: 'utf8' },
        )
        const kinds = {
          '.tmp': 'temporary',
          '.part': 'journal',
          '.journal': 'journal',
          '/state>': 'state folder',
          [`${target}>`]: 'file',
          [`${scratch.folder}>`]: 'folder',
        }
        return [...stderr.matchAll(/(fsync|rename|unlink|pwrite)\w*\((?:AT_FDCWD\S* )?(.*)/g)]
          .flatMap(([, call, rest]) =>
            Object.keys(kinds)
              .filter((mark) => rest.includes(mark))
              .slice(0, 1)
              .map((mark) => `${call} ${kinds[mark]}`),
          )
          .filter((step, index, all) => step !== all[index - 1] && step !== 'unlink temporary')
      }
      expect(steps(scratch.file('plain', 'old'))).toEqual([
        'fsync temporary',
        'rename temporary',
        'fsync folder',
      ])
      fs.linkSync(scratch.path('plain'), scratch.path('linked'))
      fs.writeFileSync(scratch.path('linked'), 'old')
      expect(steps(scratch.path('linked'))).toEqual([
        'fsync journal',
        'rename journal',
        'fsync state folder',
        'pwrite file',
        'fsync file',
        'unlink journal',
      ])
    },
  )
})
