import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { runCommandLine } from './command-line'
import {
  GiB,
  hasTool,
  MiB,
  race,
  runTool,
  writeRandomFile,
  type Bench,
  type Comparison,
  type Suite,
} from './harness'

/** Gives the peak memory in MiB. */
const bytescope = (...args: string[]): number => runCommandLine(args).peakMiB

const shell = (script: string, ...args: string[]): void => runTool('sh', ['-c', script, 'sh', ...args])

async function compare(
  bench: Bench,
  facts: Pick<Comparison, 'name' | 'against' | 'atMost'>,
  ours: () => unknown,
  peer: () => unknown,
): Promise<void> {
  const [tool] = facts.against.split(' ')
  if (!hasTool(tool)) return bench.skip(facts.name, `${tool} is not installed`)
  const times = await race([ours, peer], 3)
  bench.report({ ...facts, ours: times[0], reference: times[1], unit: 'ms' })
}

const suite: Suite = async (bench) => {
  const path = (name: string): string => join(bench.folder, name)
  const large = writeRandomFile(path('large'), 2 * GiB)
  const medium = writeRandomFile(path('medium'), GiB)
  const small = writeRandomFile(path('small'), 200 * MiB)

  // Both sides pay for removing their last copy.
  const copy = path('copy')
  await compare(
    bench,
    {
      name: 'Export 1 GiB raw, to a synced file',
      against: 'cp --reflink=never, then sync',
      atMost: { ratio: 1.2 },
    },
    () => [bytescope('export', medium, '-o', copy), rmSync(copy)],
    () => [shell('cp --reflink=never "$1" "$2" && sync "$2"', medium, copy), rmSync(copy)],
  )
  await compare(
    bench,
    { name: 'Export 1 GiB as base64', against: 'base64', atMost: { ratio: 1 } },
    () => bytescope('export', medium, '--as', 'base64'),
    () => runTool('base64', [medium]),
  )

  const text = path('text')
  bytescope('export', medium, '--as', 'base64', '-o', text)
  await compare(
    bench,
    { name: 'Import 1 GiB from base64', against: 'base64 -d', atMost: { ratio: 1 } },
    () => bytescope('import', text, '-o', '/dev/null'),
    () => runTool('base64', ['-d', text]),
  )
  await compare(
    bench,
    { name: 'Export 64 MiB as a hex dump', against: 'xxd' },
    () => bytescope('export', small, '--range', ':64MiB', '--as', 'hexdump'),
    () => runTool('xxd', ['-l', String(64 * MiB), small]),
  )

  const flat = { unit: 'MiB', against: '200 MiB', atMost: { more: 16 } } as const
  for (const form of ['raw', 'base64']) {
    const [ours, reference] = [large, small].map((file) => bytescope('export', file, '--as', form))
    bench.report({ name: `Peak memory to export 2 GiB as ${form}`, ours, reference, ...flat })
  }
  const [ours, reference] = [large, small].map((file) => {
    rmSync(text)
    bytescope('export', file, '--as', 'base64', '-o', text)
    return bytescope('import', text, '-o', '/dev/null')
  })
  bench.report({ name: 'Peak memory to import 2 GiB from base64', ours, reference, ...flat })
}

export default suite
