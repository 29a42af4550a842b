import type { HitRow } from '@shared/analysis/queries'
import { implementJob } from '../../jobs/job'
import { hitDescriber } from './hit-rows'
import { rowsJob } from './scan'
import { hitsIn, makeScanner } from './scanner'

export default implementJob(rowsJob, async ({ source, query, runs }, control) => {
  const scanner = await makeScanner(source, query, control)
  const describe = await hitDescriber(query, scanner.window, query.kind !== 'strings')
  const rows: HitRow[] = []
  for (const { offset, skip, take } of runs) {
    let seen = 0
    for (const hit of hitsIn(scanner, { offset, length: source.size - offset }, control)) {
      if (++seen > skip) rows.push(describe(hit))
      if (seen === skip + take) break
    }
  }
  return rows
})
