import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from '@core/inspection/inspect'
import type { Report } from '@shared/structure'
import { openInput } from '../src/cli/files'
import { writeTorusFile } from '../test/support/stl'
import { runCommandLine } from './command-line'
import { hasTool, race, runTool, type Bench, type Suite } from './harness'

function expectClosed(summary: Report['summary'], triangles: number): void {
  if (summary.triangles !== triangles || !summary.watertight)
    throw new Error(`Wrong summary: ${JSON.stringify(summary)}`)
}

/** Runs the whole command, and gives its peak memory in MiB. */
function runInspect(file: string, triangles: number): number {
  const { output, peakMiB } = runCommandLine(['inspect', '--json', file], 'pipe')
  expectClosed((JSON.parse(output) as Report).summary, triangles)
  return peakMiB
}

/** The window's check runs on a worker that is already there, while the command starts Node and a worker first. */
async function againstAdmesh(bench: Bench, encoding: string, file: string, ratio: number): Promise<void> {
  const name = `Check a million triangles with their edges, ${encoding} STL`
  if (!hasTool('admesh')) return bench.skip(name, 'admesh is not installed')
  const source = await openInput(file)
  const [job, command, reference] = await race(
    [
      async () => expectClosed((await inspect({ source })).summary, 1e6),
      () => runInspect(file, 1e6),
      () => runTool('admesh', ['-e', file]),
    ],
    encoding === 'ASCII' ? 3 : 7,
  )
  const target = { reference, against: 'admesh -e', unit: 'ms', atMost: { ratio } } as const
  bench.report({ name, ours: job, ...target })
  bench.report({ name: `${name}, whole command`, ours: command, ...target })
}

const suite: Suite = async (bench) => {
  const million = writeTorusFile(join(bench.folder, 'million.stl'), 1000, 500)
  await againstAdmesh(bench, 'binary', million, 0.75)

  const ascii = writeTorusFile(join(bench.folder, 'ascii.stl'), 1000, 500, 'ascii')
  await againstAdmesh(bench, 'ASCII', ascii, 0.5)
  rmSync(ascii)

  const tenMillion = writeTorusFile(join(bench.folder, 'ten-million.stl'), 3125, 1600)
  const peaks = [0, 0]
  const times = await race(
    [() => (peaks[0] = runInspect(tenMillion, 1e7)), () => (peaks[1] = runInspect(million, 1e6))],
    3,
  )
  const linear = { against: 'one million', atMost: { ratio: 10 } }
  bench.report({
    name: 'Check ten million triangles',
    ours: times[0],
    reference: times[1],
    unit: 'ms',
    ...linear,
  })
  bench.report({
    name: 'Peak memory for ten million triangles',
    ours: peaks[0],
    reference: peaks[1],
    unit: 'MiB',
    ...linear,
  })
}

export default suite
