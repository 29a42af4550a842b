// Checks files that are taken to be sound, and lists their errors and warnings. It reads their paths, one a line:
//   find /usr -type f | node scripts/run-typescript.js scripts/sweep.ts [PARSER...]
import { readFileSync, statSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { Content } from '@core/bytes/content'
import { identifyByParser } from '@core/identify/sniffing/identify'
import { unsupervised } from '@core/jobs/job'
import { probeOf } from '@core/structure/probe'
import { formatById } from '@core/structure/registry'

const sizeLimit = 256 * 2 ** 20
const wanted = process.argv.slice(2)
const tally: Record<string, { files: number; error: number; warning: number }> = {}
for (const file of (await text(process.stdin)).split('\n').filter(Boolean)) {
  if ((statSync(file, { throwIfNoEntry: false })?.size ?? Infinity) > sizeLimit) continue
  const source = Content.fromBytes(readFileSync(file))
  const parser = (await identifyByParser(probeOf(source)))?.parser
  if (!parser || (wanted.length > 0 && !wanted.includes(parser))) continue
  const { problems } = await formatById(parser).check(source, unsupervised)
  const counts = (tally[parser] ??= { files: 0, error: 0, warning: 0 })
  counts.files++
  for (const severity of ['error', 'warning'] as const) {
    const first = problems.find((problem) => problem.severity === severity)
    if (!first) continue
    counts[severity]++
    console.log(`${file}: ${severity}: ${first.message}`)
  }
}
console.table(tally)
process.exitCode = Object.values(tally).some(({ error }) => error > 0) ? 1 : 0
