import { implementJob } from '../../jobs/job'
import { eachBlock } from '../lanes'
import { countJob } from './scan'
import { makeScanner, tallyOf } from './scanner'

export default implementJob(countJob, async ({ source, query, range }, control) => {
  const scanner = await makeScanner(source, query, control)
  let count = 0
  for (const starts of eachBlock({ range, blockSize: scanner.step })) {
    control.checkCancelled()
    count += tallyOf(scanner, starts)?.count ?? 0
  }
  return count
})
