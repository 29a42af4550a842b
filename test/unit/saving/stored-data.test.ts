import * as fs from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { expect, test, vi } from 'vitest'
import { Content } from '@core/bytes/content'
import { PatchedBacking, ScriptWriter } from '@core/bytes/patched-backing'
import { MemorySink } from '@core/bytes/sink'
import { openFile } from '@core/files/open-file'
import { logVersion, parseLog } from '@core/files/recovery/log-format'
import { restoreLog } from '@core/files/recovery/restore-log'
import { stampSchema } from '@core/files/stored-data'
import { savingScratch, textOf } from '../../support/saving'
import { placeStoredData } from '../../support/stored-data'

const tabSchema = v.object({
  name: v.string(),
  file: v.nullable(v.object({ path: v.string(), stamp: stampSchema })),
})
const restore = async (folder: string) => (await restoreLog(folder, tabSchema, expect.fail))!

test('a journal of version 1 rolls its file back', async () => {
  const scratch = savingScratch()
  const { state } = placeStoredData(scratch.folder)
  vi.stubEnv('BYTESCOPE_STATE_DIR', state)
  expect(fs.readFileSync(scratch.path('torn.bin'), 'latin1')).toBe('NEW AND LONG')
  const { content, notices } = await openFile(scratch.path('torn.bin'))
  expect([await textOf(content), notices, fs.readdirSync(state)]).toEqual([
    'old bytes',
    [expect.stringContaining('rolled back')],
    [],
  ])
})

test('recovery logs of version 1 come back whole', async () => {
  const found: Record<string, string> = {}
  for (const folder of placeStoredData(savingScratch().folder).logs) {
    const { tab, file, fileIsKnown, content, laidOver } = await restore(folder)
    expect([laidOver, fileIsKnown]).toEqual([null, tab.file !== null])
    found[tab.name] = await textOf(content ?? file!.content)
  }
  expect(found).toEqual({
    'plain.bin': 'plain bytes',
    'edited.bin': 'AB++cdhgfe-=-lmnop',
    'edited.bin [0xC:0x10]': 'Snop',
    'Untitled 1': 'NEW',
  })
})

test('a log of version 1 takes the present version when it is written to', async () => {
  const folder = placeStoredData(savingScratch().folder).logs.at(-1)!
  const versionOf = () => parseLog(fs.readFileSync(join(folder, 'log'))).version
  const { tab, content, log } = await restore(folder)
  expect(versionOf()).toBe(1)
  const sink = new MemorySink()
  const script = new ScriptWriter(sink)
  script.patch(2, 2, Buffer.from('!'))
  const marks = script.finish()
  const patched = new PatchedBacking(content!, Content.fromBytes(sink.bytes()), marks)
  await log.update({ tab, content: Content.of(patched), unsaved: true })
  expect([versionOf(), await textOf((await restore(folder)).content!)]).toEqual([logVersion, 'AB!'])
})
