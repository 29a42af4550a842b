import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { openFile } from '@core/files/open-file'
import { fieldPage } from '@core/structure/tree/tree'
import { makePacket, makePcap, pcapRecord, tarEntry } from '../test/support/containers'
import { mp4Opening } from '../test/support/media'
import { runCommandLine } from './command-line'
import { hasTool, race, runTool, type Bench, type Suite } from './harness'

interface Subject {
  /** Such as "an MP4 of 1,000 samples". */
  called: string
  parser: string
  large: string
  small: string
  /** The key of the summary that counts the large file's records, and that count. */
  counted: [key: string, count: number]
  /** The query by which fq counts the same. It succeeds even where it gives up decoding, so its count is checked. */
  peerCount: string
}

async function measure(
  { report, skip }: Bench,
  { called, parser, large, small, counted, peerCount }: Subject,
): Promise<void> {
  const check = (file: string): ReturnType<typeof runCommandLine> =>
    runCommandLine(['inspect', '--json', file], 'pipe')
  const { output, peakMiB } = check(large)
  const { summary, problems } = JSON.parse(output) as {
    summary: Record<string, unknown>
    problems: unknown[]
  }
  if (problems.length > 0 || summary[counted[0]] !== counted[1])
    throw new Error(`The check of ${called} is wrong.`)
  const against = 'a small one'
  report({
    name: `Peak memory in checking ${called}`,
    ours: peakMiB,
    reference: check(small).peakMiB,
    against,
    unit: 'MiB',
    atMost: { more: 32 },
  })

  // Each opening is another content, so no tree is cached.
  const firstPage = (file: string) => async (): Promise<unknown> =>
    fieldPage({ source: (await openFile(file)).content, parser }, { path: [], start: 0, count: 100 })
  const [ours, reference] = await race([firstPage(large), firstPage(small)], 41)
  report({
    name: `First page of the tree of ${called}`,
    ours,
    reference,
    against,
    unit: 'ms',
    atMost: { ratio: 1.2 },
  })

  const name = `Check ${called}, whole command`
  if (!hasTool('fq')) return skip(name, 'fq is not installed')
  const [checking, peer] = await race(
    [
      () => check(large),
      () =>
        runTool('fq', [
          '-d',
          parser,
          `select((${peerCount}) != ${counted[1]}) | error("wrong count")`,
          large,
        ]),
    ],
    1,
  )
  report({ name, ours: checking, reference: peer, against: 'fq', unit: 'ms', atMost: { ratio: 0.1 } })
}

function writeMp4(path: string, samples: number): string {
  const sampleSize = 1000
  writeFileSync(path, mp4Opening(samples, sampleSize))
  // fq gives up at a sample that is no H.264, so each is a unit of filler data.
  const sample = Buffer.alloc(sampleSize, 0xff)
    .fill(12, 4, 5)
    .fill(0x80, sampleSize - 1)
  sample.writeUInt32BE(sampleSize - 4)
  for (let left = samples; left > 0; left -= 1000)
    appendFileSync(path, Buffer.alloc(1000 * sampleSize, sample))
  return path
}

/** `count` is a multiple of 1,000. */
function writeRecords(
  path: string,
  count: number,
  record: (index: number) => Buffer,
  [start, end]: Buffer[],
): string {
  const thousand = Buffer.concat(Array.from({ length: 1000 }, (_, index) => record(index)))
  writeFileSync(path, start)
  for (let left = count; left > 0; left -= 1000) appendFileSync(path, thousand)
  appendFileSync(path, end)
  return path
}

const nothing = Buffer.alloc(0)
const member = (index: number): Buffer => tarEntry(`folder/file ${index}.txt`, 'text '.repeat(index))
const packet = (index: number): Buffer => pcapRecord(makePacket(index % 2 ? 'TCP' : 'UDP', 'x'.repeat(index)))

const suite: Suite = async (bench) => {
  const samples = 200_000
  await measure(bench, {
    called: 'an MP4 of 200,000 samples and 200 MB',
    parser: 'mp4',
    large: writeMp4(join(bench.folder, 'large.mp4'), samples),
    small: writeMp4(join(bench.folder, 'small.mp4'), 1000),
    counted: ['samples', samples],
    peerCount: '.tracks[0].samples | length',
  })
  for (const [called, records, parser, key, record, ends] of [
    ['a tar of 20,000 members and 65 MB', 20_000, 'tar', 'entries', member, [nothing, Buffer.alloc(1024)]],
    ['a pcap of 100,000 packets and 58 MB', 100_000, 'pcap', 'packets', packet, [makePcap([]), nothing]],
  ] as const) {
    const [large, small] = [records, 1000].map((count) =>
      writeRecords(join(bench.folder, `${count}.${parser}`), count, record, [...ends]),
    )
    const peerCount = `.${parser === 'tar' ? 'files' : 'packets'} | length`
    await measure(bench, { called, parser, large, small, counted: [key, records], peerCount })
  }
}

export default suite
