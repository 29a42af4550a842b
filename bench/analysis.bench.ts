import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { hashIds } from '@shared/analysis/hashes'
import type { SearchQuery } from '@shared/analysis/queries'
import { flipCount, makeInputs, needle, zeroNeedle } from './analysis/inputs'
import { comparing, finding, hashing, listingStrings, profiling, replacing, type Work } from './analysis/work'
import { GiB, hasTool, MiB, race, runTool, type Bench, type Suite } from './harness'

interface Peer {
  label: string
  command: string[]
  atMost?: number
  keepsOutput?: boolean
}

const manyMatches = 10_000_000

const hex = (text: string): SearchQuery => ({ kind: 'hex', text })
const hexOf = (bytes: string | Buffer): SearchQuery => hex(Buffer.from(bytes).toString('hex'))

function runPeer({ label, command: [tool, ...args], keepsOutput }: Peer): void {
  if (!keepsOutput) return runTool(tool, args)
  if (spawnSync(tool, args).stdout.length === 0) throw new Error(`${label} printed nothing.`)
}

/** Ours is timed in a running engine, so the time it takes to start any process is taken off each peer's. */
async function against(bench: Bench, name: string, work: Work, wanted: Peer[], rounds = 5): Promise<void> {
  const peers = wanted.filter(({ command }) => hasTool(command[0]))
  for (const { label } of wanted.filter((peer) => !peers.includes(peer))) bench.skip(name, `no ${label}`)
  const [ours, spawning, ...times] = await race(
    [work, () => runTool('true', []), ...peers.map((peer) => () => runPeer(peer))],
    rounds,
  )
  for (const [index, { label, atMost }] of peers.entries()) {
    const target = atMost === undefined ? undefined : { ratio: atMost }
    bench.report({
      name,
      ours,
      reference: times[index] - spawning,
      against: label,
      unit: 'ms',
      atMost: target,
    })
  }
}

async function timeAndPeakMemory(work: Work): Promise<{ ms: number; peak: number }> {
  let peak = process.memoryUsage.rss()
  const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 20)
  const start = performance.now()
  await work().finally(() => clearInterval(sampler))
  return { ms: performance.now() - start, peak: peak / MiB }
}

/** The 10 GiB document is the 1 GiB file ten times over, so that both are read from the page cache. */
async function scaling(bench: Bench, name: string, workOn: (times: number) => Work): Promise<void> {
  await workOn(1)()
  const [small, large] = [await timeAndPeakMemory(workOn(1)), await timeAndPeakMemory(workOn(10))]
  bench.report({
    name: `${name}, 10 GiB`,
    ours: large.ms,
    reference: 10 * small.ms,
    against: '10 × 1 GiB',
    unit: 'ms',
  })
  bench.report({
    name: `${name}, 10 GiB, peak memory`,
    ours: large.peak,
    reference: small.peak,
    against: '1 GiB',
    unit: 'MiB',
    atMost: { more: 64 },
  })
}

