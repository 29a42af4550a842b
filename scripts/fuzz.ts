// Runs the parsers on seeded mutations of files, and lists each exception, slow case and range outside the file:
//   node scripts/run-typescript.js scripts/fuzz.ts ROUNDS FILE...
import { readFileSync } from 'node:fs'
import { Content } from '@core/bytes/content'
import { identifyByParser } from '@core/identify/sniffing/identify'
import type { Control } from '@core/jobs/job'
import type { Format } from '@core/structure/format'
import { loadParsers } from '@core/structure/inside'
import { probeOf } from '@core/structure/probe'
import { formatById } from '@core/structure/registry'
import { walk } from '@core/structure/tree/tree-queries'
import { mutate, seededRandom } from '../test/support/random'

const patienceMs = 5000
const fieldLimit = 20_000

/** Most structure is near the start, and a change of length hides all that follows it, so some rounds keep it. */
function damaged(bytes: Buffer, seed: number): Buffer {
  const random = seededRandom(seed)
  const end = random.pick([256, 2048, bytes.length])
  if (seed % 2) return Buffer.concat([mutate(bytes.subarray(0, end), random), bytes.subarray(end)])
  const copy = Buffer.from(bytes)
  for (let left = 1 + random.below(24); left > 0; left--)
    copy[random.below(Math.min(end, bytes.length))] = random.pick([0, 1, 0x7f, 0x80, 0xff, random.below(256)])
  return copy
}

async function exercise(format: Format, source: Content): Promise<void> {
  const deadline = Date.now() + patienceMs
  const checkCancelled = (): void => {
    if (Date.now() > deadline) throw new Error(`It took more than ${patienceMs} ms.`)
  }
  const control: Control = { checkCancelled, progress: checkCancelled }
  const expectInside = (what: string, offset: number, length: number): void => {
    if (!(offset >= 0 && length >= 0 && offset + length <= source.size))
      throw new Error(`${what} lies at ${offset}+${length}, outside the file.`)
  }
  for (const { message, offset, length } of (await format.check(source, control)).problems)
    expectInside(message, offset, length)
  expectInside('The extent', 0, (await format.extent?.(source, control)) ?? 0)
  let count = 0
  for (const { name, offset, length } of walk(await format.fields(source, control))) {
    expectInside(name, offset, length)
    if (++count === fieldLimit) break
  }
  checkCancelled()
}

const [rounds, ...files] = process.argv.slice(2)
// Loading is not timed.
await loadParsers()
let [runs, faults] = [0, 0]
for (const file of files) {
  const bytes = readFileSync(file)
  const parser = (await identifyByParser(probeOf(Content.fromBytes(bytes))))?.parser
  if (!parser) console.log(`${file}: no parser is certain of it`)
  for (let seed = 0; parser && seed < Number(rounds); seed++, runs++)
    await exercise(formatById(parser), Content.fromBytes(damaged(bytes, seed))).catch((error: Error) => {
      faults++
      console.log(`${file}, seed ${seed}: ${error.stack?.split('\n', 3).join('\n')}`)
    })
}
console.log(`${runs} runs, ${faults} faults`)
process.exitCode = faults > 0 || runs === 0 ? 1 : 0
