import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir, totalmem } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { useWorkers } from '@core/jobs/run-job'
import { errorMessage } from '@shared/errors'
import { GiB, type Comparison, type Suite } from './harness'

const suites = import.meta.glob<Suite>('./*.bench.ts', { import: 'default' })
const wanted = process.argv.slice(2)
const figure = (value: number): string => (Math.abs(value) >= 100 ? value.toFixed(0) : value.toPrecision(3))
const printRow = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`)

function report({ name, ours, reference, against, unit, atMost }: Comparison): void {
  const byDifference = atMost !== undefined && 'more' in atMost
  const measured = byDifference ? ours - reference : ours / reference
  const limit = atMost && ('more' in atMost ? atMost.more : atMost.ratio)
  const show = (value: number): string =>
    byDifference ? `${Math.round(value) || 0} ${unit} more` : `${value.toFixed(2)}x`
  const verdict = limit === undefined ? '' : `${show(limit)}: ${measured <= limit ? 'met' : '**missed**'}`
  printRow([
    name,
    `${figure(ours)} ${unit}`,
    `${against}: ${figure(reference)} ${unit}`,
    show(measured),
    verdict,
  ])
}

useWorkers(resolve('out/main/worker.cjs'))
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / GiB)} GiB, Node ${process.version}\n`,
)
printRow(['Work', 'Bytescope', 'Reference', 'Result', 'Target (at most)'])
printRow(['---', '---', '---', '---', '---'])
for (const [path, load] of Object.entries(suites)) {
  const name = basename(path, '.bench.ts')
  if (wanted.length > 0 && !wanted.includes(name)) continue
  const folder = mkdtempSync(join(tmpdir(), 'bytescope-bench-'))
  process.env.BYTESCOPE_STATE_DIR = join(folder, 'state')
  try {
    const suite = await load()
    await suite({
      folder,
      report,
      skip: (work, reason) => printRow([work, '', '', `not run: ${reason}`, '']),
    })
  } catch (error) {
    printRow([name, '', '', `failed: ${errorMessage(error)}`, ''])
    process.exitCode = 1
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
