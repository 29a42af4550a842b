import { spawn, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { attributeSupport } from '@core/files/attributes'
import { copyTo } from '@core/files/copy'
import { disk } from '@core/files/disk'
import { sampleRanges } from '@core/files/file-samples'
import { stateOf } from '@core/files/file-state'
import { isFileAt, openFile } from '@core/files/open-file'
import { saveFile } from '@core/files/save-file'
import { writeAtomically } from '@core/files/write-atomically'
import { openParts } from '@core/parts/join'
import { noise } from '../../support/save-paths'
import {
  giveAllFilesInode,
  heardNotices,
  intercept,
  read,
  replaced,
  savingScratch,
  textOf,
} from '../../support/saving'
import { bytescope, bytesOf, hasTool } from '../../support/unit'

const MiB = 2 ** 20
const text = (path: string) => fs.readFileSync(path, 'latin1')

function patch(path: string, bytes: string, position: number) {
  const fd = fs.openSync(path, 'r+')
  fs.writeSync(fd, bytes, position)
  fs.closeSync(fd)
}

describe('a file that is appended to', () => {
  test.each([6, MiB])(
    'keeps the %i bytes that were opened, and gives the rest to the next open',
    async (size) => {
      const file = await openFile(savingScratch().file('a', noise(size)))
      for (const more of ['one', 'two']) {
        fs.appendFileSync(file.path, more)
        expect([bytesOf(file.content).equals(noise(size)), (await stateOf(file)).change]).toEqual([
          true,
          'grown',
        ])
        expect((await read((await openFile(file.path)).content)).equals(fs.readFileSync(file.path))).toBe(
          true,
        )
      }
      const grown = await openFile(file.path)
      await saveFile(file.path, replaced(grown.content, 0, 3, 'new'))
      expect([bytesOf(file.content).equals(noise(size)), (await stateOf(file)).change]).toEqual([
        true,
        'overwritten',
      ])
    },
  )

  test.each([0, sampleRanges(MiB)[9].offset, MiB - 1])(
    'fails its reads if byte %i was rewritten too',
    async (offset) => {
      const file = await openFile(savingScratch().file('a', Buffer.alloc(MiB)))
      patch(file.path, '!', offset)
      fs.appendFileSync(file.path, 'more')
      expect(() => bytesOf(file.content)).toThrow('changed by another program')
      expect((await stateOf(file)).change).toBe('changed')
    },
  )

  test.each([
    ['a write between the samples', (path: string) => (patch(path, '!', 40_000), fs.utimesSync(path, 5, 5))],
    ['a cut', (path: string) => fs.truncateSync(path, MiB + 1)],
  ])('still sees %s after it has grown, and more growth does not hide that', async (_what, change) => {
    const file = await openFile(savingScratch().file('a', Buffer.alloc(MiB)))
    fs.appendFileSync(file.path, 'more')
    await read(file.content)
    change(file.path)
    await expect(read(file.content)).rejects.toThrow('changed by another program')
    fs.appendFileSync(file.path, 'and more')
    await expect(read(file.content)).rejects.toThrow('changed by another program')
  })

  test('is not replaced by an export of what it was', async () => {
    const { path, content } = await openFile(savingScratch().file('a', 'old'))
    const write = (fd: number) => (fs.appendFileSync(path, '+'), copyTo(content, fd))
    await expect(writeAtomically(path, write, { replace: true })).rejects.toThrow(
      'while it was being replaced',
    )
    const late = writeAtomically(path, (fd) => copyTo(content, fd), { replace: true, keepGrown: true })
    await expect(late).rejects.toThrow('would lose what was added')
    expect(text(path)).toBe('old+')
  })

  test('keeps what is appended in the middle of a save', async () => {
    const { path, content } = await openFile(savingScratch().file('a', 'old'))
    const { futimes } = disk
    const beat = vi
      .spyOn(disk, 'futimes')
      .mockImplementationOnce((...args) => (fs.appendFileSync(path, '+'), futimes(...args)))
    onTestFinished(() => beat.mockRestore())
    const saved = await saveFile(path, replaced(content, 0, 3, 'new'))
    expect([text(path), await textOf(saved.content), (await stateOf(saved)).change]).toEqual([
      'new+',
      'new',
      'changed',
    ])
  })

  test('is hashed by the command line while a writer never stops', async () => {
    const path = savingScratch().file('a', noise(24 * MiB))
    const script = `const fd = fs.openSync(process.argv[1], 'a'); console.log(); setInterval(() => fs.writeSync(fd, 'line\\n'), 0)`
    const writer = spawn(process.execPath, ['-e', script, path])
    onTestFinished(() => void writer.kill())
    await once(writer.stdout, 'data')
    expect(bytescope(['export', path, '--range', '0:16'])).toMatchObject({ status: 0, bytes: noise(16) })
    const { status, stdout, stderr } = bytescope(['hash', path])
    const bytes = fs.readFileSync(path)
    // A starved writer may have added nothing meanwhile, and then there is no note.
    const noted = /grew meanwhile.* the ([\d,]+) bytes/.exec(stderr)?.[1].replaceAll(',', '')
    const hash = createHash('sha256').update(bytes.subarray(0, noted ? Number(noted) : 24 * MiB))
    const digests = [hash.copy().digest('hex')]
    for (let at = 24 * MiB; !noted && at < bytes.length; at += 5)
      digests.push(
        hash
          .update(bytes.subarray(at, at + 5))
          .copy()
          .digest('hex'),
      )
    expect([status, digests.some((digest) => stdout.includes(digest))]).toEqual([0, true])
  })
})

describe.each([0n, 7n])('on a drive that gives every file inode %i', (inode) => {
  /** The same size and time, and the same bytes wherever samples are taken. */
  function twins() {
    giveAllFilesInode(inode)
    const scratch = savingScratch()
    const paths = ['A', 'B'].map((name) => scratch.file(name, Buffer.alloc(MiB).fill(name, 40_000, 40_001)))
    const { stat, fstat } = disk
    const level = (stats: fs.BigIntStats) => Object.assign(stats, { ctimeNs: 2n ** 62n })
    Object.assign(disk, {
      stat: (path: string) => stat(path).then(level),
      fstat: (fd: number) => fstat(fd).then(level),
    })
    for (const path of paths) fs.utimesSync(path, 5, 5)
    return paths
  }

  test('two files are two, however alike', async () => {
    const paths = twins()
    const [a, b] = [await openFile(paths[0]), await openFile(paths[1])]
    expect([await isFileAt(a, b.realPath), await isFileAt(a, a.realPath)]).toEqual([false, true])
    const joined = await read(await openParts(paths))
    expect(joined.equals(Buffer.concat(paths.map((path) => fs.readFileSync(path))))).toBe(true)
  })

  test('a save or an export onto one leaves the other alone', async () => {
    const [pathA, pathB] = twins()
    const a = await openFile(pathA)
    const edited = replaced(a.content, 0, 1, '!')
    await saveFile(pathB, edited)
    expect(fs.readFileSync(pathB).equals(await read(edited))).toBe(true)
    await writeAtomically(pathB, (fd) => copyTo(a.content, fd), { replace: true })
    expect((await stateOf(a)).change).toBe('none')
  })

  test('one that is renamed onto the other is a change', async () => {
    const [pathA, pathB] = twins()
    const a = await openFile(pathA)
    fs.renameSync(pathB, pathA)
    expect((await stateOf(a)).change).toBe('changed')
    expect((await read((await openFile(pathA)).content)).toString('latin1', 40_000, 40_001)).toBe('B')
  })
})

test('an export onto the open file is ours only until another program writes', async () => {
  const file = await openFile(savingScratch().file('a', 'abcdef'))
  await writeAtomically(file.path, (fd) => copyTo(file.content.slice({ offset: 0, length: 2 }), fd), {
    replace: true,
  })
  expect((await stateOf(file)).change).toBe('overwritten')
  fs.writeFileSync(file.path, 'theirs')
  expect((await stateOf(file)).change).toBe('changed')
})

describe('a save that keeps the length', () => {
  test('leaves a program that has the file open with the saved file', async () => {
    const { path, content } = await openFile(savingScratch().file('a', 'abcdef'))
    const theirs = fs.openSync(path, 'a')
    await saveFile(path, replaced(content, 1, 1, 'X'))
    fs.writeSync(theirs, '+')
    fs.closeSync(theirs)
    expect(text(path)).toBe('aXcdef+')
  })

  test('says so if it must replace the file after all', async () => {
    const { path, content } = await openFile(savingScratch().file('a', 'abcdef'))
    const notices = heardNotices()
    const full = vi.spyOn(disk, 'statfs').mockResolvedValue({ ...fs.statfsSync(path), bavail: 0 })
    onTestFinished(() => full.mockRestore())
    intercept((call, _index, { args }) => expect(call === 'open' && args[1] === 'r+').toBe(false))
    await saveFile(path, replaced(content, 1, 1, 'X'))
    expect([text(path), notices]).toEqual(['aXcdef', [expect.stringContaining('still has the old one')]])
  })
})

describe.runIf(process.platform === 'linux' && hasTool('python3'))('extended attributes', () => {
  const python = (script: string, ...args: string[]) =>
    spawnSync('python3', ['-c', `import os, sys, json\n${script}`, ...args], { encoding: 'utf8' })
  const attributesOf = (path: string) =>
    JSON.parse(
      python(
        'p = sys.argv[1]; print(json.dumps({n: os.getxattr(p, n).hex() for n in os.listxattr(p)}))',
        path,
      ).stdout,
    )
  const give = (path: string, attributes: Record<string, string>) =>
    python(
      'for n, v in json.loads(sys.argv[2]).items(): os.setxattr(sys.argv[1], n, bytes.fromhex(v))',
      path,
      JSON.stringify(attributes),
    ).status === 0
  /** The owner writes, and user 1234 and the group read. */
  const acl = [
    '02000000',
    '01000600ffffffff',
    '02000400d2040000',
    '04000400ffffffff',
    '10000400ffffffff',
    '20000000ffffffff',
  ].join('')
  const tagged = { 'user.tag': '00ff', 'user.empty': '', 'system.posix_acl_access': acl }
  const lengthen = async (path: string) => saveFile(path, replaced((await openFile(path)).content, 0, 0, '+'))

  test('and the ACL outlive a rewrite, by a save and by the built command line', async ({ skip }) => {
    const scratch = savingScratch()
    const [path, notices] = [scratch.file('a', 'abc'), heardNotices()]
    if (!give(path, tagged)) skip('this disk has no extended attributes')
    const { mode } = fs.statSync(path)
    await lengthen(path)
    expect(bytescope(['export', scratch.file('b', 'new'), '-o', path, '--force'])).toMatchObject({
      status: 0,
      stderr: '',
    })
    expect([text(path), attributesOf(path), fs.statSync(path).mode, notices]).toEqual([
      'new',
      tagged,
      mode,
      [],
    ])
  })

  test("a rewrite does not add the folder's ACL", async ({ skip }) => {
    const scratch = savingScratch()
    const path = scratch.file('a', 'abc')
    if (!give(scratch.folder, { 'system.posix_acl_default': acl })) skip('this disk has no ACLs')
    await lengthen(path)
    expect(attributesOf(path)).toEqual({})
  })

  test('a program keeps its capabilities through a save in place', async ({ skip }) => {
    const path = savingScratch().file('a', 'abc')
    const capable = { 'security.capability': `01000002${'00200000'.padEnd(32, '0')}` }
    fs.chmodSync(path, 0o755)
    if (!give(path, capable)) skip('capabilities cannot be given here')
    await saveFile(path, replaced((await openFile(path)).content, 0, 1, 'X'))
    expect([text(path), attributesOf(path)]).toEqual(['Xbc', capable])
  })

  test('one that cannot be kept is named, and so is a missing addon', async ({ skip }) => {
    const [path, notices] = [savingScratch().file('a', 'abc'), heardNotices()]
    if (!give(path, { 'user.tag': '01' })) skip('this disk has no extended attributes')
    const refusing = { ...attributeSupport.addon()!, setAttribute: () => Promise.reject(new Error('No')) }
    const addon = vi.spyOn(attributeSupport, 'addon').mockReturnValue(refusing)
    onTestFinished(() => addon.mockRestore())
    await lengthen(path)
    addon.mockReturnValue(null)
    await lengthen(path)
    expect([text(path), notices]).toEqual([
      '++abc',
      [
        expect.stringContaining('could not keep the attribute user.tag'),
        expect.stringContaining('cannot be read here'),
      ],
    ])
  })
})
