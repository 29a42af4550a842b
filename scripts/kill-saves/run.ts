// node scripts/run-typescript.js scripts/kill-saves/run.ts [KILLS-PER-WAY] [SEED]
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { killSaves, type Kill } from './kill-saves'

const [killsEach = 30, seed = 1] = process.argv.slice(2).map(Number)
const scratch = mkdtempSync(join(tmpdir(), 'bytescope-kills-'))
process.env.BYTESCOPE_STATE_DIR = join(scratch, 'state')
try {
  const kills = await killSaves(scratch, killsEach, seed)
  const rowOf = (way: string): [string, Record<string, number>] => {
    const count = (test: (kill: Kill) => boolean): number =>
      kills.filter((kill) => kill.way === way && test(kill)).length
    return [
      way,
      {
        'old file': count(({ left }) => left === 'old'),
        'new file': count(({ left }) => left === 'new'),
        'half written until opened': count(({ torn }) => torn),
        failed: count(({ faults }) => faults.length > 0),
      },
    ]
  }
  console.table(Object.fromEntries([...new Set(kills.map(({ way }) => way))].map(rowOf)))
  const failed = kills.filter(({ faults }) => faults.length > 0)
  for (const { way, point, faults } of failed) console.log(`${way}, ${point}: ${faults.join('; ')}`)
  console.log(`${kills.length} saves killed, ${failed.length} failed (seed ${seed}).`)
  process.exitCode = failed.length > 0 ? 1 : 0
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
