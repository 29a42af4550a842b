import * as fs from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { Content } from '@core/bytes/content'
import { openFile, type OpenedFile } from '@core/files/open-file'
import { EditLog } from '@core/files/recovery/edit-log'
import { encodeLine, logVersion } from '@core/files/recovery/log-format'
import { restoreLog } from '@core/files/recovery/restore-log'
import { saveFile } from '@core/files/save-file'
import { spool, spoolStream } from '@core/files/spool'
import { stampSchema } from '@core/files/stored-data'
import { systemError } from '../../support/disk-faults'
import { writeHugeFile } from '../../support/huge-file'
import { mutate, seededRandom } from '../../support/random'
import { noise } from '../../support/save-paths'
import { intercept, replaced, savingScratch, textOf } from '../../support/saving'
import { bytesOf } from '../../support/unit'

const tabSchema = v.object({ file: v.nullable(v.object({ path: v.string(), stamp: stampSchema })) })

function logging() {
  const scratch = savingScratch()
  const folder = scratch.path('log')
  const notices: string[] = []
  let log = new EditLog(folder)
  const restore = () => restoreLog(folder, tabSchema, (notice) => notices.push(notice))
  return {
    scratch,
    folder,
    notices,
    restore,
    log: () => log,
    record: (content: Content | null, file?: OpenedFile, unsaved = true) =>
      log.update({ tab: { file: file ? { path: file.path, stamp: file.stamp } : null }, content, unsaved }),
    restoredText: async (length?: number) => textOf((await restore())!.content!, length),
    async restart() {
      const restored = (await restore())!
      log = restored.log
      return restored
    },
    size: () => fs.readdirSync(folder).reduce((sum, name) => sum + fs.statSync(join(folder, name)).size, 0),
  }
}

const spooled = (bytes: Buffer) =>
  spoolStream(
    (async function* () {
      yield bytes
    })(),
  )

test('random edits over all four kinds of backing come back, through saves and restarts', async () => {
  const { scratch, record, restart, restore, notices } = logging()
  const random = seededRandom(5)
  let file = await openFile(scratch.file('a', noise(5000)))
  const other = await openFile(scratch.file('b', noise(3000, 1)))
  const long = await spooled(noise(300_000, 2))
  const history = [file.content]
  const some = (content: Content) =>
    content.slice({ offset: random.below(content.size), length: 1 + random.below(400) })
  const makers = [
    () => Content.fromBytes(random.bytes(random.below(20))),
    () => some(Content.repeat(random.bytes(1 + random.below(5)), 1000)),
    () => some(long),
    () => some(other.content),
    () => some(random.pick(history)),
    () =>
      some(random.pick(history)).transform({
        operator: random.pick(['xor', 'and', 'or', 'add']),
        key: random.bytes(3),
      }),
    () => some(random.pick(history)).transform({ operator: 'swap', width: 4 }),
  ]
  for (let step = 0; step < 150; step++) {
    const base = random.below(8) === 0 ? random.pick(history) : history.at(-1)!
    const offset = random.below(base.size)
    const content = base.splice([
      { offset, length: Math.min(random.below(200), base.size - offset), content: random.pick(makers)() },
    ])
    history.push(content)
    if (step % 20 === 7) file = await saveFile(file.path, random.pick(history))
    await record(content, file)
    if (step % 5 !== 0) continue
    const restored = (await (step % 15 === 0 ? restart() : restore()))!
    expect([
      restored.laidOver,
      restored.fileIsKnown,
      bytesOf(restored.content!).equals(bytesOf(content)),
    ]).toEqual([null, true, true])
    history.push(restored.content!)
  }
  expect(notices).toEqual([])
})

test('the cost follows the edit, not the file or the edits before it', async () => {
  const { scratch, record, size, restoredText } = logging()
  writeHugeFile(scratch.path('a'), { head: 'abcdef' })
  const file = await openFile(scratch.path('a'))
  const half = { offset: 2 ** 39, length: 2 ** 38 }
  const scrambled = file.content.slice(half).transform({ operator: 'xor', key: Uint8Array.of(1) })
  let content = Content.concat([
    file.content.splice([{ ...half, content: scrambled }]),
    Content.repeat(Uint8Array.of(7), 2 ** 40),
  ])
  await record(content, file)
  expect(size()).toBeLessThan(1024)

  const splices = Array.from({ length: 5000 }, (_, index) => ({
    offset: 100 + 1000 * index,
    length: 1,
    content: Content.fromBytes(Uint8Array.of(index)),
  }))
  content = Content.concat([content.splice(splices), await spooled(noise(2 ** 21))])
  await record(content, file)
  for (const offset of [1, 2_500_000, content.size - 2 ** 20]) {
    const before = size()
    await record((content = replaced(content, offset, 1, 'X')), file)
    expect(size() - before).toBeLessThan(2048)
  }
  expect(await restoredText(3)).toBe('aXc')
})

