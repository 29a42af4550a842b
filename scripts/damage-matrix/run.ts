// node scripts/run-typescript.js scripts/damage-matrix/run.ts [--only PATTERN] [--repeats N] [--seed N] [--list OUTCOME] [--keep FOLDER]
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { breaksRule, describeTrial, outcomes, trials, type Trial } from './matrix'
import { samples } from './samples'

const { values: options } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    repeats: { type: 'string', default: '40' },
    seed: { type: 'string', default: '1' },
    list: { type: 'string' },
    keep: { type: 'string' },
  },
})

function printTable(all: Trial[], heading: string, rowOf: (trial: Trial) => string): void {
  const row = (name: string, some: Trial[]): (string | number)[] => [
    name,
    some.length,
    ...outcomes.map((wanted) => some.filter(({ outcome }) => outcome === wanted).length),
  ]
  const rows = [...new Set(all.map(rowOf))].map((name) =>
    row(
      name,
      all.filter((trial) => rowOf(trial) === name),
    ),
  )
  const head = [heading, 'files', ...outcomes]
  for (const cells of [head, head.map(() => '---'), ...rows, row('All', all)])
    console.log(`| ${cells.join(' | ')} |`)
  console.log()
}

function keep({ sample, damage, at = 0, damaged }: Trial, folder: string, extension: string): void {
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, `${`${sample} ${damage} ${at}`.replace(/\W+/g, '-')}.${extension}`), damaged)
}

const folder = mkdtempSync(join(tmpdir(), 'bytescope-damage-'))
process.env.BYTESCOPE_STATE_DIR = join(folder, 'state')
try {
  const all: Trial[] = []
  for (const sample of samples.filter(({ name }) => new RegExp(options.only, 'i').test(name))) {
    for await (const trial of trials(sample, {
      seed: Number(options.seed),
      repeats: Number(options.repeats),
      folder,
    })) {
      all.push(trial)
      if (!breaksRule(trial) && trial.outcome !== options.list) continue
      console.log(describeTrial(trial))
      if (options.keep) keep(trial, options.keep, sample.extension)
    }
  }
  console.log()
  printTable(all, 'Format', ({ sample }) => sample)
  printTable(all, 'Damage', ({ damage, isPlaced }) => (isPlaced ? damage : 'mangling'))
  if (all.some(breaksRule)) process.exitCode = 1
} finally {
  rmSync(folder, { recursive: true, force: true })
}
