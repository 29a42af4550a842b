import * as fs from 'node:fs'
import { expect, test } from 'vitest'
import { planReplace } from '@core/analysis/search/replace'
import { readBytes } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { spooledSplices, spoolPatches, type Patch } from '@core/bytes/patches'
import { MemorySink } from '@core/bytes/sink'
import { firstClash, layOver } from '@core/files/lay-over'
import { openFile } from '@core/files/open-file'
import { packParams, unpackParams } from '@core/jobs/pack-params'
import { seededRandom } from '../../support/random'
import { noise } from '../../support/save-paths'
import { replaced, savingScratch } from '../../support/saving'
import { bytesOf } from '../../support/unit'

const contentOf = (text: string) => Content.fromBytes(Buffer.from(text, 'latin1'))
const textOf = (content: Content) => bytesOf(content).toString('latin1')

async function replaceAll(source: Content, text: string, by: string) {
  const query = { kind: 'text', text, encoding: 'utf-8', ignoreCase: false } as const
  return source.splice(
    (await planReplace({ source, query, replacement: { text: by, isHex: false } })).splices,
  )
}

/** A file that another program then gives other bytes. Its first ones stay readable. */
async function changedFile(before: string, after: string) {
  const scratch = savingScratch()
  const { path, content, version } = await openFile(scratch.file('a', before))
  fs.renameSync(scratch.file('b', after), path)
  return { content, former: version!, present: (await openFile(path)).content }
}

test('scripted patches of every size read as the patches say, from any offset and in a worker', async () => {
  const random = seededRandom(1)
  const bytes = noise(3_000_000)
  const patches: Patch[] = []
  const some = (large: number) => (random.below(2500) === 0 ? large : random.below(5))
  for (let offset = 0; offset < bytes.length - 300_000; offset += patches.at(-1)!.length + some(70_000))
    patches.push({ offset, length: some(300_000), bytes: random.bytes(some(40_000)) })
  let end = 0
  const parts = patches.flatMap((patch) => [
    bytes.subarray(end, patch.offset),
    ((end = patch.offset + patch.length), patch.bytes),
  ])
  const expected = Buffer.concat([...parts, bytes.subarray(end)])

  const [source, sink] = [Content.fromBytes(bytes), new MemorySink()]
  const edit = spoolPatches(source.size, patches, sink)
  const content = source.splice(spooledSplices(source, edit, Content.fromBytes(sink.bytes())))
  expect(edit.marks.length).toBeGreaterThan(20)
  const sent = unpackParams(structuredClone(packParams({ content }))) as { content: Content }
  expect(bytesOf(sent.content).equals(expected)).toBe(true)
  for (let round = 0; round < 300; round++) {
    const [offset, length] = [random.below(expected.length), random.below(random.pick([9, 50_000]))]
    expect(
      (await readBytes(content, offset, length)).equals(expected.subarray(offset, offset + length)),
    ).toBe(true)
  }
})

test("replacements, however many, leave another program's bytes between them", async () => {
  const theirs = `${'trial:THEIRS;'.repeat(9000)}more`
  const { content, former, present } = await changedFile('trial:before;'.repeat(9000), theirs)
  const edited = await replaceAll(await replaceAll(content, 'trial', 'pro'), 'o:', 'o = ')
  const laid = layOver(edited, former, present)
  expect([textOf(laid.content), laid.lost]).toEqual([theirs.replaceAll('trial:', 'pro = '), 0])
  expect(await firstClash(edited, former, present)).toBeNull()
})

test('replacements in a part that the file has lost go with it, and are counted', async () => {
  const { content, former, present } = await changedFile('ab..'.repeat(9000), 'ab--'.repeat(5000))
  const edited = await replaceAll(replaced(content, content.size, 0, 'my ab'), 'ab', 'xyz')
  const laid = layOver(edited, former, present)
  expect([textOf(laid.content), laid.lost]).toEqual([`${'xyz--'.repeat(5000)}my xyz`, 4000 * 5])
})

test('a key keeps its phase on the bytes that follow a loss', async () => {
  const { content, former, present } = await changedFile('abcd', 'abc')
  const edited = Content.concat([content, contentOf('ef')]).transform({
    operator: 'xor',
    key: Uint8Array.of(32, 0),
  })
  const laid = layOver(edited, former, present)
  expect([textOf(laid.content), laid.lost]).toEqual(['AbCEf', 1])
})

test.each([
  [4, 4],
  [6, null],
  [30_001, 30_001],
  [30_002, null],
])('a change at %i under a replacement is a clash: %s', async (offset, clash) => {
  const before = 'ab..'.repeat(9000)
  const after = `${before.slice(0, offset)}!${before.slice(offset + 1)}`
  const { content, former, present } = await changedFile(before, after)
  const masked = (await replaceAll(content, 'ab', 'xyz')).transform({
    operator: 'xor',
    key: Uint8Array.of(1),
  })
  expect(await firstClash(masked, former, present)).toBe(clash)
})
