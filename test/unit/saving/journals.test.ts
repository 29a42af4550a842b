import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { disk } from '@core/files/disk'
import { largeFileSize, openFile } from '@core/files/open-file'
import { saveFile } from '@core/files/save-file'
import { StoredJson } from '@core/files/stored-json'
import { systemError } from '../../support/disk-faults'
import { giveAllFilesInode, intercept, replaced, savingScratch, textOf } from '../../support/saving'
import { bytescope } from '../../support/unit'

const head = (path: string) => fs.readFileSync(path).toString('latin1', 0, 6)
const overwrite = (path: string, text: string) => fs.writeFileSync(path, text, { flag: 'r+' })

/** Leaves what a process would that died while changing "abcdef" into "ABCDef" in place. */
async function interruptedSave() {
  const scratch = savingScratch()
  const path = scratch.file('a', 'abcdef')
  fs.truncateSync(path, largeFileSize)
  const { content, stamp } = await openFile(path)
  let failing = false
  const stop = intercept((call, _index, { args, doHalf }) => {
    if (call === 'write' && String(args[1]) === 'ABCD' && args[2] === 0) failing = doHalf() === undefined
    if (failing && call !== 'rename') throw systemError('EIO')
  })
  await expect(saveFile(path, replaced(content, 0, 4, 'ABCD'))).rejects.toThrow('may be half written')
  stop()
  expect(head(path)).toBe('ABcdef')
  return { scratch, path, content, stamp, journal: join(scratch.state, scratch.stateNames()[0]) }
}

const exportedHead = (path: string) => bytescope(['export', path, '--range', ':6'])

test('the command line rolls a half-written file back, through any link, with its old time', async () => {
  const { scratch, path, stamp } = await interruptedSave()
  fs.linkSync(path, scratch.path('other name'))
  expect(exportedHead(scratch.path('other name'))).toMatchObject({
    stdout: 'abcdef',
    stderr: expect.stringContaining('rolled back'),
  })
  expect([head(path), scratch.stateNames()]).toEqual(['abcdef', []])
  expect(Number(fs.statSync(path, { bigint: true }).mtimeNs / 1000n)).toBe(stamp.modified)
})

test('a save that had written everything is completed', async () => {
  const { scratch, path } = await interruptedSave()
  overwrite(path, 'ABCD')
  expect(exportedHead(path)).toMatchObject({ stdout: 'ABCDef', stderr: expect.stringContaining('completed') })
  expect(scratch.stateNames()).toEqual([])
})

test('the next save settles it first, so that other edits do not build on half of it', async () => {
  const { scratch, path, content } = await interruptedSave()
  await saveFile(path, replaced(content, 5, 1, '!'))
  expect([head(path), await textOf(content, 6), scratch.stateNames()]).toEqual(['abcde!', 'abcdef', []])
})

describe('a journal and another file', () => {
  /** Leaves what a process would that died half way through appending 2,048 zeros to a file. */
  async function interruptedGrowth() {
    const scratch = savingScratch()
    const path = scratch.file('a', 'abcdef')
    fs.truncateSync(path, largeFileSize)
    const { content } = await openFile(path)
    let failing = false
    const stop = intercept((call, _index, { args, doHalf }) => {
      if (call === 'write' && args[2] === largeFileSize) failing = doHalf() === undefined
      if (failing && call !== 'rename') throw systemError('EIO')
    })
    await expect(saveFile(path, replaced(content, largeFileSize, 0, '\0'.repeat(2048)))).rejects.toThrow(
      'half written',
    )
    stop()
    const lookalike = (start: string) => {
      fs.truncateSync(scratch.file('other', start), largeFileSize + 1024)
      return scratch.path('other')
    }
    return { scratch, path, lookalike }
  }
  const surplus = (path: string) => fs.statSync(path).size - largeFileSize

  test('one that has taken its name is left alone, and its own is made whole under a new name', async () => {
    const { scratch, path, lookalike } = await interruptedGrowth()
    fs.renameSync(path, scratch.path('moved'))
    fs.renameSync(lookalike('abcdef'), path)
    expect([(await openFile(path)).notices, surplus(path)]).toEqual([
      [expect.stringContaining('another file')],
      1024,
    ])
    expect((await openFile(path)).notices).toEqual([])
    expect((await openFile(scratch.path('moved'))).notices).toEqual([expect.stringContaining('rolled back')])
    expect([surplus(scratch.path('moved')), scratch.stateNames()]).toEqual([0, []])
  })

  test('one that was copied into its inode is left alone', async () => {
    const { path, lookalike } = await interruptedGrowth()
    fs.copyFileSync(lookalike('theirs'), path)
    expect([(await openFile(path)).notices, surplus(path)]).toEqual([
      [expect.stringContaining('no longer fits')],
      1024,
    ])
  })

  test.each([0n, 7n])('one that also has inode %i is left alone, under any name', async (inode) => {
    giveAllFilesInode(inode)
    const { path, lookalike } = await interruptedGrowth()
    const other = lookalike('abcdef')
    fs.utimesSync(other, 5, 5)
    expect([(await openFile(other)).notices, surplus(other)]).toEqual([[], 1024])
    expect([(await openFile(path)).notices, surplus(path)]).toEqual([
      [expect.stringContaining('rolled back')],
      0,
    ])

    const next = await interruptedGrowth()
    fs.renameSync(next.lookalike('theirs'), next.path)
    expect([(await openFile(next.path)).notices, surplus(next.path)]).toEqual([
      [expect.stringContaining('no longer fits')],
      1024,
    ])
  })

  test('its own is still found on a FAT drive, whose inode numbers change with each mount', async () => {
    giveAllFilesInode(7n)
    const { path } = await interruptedGrowth()
    giveAllFilesInode(8n)
    const drive = vi.spyOn(disk, 'statfs').mockResolvedValue({ ...fs.statfsSync(path), type: 0x4d44 })
    onTestFinished(() => drive.mockRestore())
    expect([(await openFile(path)).notices, surplus(path)]).toEqual([
      [expect.stringContaining('rolled back')],
      0,
    ])
  })
})

