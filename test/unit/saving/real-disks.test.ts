import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Content } from '@core/bytes/content'
import { closeUnusedFiles } from '@core/files/descriptors'
import { stateOf } from '@core/files/file-state'
import { isWritable, largeFileSize, openFile } from '@core/files/open-file'
import { saveFile } from '@core/files/save-file'
import { unsizedLimit } from '@core/files/unsized-files'
import { noise } from '../../support/save-paths'
import { mountOrSkip, read, replaced, savingScratch, textOf } from '../../support/saving'

const MiB = 2 ** 20

describe.runIf(process.platform === 'linux')('a disk that really is full', () => {
  const cases = {
    'a rewrite': { size: MiB, offset: 5, removed: 0 },
    'a hard-linked file that grows': { size: MiB, offset: 5, removed: 0 },
    'writing into the holes of a sparse file': { size: 2 * largeFileSize, offset: MiB / 2, removed: 3 * MiB },
    'the journal': { size: 2 * largeFileSize, offset: MiB / 2, removed: 3 * MiB },
  }

  test.for(Object.entries(cases))(
    'stops %s, and all is as before',
    async ([name, { size, offset, removed }], { skip }) => {
      const scratch = savingScratch()
      const small = mountOrSkip(skip, scratch.path('small'), ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs'])
      const path = join(name === 'the journal' ? scratch.folder : small, 'file')
      if (name === 'the journal') vi.stubEnv('BYTESCOPE_STATE_DIR', small)
      fs.writeFileSync(path, noise(MiB))
      fs.truncateSync(path, size)
      if (name.includes('hard-linked')) fs.linkSync(path, `${path}-link`)
      const [before, names] = [fs.readFileSync(path), fs.readdirSync(small)]
      const file = await openFile(path)
      const added = noise(3 * MiB, 1)
      const content = file.content.splice([{ offset, length: removed, content: Content.fromBytes(added) }])
      const after = Buffer.concat([before.subarray(0, offset), added, before.subarray(offset + removed)])

      await expect(saveFile(path, content)).rejects.toThrow('the disk is full')
      expect(fs.readFileSync(path).equals(before)).toBe(true)
      expect([fs.readdirSync(small), scratch.stateNames(), (await stateOf(file)).change]).toEqual([
        names,
        [],
        'none',
      ])

      spawnSync('mount', ['-o', 'remount,size=64m', small])
      await saveFile(path, content)
      expect(fs.readFileSync(path).equals(after)).toBe(true)
    },
  )
})

describe.runIf(process.platform === 'linux')('files that are not ordinary', () => {
  test('reads files of /proc and /sys, whatever size they report', async () => {
    for (const path of ['/proc/version', '/sys/devices/system/cpu/online'].filter(fs.existsSync)) {
      const file = await openFile(path)
      expect(await textOf(file.content)).toBe(spawnSync('cat', [path], { encoding: 'latin1' }).stdout)
      expect([file.kind, await isWritable(file)]).toEqual(['generated', false])
    }
    expect(await openFile(savingScratch().file('empty', ''))).toMatchObject({
      kind: 'regular',
      content: { size: 0 },
    })
  })

  test.runIf(fs.existsSync('/proc/self/pagemap'))('stops at the cap, and says so', async () => {
    const { content, notices } = await openFile('/proc/self/pagemap')
    expect([content.size, notices]).toEqual([unsizedLimit, [expect.stringContaining('first 64 MiB')]])
  })

  test('opens a block device read-only, at its true size', async ({ skip }) => {
    const bytes = noise(3 * MiB + 512)
    const attach = spawnSync('losetup', ['--find', '--show', savingScratch().file('image', bytes)], {
      encoding: 'utf8',
    })
    if (attach.status !== 0) skip('loop devices cannot be made here')
    const device = attach.stdout.trim()
    onTestFinished(() => void spawnSync('losetup', ['--detach', device]))
    const file = await openFile(device)
    expect([file.kind, await isWritable(file), (await read(file.content)).equals(bytes)]).toEqual([
      'device',
      false,
      true,
    ])
    await expect(saveFile(device, file.content)).rejects.toThrow('a device')
  })

  test('saves in place on an overlay, as in a container', async ({ skip }) => {
    const scratch = savingScratch()
    const layers = mountOrSkip(skip, scratch.path('layers'), ['-t', 'tmpfs', 'tmpfs'])
    for (const name of ['lower', 'upper', 'work']) fs.mkdirSync(join(layers, name))
    fs.truncateSync(scratch.file('layers/lower/file', 'abc'), largeFileSize)
    const options = `lowerdir=${layers}/lower,upperdir=${layers}/upper,workdir=${layers}/work`
    const path = join(
      mountOrSkip(skip, scratch.path('merged'), ['-t', 'overlay', '-o', options, 'overlay']),
      'file',
    )
    const { content } = await openFile(path)
    const saved = await saveFile(path, replaced(content, 1, 1, 'X'))
    expect([await textOf(saved.content, 3), await textOf(content, 3)]).toEqual(['aXc', 'abc'])
  })

  test('saves a large program while it runs', async () => {
    const path = savingScratch().path('sleep')
    fs.copyFileSync('/bin/sleep', path)
    fs.truncateSync(path, largeFileSize)
    const running = spawn(path, ['60'])
    onTestFinished(() => void running.kill())
    await once(running, 'spawn')
    await saveFile(path, replaced((await openFile(path)).content, largeFileSize - 1, 1, 'X'))
    expect(fs.readFileSync(path).at(-1)).toBe(0x58)
  })

  test('closes a file once the last slice of it is gone', async () => {
    const path = savingScratch().file('held', 'abcdef')
    const isOpen = () =>
      fs
        .readdirSync('/proc/self/fd')
        .some((fd) => fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`) === path)
    const slices = await openFile(path).then(({ content }) => [content.slice({ offset: 1, length: 2 })])
    await closeUnusedFiles()
    expect([isOpen(), await textOf(slices[0])]).toEqual([true, 'bc'])
    slices.pop()
    await expect.poll(() => closeUnusedFiles().then(isOpen)).toBe(false)
  })
})
