import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { listFiles } from '../../../src/main/documents/opening/folders'
import { IncomingData } from '../../../src/main/documents/opening/incoming-data'
import { makeScratch } from '../../support/scratch'

const scratch = makeScratch()
afterAll(scratch.remove)

test('a folder’s list holds the nearest files, skips loops and broken links, and stops at its limit', async () => {
  mkdirSync(scratch.path('a/b'), { recursive: true })
  for (const name of ['top', 'a/middle', 'a/b/deep']) scratch.file(name, name)
  symlinkSync(scratch.folder, scratch.path('a/loop'), 'junction')
  symlinkSync(scratch.path('nowhere'), scratch.path('a/broken'), 'junction')
  const list = async (limit?: number) => {
    const { files, cutShort } = await listFiles([scratch.folder], limit)
    return [cutShort, ...files.map(({ path, size }) => `${basename(path)} ${size}`)]
  }
  expect(await list()).toEqual([false, 'top 3', 'middle 8', 'deep 8'])
  expect(await list(2)).toEqual([true, 'top 3'])
  await expect(listFiles([scratch.path('nowhere')])).rejects.toThrow('there is no such file or folder')
})

test.runIf(process.platform === 'linux')('a name that is not UTF-8 is not left out of the list', async () => {
  mkdirSync(scratch.path('odd'))
  writeFileSync(Buffer.concat([Buffer.from(scratch.path('odd/caf')), Buffer.of(0xe9)]), '')
  expect((await listFiles([scratch.path('odd')])).files).toMatchObject([
    { path: scratch.path('odd/caf\ufffd') },
  ])
})

test('data of no bytes is complete at once', async () => {
  expect((await new IncomingData(0, new AbortController().signal).content).size).toBe(0)
})

test('more data than announced is refused', async () => {
  const data = new IncomingData(3, new AbortController().signal)
  void data.add(new Uint8Array(4)).catch(() => undefined)
  await expect(data.content).rejects.toThrow('More data came than was announced.')
})

test('cancelling ends a transfer that is half done', async () => {
  const controller = new AbortController()
  const data = new IncomingData(8, controller.signal)
  await data.add(new Uint8Array(4))
  controller.abort()
  await expect(data.content).rejects.toThrow('Cancelled.')
})