const suite: Suite = async (bench) => {
  const { random, zeros, flipped } = await makeInputs(bench.folder)
  const cat = (path: string, atMost?: number): Peer => ({ label: 'cat', command: ['cat', path], atMost })
  const ripgrep = (path: string, pattern: string, atMost: number): Peer[] => {
    const command = ['rg', '--no-config', '--text', '--count', '--no-unicode', pattern, path]
    return [
      { label: 'rg --no-mmap', command: [...command, '--no-mmap'], atMost },
      { label: 'rg, memory-mapped', command },
    ]
  }

  await against(bench, 'Find 8 bytes in 1 GiB of random data', finding(random.content, hexOf(needle), 1), [
    ...ripgrep(random.path, needle, 0.75),
    cat(random.path),
  ])
  await against(
    bench,
    'Find 00…01 in 1 GiB of zeros',
    finding(zeros.content, hexOf(zeroNeedle), 1),
    [...ripgrep(zeros.path, '\\x00{7}\\x01', 0.75), cat(zeros.path)],
    3,
  )
  await against(
    bench,
    'Count a billion matches in zeros',
    finding(zeros.content, hex('00'.repeat(8)), GiB - 15),
    [cat(zeros.path)],
  )
  await against(
    bench,
    'Find with wildcards',
    finding(random.content, hex('42 79 ?? 65 7? 63 ?? 70'), 1),
    ripgrep(random.path, 'By.e[\\x70-\\x7f]c.p', 1),
  )
  await against(
    bench,
    'Find ignoring case',
    finding(random.content, { kind: 'text', text: 'BYTESCOP', encoding: 'utf-8', ignoreCase: true }, 1),
    ripgrep(random.path, '(?i)BYTESCOP', 1),
  )
  await against(
    bench,
    'Find a regular expression',
    finding(random.content, { kind: 'regex', text: 'Byte[a-z]{3}p', ignoreCase: false }, 1),
    [{ ...ripgrep(random.path, 'Byte[a-z]{3}p', 1)[0], atMost: undefined }],
    3,
  )

  const openssl = { label: 'openssl dgst', command: ['openssl', 'dgst', '-sha256', random.path] }
  await against(bench, 'SHA-256', hashing(random.content, ['sha256']), [{ ...openssl, atMost: 1 }])
  await against(bench, 'All nine hashes', hashing(random.content, hashIds), [openssl], 1)
  await against(
    bench,
    'Strings of 8 or more, in four encodings',
    listingStrings(random.content),
    [{ label: 'GNU strings', command: ['strings', '-a', '-n', '8', random.path], atMost: 0.15 }],
    1,
  )
  await against(
    bench,
    'Strings of 8 or more, in the Node executable',
    listingStrings((await openFile(process.execPath)).content),
    [{ label: 'GNU strings', command: ['strings', '-a', '-n', '8', process.execPath] }],
    3,
  )
  await against(bench, 'Entropy and histogram', profiling(random.content), [cat(random.path, 6)])

  // With its output thrown away, cmp would stop at the first difference.
  const cmp = { label: 'cmp -l', command: ['cmp', '-l', random.path, flipped.path], keepsOutput: true }
  await against(
    bench,
    `Compare, ${flipCount} bytes changed`,
    comparing(random.content, flipped.content, flipCount),
    [{ ...cmp, atMost: 0.5 }],
  )
  const insert = { offset: 1000, length: 0, content: Content.repeat(Buffer.from('new'), MiB) }
  const grown = comparing(random.content, flipped.content.splice([insert]), flipCount + 1)
  const catBoth = { label: 'cat of both', command: ['cat', random.path, flipped.path] }
  await against(bench, 'Compare, 1 MiB inserted as well', grown, [catBoth], 3)
  const unrelated = comparing(random.content, zeros.content)
  await against(bench, 'Compare unrelated files', unrelated, [catBoth], 1)

  const repeated = ({ content }: { content: Content }, times: number): Content =>
    Content.concat(Array.from({ length: times }, () => content))
  await scaling(bench, 'Find', (times) => finding(repeated(random, times), hexOf(needle), times))
  await scaling(bench, 'SHA-256', (times) => hashing(repeated(random, times), ['sha256']))
  await scaling(bench, 'Strings', (times) => listingStrings(repeated(random, times)))
  await scaling(bench, 'Entropy', (times) => profiling(repeated(random, times)))
  await scaling(bench, 'Compare', (times) =>
    comparing(repeated(random, times), repeated(flipped, times), times * flipCount),
  )

  const dense = Content.repeat(Buffer.from('needle..'), 8 * manyMatches)
  const idle = await timeAndPeakMemory(finding(dense, hexOf('absent'), 0))
  for (const [name, work] of [
    ['Find ten million matches', finding(dense, hexOf('needle'), manyMatches)],
    ['Replace ten million matches', replacing(dense, hexOf('needle'), manyMatches)],
  ] as const) {
    const { peak } = await timeAndPeakMemory(work)
    bench.report({
      name: `${name}, peak memory`,
      ours: peak,
      reference: idle.peak,
      against: 'no match',
      unit: 'MiB',
      atMost: { more: 64 },
    })
  }

  const tiny = join(bench.folder, 'tiny')
  writeFileSync(tiny, needle)
  const [ours, reference] = await race([
    () => runTool(process.execPath, ['bin/bytescope.js', 'find', tiny, '--hex', '42']),
    () => runTool(process.execPath, ['-e', '']),
  ])
  bench.report({
    name: 'Command-line start-up (find in 8 bytes)',
    ours,
    reference,
    against: 'bare Node',
    unit: 'ms',
  })
}

export default suite
