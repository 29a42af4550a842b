import { createHash } from 'node:crypto'
import { truncateSync } from 'node:fs'
import { resolve } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { compare } from '@core/analysis/compare/compare'
import { measureProfile } from '@core/analysis/entropy/profile'
import { computeHashes } from '@core/analysis/hashes/hashes'
import { Listing } from '@core/analysis/scan/listing'
import { findNearest, hitLines } from '@core/analysis/scan/scan'
import { planReplace } from '@core/analysis/search/replace'
import { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import type { Supervision } from '@core/jobs/job'
import { useWorkers } from '@core/jobs/run-job'
import { hashIds } from '@shared/analysis/hashes'
import { CancelledError } from '@shared/errors'
import { MiB, noise } from '../../support/analysis'
import { scratch } from '../../support/unit'
import { contentOf } from './hits'

beforeAll(() => useWorkers(resolve('out/main/worker.cjs')))

const absent = { kind: 'hex', text: '01 02' } as const
const strings = { kind: 'strings', minLength: 4, encodings: ['utf-8'], filter: '' } as const
const endless = (fill = '\0') => Content.repeat(Buffer.from(fill), 2 ** 50)

const works: Record<string, (source: Content, supervision?: Supervision) => Promise<unknown>> = {
  find: (source, supervision) => findNearest({ source, query: absent }, 0, 'backwards', supervision),
  strings: (source, supervision) => new Listing({ source, query: strings }).build(supervision),
  replace: (source, supervision) =>
    planReplace({ source, query: absent, replacement: { text: '', isHex: true } }, supervision),
  hash: (source, supervision) => computeHashes(source, hashIds, supervision),
  entropy: (source, supervision) =>
    measureProfile(
      source,
      { range: { offset: 0, length: Math.min(source.size, 2 ** 36) }, binCount: 1024, readLimit: null },
      supervision,
    ),
  compare: (source, supervision) => compare(source, endless(), () => undefined, supervision),
}

test.each(Object.keys(works))('%s reports progress and can be cancelled', async (name) => {
  const controller = new AbortController()
  const supervision = { signal: controller.signal, onProgress: () => controller.abort() }
  await expect(works[name](endless(), supervision)).rejects.toThrow(CancelledError)
})

test.each(Object.keys(works))('%s says so when the file has shrunk under it', async (name) => {
  const path = scratch().file('shrinking', Buffer.alloc(8 * MiB))
  const { content } = await openFile(path)
  truncateSync(path, 5 * MiB)
  await expect(works[name](content)).rejects.toThrow('shrinking')
})

test('a runaway regular expression and an endless string can be cancelled, and work goes on', async () => {
  const source = endless('a')
  for (const query of [{ kind: 'regex', text: '(a+)+b', ignoreCase: false } as const, strings]) {
    await expect(new Listing({ source, query }).build({ signal: AbortSignal.timeout(300) })).rejects.toThrow(
      CancelledError,
    )
  }
  expect(await findNearest({ source, query: { kind: 'hex', text: '61' } }, 7, 'forwards')).toMatchObject({
    offset: 7,
  })
})

test('lanes give their results in order', async () => {
  const bytes = noise(24 * MiB)
  const expected: number[] = []
  for (let at = -1; (at = bytes.indexOf('ab', at + 1)) >= 0;) expected.push(at)
  let text = ''
  for await (const lines of hitLines({
    source: contentOf(bytes),
    query: { kind: 'hex', text: '6162' },
    base: 0,
  }))
    text += Buffer.from(lines)
  expect(
    text
      .trim()
      .split('\n')
      .map((line) => parseInt(line)),
  ).toEqual(expected)
})

test('the parts of a comparison come in order, and a reader that fails stops them all', async () => {
  const a = noise(40 * MiB)
  const b = Buffer.from(a)
  const expected: number[] = []
  for (let at = 5; at < b.length; at += 999) expected.push(at)
  // The middle stays equal, so that there is a place to cut.
  const changed = expected.filter((at) => Math.abs(at - 20 * MiB) > MiB)
  for (const at of changed) b[at] ^= 1
  const sides = [contentOf(a), contentOf(b)] as const
  const found: number[] = []
  await compare(...sides, (batch) => void found.push(...batch.map(({ b }) => b.offset)))
  expect(found.join()).toBe(changed.join())
  await expect(compare(...sides, () => Promise.reject(new Error('enough')))).rejects.toThrow('enough')
})

test('threads that keep pace give the same digests', async () => {
  const source = Content.repeat(Buffer.from('abcdefg'), 170 * MiB)
  const bytes = Buffer.alloc(source.size, 'abcdefg')
  const digestOf = (id: string) => createHash(id).update(bytes).digest('hex')
  expect(await computeHashes(source, ['md5', 'sha1'])).toEqual({
    md5: digestOf('md5'),
    sha1: digestOf('sha1'),
  })
})
