import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { Document } from '@core/bytes/document'
import { copyJob } from '@core/files/copy'
import { stateOf } from '@core/files/file-state'
import { largeFileSize, openFile } from '@core/files/open-file'
import { RangeMap } from '@core/files/range-map'
import { layOver } from '@core/files/lay-over'
import { changesFrom } from '@core/files/rebase'
import { saveFile } from '@core/files/save-file'
import { spool } from '@core/files/spool'
import { WorkerPool } from '@core/jobs/worker-pool'
import { writeHugeFile } from '../../support/huge-file'
import { seededRandom } from '../../support/random'
import { noise } from '../../support/save-paths'
import { intercept, read, replaced, savingScratch, textOf } from '../../support/saving'
import { bytesOf } from '../../support/unit'

const sha = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex')

test.each([false, true])(
  'every snapshot outlives random edits, undos and saves (hard-linked: %s)',
  async (linked) => {
    const scratch = savingScratch()
    const random = seededRandom(linked ? 2 : 1)
    const history = [random.bytes(9000)]
    const path = scratch.file('a', history[0])
    if (linked) fs.linkSync(path, scratch.path('b'))
    const document = new Document((await openFile(path)).content)
    const snapshots: [Content, Buffer][] = []
    for (let step = 0; step < 250; step++) {
      const model = history.at(-1)!
      const action = random.below(10)
      if (action < 2) {
        const written = document.content
        const saved = await saveFile(path, written)
        document.markSaved(written, saved.content)
        if (random.below(4) === 0) await saved.version!.keepCopy()
        expect(fs.readFileSync(path).equals(model)).toBe(true)
      } else if (action < 4 && history.length > 1) {
        document.undo()
        history.pop()
      } else {
        const offset = random.below(model.length + 1)
        const length = Math.min(1 + random.below(900), model.length - offset)
        const [source, sourceBytes] = random.pick([
          ...snapshots,
          [Content.fromBytes(noise(2000, step)), noise(2000, step)] as const,
        ])
        const from = random.below(1000)
        const taken = action < 8 && length > 0 ? length : 1 + random.below(900)
        document.edit([{ offset, length, content: source.slice({ offset: from, length: taken }) }], {
          label: 'Edit',
        })
        history.push(
          Buffer.concat([
            model.subarray(0, offset),
            sourceBytes.subarray(from, from + taken),
            model.subarray(offset + length),
          ]),
        )
      }
      snapshots.push([document.content, history.at(-1)!])
    }
    for (const [content, bytes] of snapshots)
      expect([sha(bytesOf(content)), sha(await read(content))]).toEqual([sha(bytes), sha(bytes)])
  },
)

test('jobs that are running in other threads keep their bytes through saves in place', async () => {
  const original = noise(largeFileSize)
  const path = savingScratch().file('a', original)
  const { content: source } = await openFile(path)
  const pool = new WorkerPool(resolve('out/main/worker.cjs'))
  const { ino } = fs.statSync(path)
  let [saves, reading] = [0, true]
  const saving = (async () => {
    const random = seededRandom(3)
    for (let content = source; reading; saves++) {
      const splices = Array.from({ length: 64 }, (_, index) => ({
        offset: index * 2 ** 18 + random.below(2 ** 17),
        length: 99,
        content: Content.fromBytes(random.bytes(99)),
      }))
      content = (await saveFile(path, content.splice(splices))).content
    }
  })()
  const copy = async () =>
    sha(await read((await spool((fd) => pool.run(copyJob.name, { source, fd }, {}))).content))
  try {
    while (saves < 12)
      expect(await Promise.all([copy(), read(source).then(sha)])).toEqual([sha(original), sha(original)])
  } finally {
    reading = false
    await saving
  }
  expect([fs.statSync(path).ino, fs.readFileSync(path).equals(original)]).toEqual([ino, false])
})

test('a save of a large file writes about as much as the edit, also after an undo across saves', async () => {
  const path = writeHugeFile(savingScratch().path('a'), { head: 'abcdef' })
  const { content: first } = await openFile(path)
  let written = 0
  intercept(
    (call, _index, { args }) => void (call.startsWith('write') && (written += (args[1] as Buffer).length)),
  )
  const second = (await saveFile(path, replaced(first, 2 ** 40 - 3, 3, 'xyz'))).content
  const third = (await saveFile(path, replaced(second, 1, 1, 'B'))).content
  const undone = (await saveFile(path, first)).content
  const ends = (content: Content) =>
    textOf(
      Content.concat([
        content.slice({ offset: 0, length: 3 }),
        content.slice({ offset: 2 ** 40 - 3, length: 3 }),
      ]),
    )
  expect(await Promise.all([first, second, third, undone].map(ends))).toEqual([
    'abc\0\0\0',
    'abcxyz',
    'aBcxyz',
    'abc\0\0\0',
  ])
  expect(written).toBeLessThan(2048)
})

test.each([0, 1, 4095, 4096, 4097, 2 ** 20 + 1])(
  'an unedited file of %i bytes saves byte for byte',
  async (size) => {
    const scratch = savingScratch()
    const { path, content } = await openFile(scratch.file('a', noise(size)))
    for (const target of [scratch.path('b'), path]) {
      await saveFile(target, content)
      expect(fs.readFileSync(target).equals(noise(size))).toBe(true)
    }
  },
)