test('a slice, or an undo, outlives a save of its file at the cost of what was overwritten', async () => {
  const { scratch, record, size, restart, log, restoredText } = logging()
  writeHugeFile(scratch.path('a'), { head: 'abcdef' })
  let file = await openFile(scratch.path('a'))
  await record(file.content.slice({ offset: 1, length: 2 ** 39 }), undefined, false)
  const slice = (await restart()).content!
  await record(slice, undefined, false)

  file = await saveFile(file.path, replaced(file.content, 0, 1, 'A'), {
    beforeReplacing: (move) => log().noteSuccession(move),
  })
  expect(await restoredText(5)).toBe('bcdef')
  await saveFile(file.path, replaced(file.content, 2, 2, 'XY'))
  await record(slice, undefined, false)
  expect([await restoredText(5), size() < 2048]).toEqual(['bcdef', true])
})

test('a file that is deleted or replaced under its edits is copied into the log', async () => {
  const { scratch, record, restore } = logging()
  const file = await openFile(scratch.file('a', 'abcdef'))
  const content = replaced(file.content, 1, 1, 'X')
  await record(content, file)
  fs.renameSync(scratch.file('b', 'theirs'), file.path)
  await record(content, file)
  const restored = (await restore())!
  expect([await textOf(restored.content!), restored.laidOver, restored.fileIsKnown]).toEqual([
    'aXcdef',
    null,
    false,
  ])
})

test('a file that has changed or gone since is reported, and the log stands until it is back', async () => {
  const { scratch, record, restart } = logging()
  const file = await openFile(scratch.file('a', 'abcdef'))
  await record(replaced(file.content, 1, 1, 'X'), file)
  fs.renameSync(file.path, scratch.path('away'))
  for (const [theirs, text, lost] of [
    [null, 'X', 5],
    ['ABCD', 'AXCD', 2],
  ] as const) {
    if (theirs) scratch.file('a', theirs)
    const { content, laidOver, fileIsKnown } = await restart()
    expect([await textOf(content!), laidOver, fileIsKnown]).toEqual([
      text,
      { paths: [file.path], lost },
      false,
    ])
    await record(content, file)
  }
  fs.renameSync(scratch.path('away'), file.path)
  const { content, laidOver } = await restart()
  expect([await textOf(content!), laidOver]).toEqual(['aXcdef', null])
})

test('a save empties the log, and a large tab without edits is not copied', async () => {
  const { scratch, record, size, restore, log, folder } = logging()
  const big = await spooled(noise(2 ** 20))
  await record(big)
  await record(null, await saveFile(scratch.path('a'), big), false)
  expect([size() < 1024, (await restore())!.content]).toEqual([true, null])
  await record(Content.concat([big, await spooled(noise(2 ** 20, 1))]), undefined, false)
  expect((await restore())!.content!.size).toBe(2 ** 21)
  const huge = await spool(async (fd) => fs.ftruncateSync(fd, 2 ** 30))
  await record(huge.content, undefined, false)
  expect(size()).toBeLessThan(1024)
  await log().remove()
  expect(fs.existsSync(folder)).toBe(false)
})

test('a fault at any call of an update loses no earlier edit, and the next update makes up for it', async () => {
  const { record, restoredText, notices } = logging()
  let content = Content.fromBytes(Buffer.from('start'))
  await record(content)
  for (let at = 0, failed = true; failed; at++) {
    const earlier = await textOf(content)
    content = replaced(content, 2, 0, `<${at}>`)
    const stop = intercept((_call, index, { doHalf }) => {
      if (index !== at) return
      doHalf()
      throw systemError('ENOSPC')
    })
    failed = await record(content).then(
      () => false,
      () => true,
    )
    stop()
    expect([earlier, await textOf(content)]).toContain(await restoredText())
    await record(content)
    expect([await restoredText(), notices, failed || at > 5]).toEqual([await textOf(content), [], true])
  }
})

test('a log that is cut anywhere gives an earlier state, and one that is damaged is set aside', async () => {
  const { scratch, record, restore, folder, notices } = logging()
  const texts = ['a', 'ab', 'abc']
  for (const text of texts) await record(Content.fromBytes(Buffer.from(text)))
  const [log, data] = ['log', 'data'].map((name) => fs.readFileSync(join(folder, name)))
  const restoreFrom = async (bytes: Buffer | string) => {
    notices.length = 0
    fs.mkdirSync(folder, { recursive: true })
    fs.writeFileSync(join(folder, 'log'), bytes)
    fs.writeFileSync(join(folder, 'data'), data)
    const content = (await restore())?.content
    return content ? textOf(content) : undefined
  }
  for (let length = 0; length <= log.length; length += 3) {
    const wholeLines = log.toString('latin1', 0, length).split('\n').length - 1
    expect([await restoreFrom(log.subarray(0, length)), notices]).toEqual([texts[wholeLines - 2], []])
  }
  const random = seededRandom(6)
  for (let round = 0; round < 60; round++)
    expect([undefined, ...texts]).toContain(await restoreFrom(mutate(log, random)))

  const lastDamaged = Buffer.from(log).fill('#', log.length - 5, log.length - 4)
  expect([await restoreFrom(lastDamaged), notices]).toEqual([
    'ab',
    [expect.stringContaining('up to the damage')],
  ])
  const newer = encodeLine({ version: logVersion + 1 })
  expect([await restoreFrom(newer), notices]).toEqual([
    undefined,
    [expect.stringContaining('newer Bytescope')],
  ])
  const aside = scratch.names().find((name) => notices[0].includes(name) && name !== 'log')!
  expect(fs.readFileSync(scratch.path(`${aside}/log`), 'utf8')).toBe(newer)
})