const spoilers: Record<string, (journal: string, path: string) => void> = {
  'no longer fits': (_journal, path) => overwrite(path, 'them'),
  'is damaged': (journal) =>
    fs.writeFileSync(journal, fs.readFileSync(journal, 'latin1').replace('abcdABCD', 'abcDABCD'), 'latin1'),
  'is damaged.': (journal) => fs.truncateSync(journal, 40),
  'comes from a newer Bytescope': (journal) => fs.writeFileSync(journal, '{"version":2}\n'),
}

test.each(Object.keys(spoilers))(
  'a journal that %s is set aside, and the file is left alone',
  async (fault) => {
    const { scratch, path, journal } = await interruptedSave()
    spoilers[fault](journal, path)
    const [bytes, kept] = [head(path), fs.readFileSync(journal)]
    expect((await openFile(path)).notices).toEqual([expect.stringContaining(`Its journal ${fault}`)])
    expect([head(path), scratch.stateNames()]).toEqual([bytes, [expect.stringContaining('.set-aside-')]])
    expect(fs.readFileSync(join(scratch.state, scratch.stateNames()[0]))).toEqual(kept)
    expect((await openFile(path)).notices).toEqual([])
  },
)

test.runIf(process.platform === 'linux')(
  'the journal of a process that still runs is waited for',
  async () => {
    const { path, journal } = await interruptedSave()
    const saver = spawn('sleep', ['60'])
    onTestFinished(() => void saver.kill())
    await once(saver, 'spawn')
    const birth =
      fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8) +
      fs.readFileSync(`/proc/${saver.pid}/stat`, 'latin1').split(' ')[21]
    fs.renameSync(journal, journal.replace('0-none', `${saver.pid}-${birth}`))
    let now = Date.now()
    const hurriedClock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 500))
    await expect(openFile(path)).rejects.toThrow('being saved by another Bytescope')
    hurriedClock.mockRestore()
    expect(head(path)).toBe('ABcdef')
    const opening = openFile(path)
    saver.kill()
    expect(await textOf((await opening).content, 6)).toBe('abcdef')
  },
)

test.each([
  ['{"version":1,"da', 'is damaged'],
  ['{"version":1,"data":"text"}', 'is damaged'],
  ['null', 'is damaged'],
  ['{"version":2,"data":5}', 'comes from a newer Bytescope'],
])('settings of %s are set aside, never deleted', async (text, fault) => {
  const scratch = savingScratch()
  const warnings: string[] = []
  const store = new StoredJson(
    scratch.file('s.json', text),
    { version: 1, schema: v.number(), initial: () => 0 },
    (warning) => warnings.push(warning),
  )
  await store.update((count) => count + 1)
  expect(warnings).toEqual([expect.stringContaining(`s.json ${fault}`)])
  expect(scratch.names().map((name) => fs.readFileSync(scratch.path(name), 'utf8'))).toEqual([
    '{"version":1,"data":1}',
    text,
  ])
})

test('settings that an editor saved with a byte-order mark are read', async () => {
  const path = savingScratch().file('s.json', '\uFEFF{ "version": 1, "data": 5 }\r\n')
  const store = new StoredJson(path, { version: 1, schema: v.number(), initial: () => 0 }, expect.fail)
  expect(await store.read()).toBe(5)
})