describe('another program', () => {
  const old = new Date('2020-01-01')
  const writes: Record<string, (path: string) => void> = {
    changes: (path) => fs.writeFileSync(path, 'XY', { flag: 'r+' }),
    'rewrites and lengthens': (path) => fs.writeFileSync(path, 'abcDef and more'),
    truncates: (path) => fs.truncateSync(path, 2),
    ...(process.platform === 'linux' && {
      'changes and backdates': (path: string) => {
        // The change time may move only once a tick.
        for (
          const { ctimeMs } = fs.statSync(path);
          fs.statSync(path).ctimeMs === ctimeMs;
          fs.utimesSync(path, old, old)
        )
          fs.writeFileSync(path, 'XY', { flag: 'r+' })
      },
    }),
  }
  const opened = () => {
    const path = savingScratch().file('a', 'abcdef')
    fs.utimesSync(path, old, old)
    return openFile(path)
  }

  test.each(Object.keys(writes))('%s the file: reads and saves fail, and nothing is written', async (how) => {
    const file = await opened()
    writes[how](file.path)
    const theirs = fs.readFileSync(file.path)
    await expect(read(file.content)).rejects.toThrow('changed by another program')
    expect(() => bytesOf(file.content)).toThrow('changed by another program')
    expect([(await stateOf(file)).change, await file.version!.isIntact()]).toEqual(['changed', false])
    await expect(saveFile(file.path, replaced(file.content, 0, 1, '!'))).rejects.toThrow(
      'changed by another program',
    )
    expect(fs.readFileSync(file.path)).toEqual(theirs)
    expect(await read((await openFile(file.path)).content)).toEqual(theirs)
  })

  test.each(Object.keys(writes))('%s a file that has a copy: the old bytes stay readable', async (how) => {
    const file = await opened()
    await file.version!.keepCopy()
    writes[how](file.path)
    expect([await textOf(file.content), (await stateOf(file)).change]).toEqual(['abcdef', 'changed'])
  })

  test('replaces or deletes the file: the old bytes stay readable, and a save that does not expect it stops', async () => {
    const file = await opened()
    fs.renameSync(file.path, `${file.path}~`)
    expect([await textOf(file.content), (await stateOf(file)).change]).toEqual(['abcdef', 'deleted'])
    fs.writeFileSync(file.path, 'theirs')
    fs.rmSync(`${file.path}~`)
    expect([await textOf(file.content), (await stateOf(file)).change]).toEqual(['abcdef', 'changed'])
    await expect(saveFile(file.path, file.content, { expected: file.stamp })).rejects.toThrow(
      'changed by another program',
    )
  })

  test('changes only the mode or the links: that is no change', async () => {
    const file = await opened()
    fs.chmodSync(file.path, 0o600)
    fs.linkSync(file.path, `${file.path}-link`)
    expect([await textOf(file.content), (await stateOf(file)).change]).toEqual(['abcdef', 'none'])
  })

  test.each([false, true])('writes during a save, which stops (in place: %s)', async (linked) => {
    const file = await opened()
    if (linked) fs.linkSync(file.path, `${file.path}-link`)
    const beforeReplacing = async () => fs.writeFileSync(file.path, 'theirs')
    await expect(saveFile(file.path, replaced(file.content, 0, 1, '!'), { beforeReplacing })).rejects.toThrow(
      'during the save',
    )
    expect(fs.readFileSync(file.path, 'latin1')).toBe('theirs')
  })

  test.each([
    ['ABCDEFGH', 'A+BC!EFGH', 0],
    ['AB', 'A+B!', 3],
  ])('leaves %s, and the edits are laid over that', async (theirs, expected, lost) => {
    const file = await opened()
    const lower = file.content
      .slice({ offset: 2, length: 1 })
      .transform({ operator: 'or', key: Uint8Array.of(0) })
    const edited = replaced(
      replaced(file.content.splice([{ offset: 2, length: 1, content: lower }]), 3, 1, '!'),
      1,
      0,
      '+',
    )
    fs.writeFileSync(file.path, theirs)
    const { content: present } = await openFile(file.path)
    const laid = layOver(edited, file.version!, present)
    expect([await textOf(laid.content), laid.lost]).toEqual([expected, lost])
    const replayed = changesFrom(present, laid.content).reduce(
      (text, { offset, removed, inserted }) =>
        text.slice(0, offset) + expected.slice(offset, offset + inserted) + text.slice(offset + removed),
      theirs,
    )
    expect(replayed).toBe(expected)
  })
})

test('a range map agrees with a table of single bytes', () => {
  const random = seededRandom(4)
  for (let round = 0; round < 200; round++) {
    const map = new RangeMap()
    const table: (number | null)[] = Array(80).fill(null)
    for (let count = random.below(8); count > 0; count--) {
      const move = { offset: random.below(60), length: random.below(15), position: random.below(1000) }
      map.add(move)
      for (let index = 0; index < move.length; index++) table[move.offset + index] ??= move.position + index
    }
    const range = { offset: random.below(50), length: random.below(30) }
    const found = map
      .split(range)
      .flatMap(({ length, position }) =>
        Array.from({ length }, (_, index) => (position === null ? null : position + index)),
      )
    expect(found).toEqual(table.slice(range.offset, range.offset + range.length))
  }
})
