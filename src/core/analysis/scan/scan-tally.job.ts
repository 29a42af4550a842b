import { clamp } from '@shared/range'
import { implementJob } from '../../jobs/job'
import { eachBlock, serveBlocks } from '../lanes'
import { tallyJob } from './scan'
import { makeScanner, tallyOf, type Tally } from './scanner'

export default implementJob(tallyJob, async (params, control) => {
  const scanner = await makeScanner(params.source, params.query, control)
  // Even a small source gets a thousand tallies, so that the map can show where its hits are.
  const blockSize = clamp(Math.floor(params.source.size / 1024), 1, scanner.step)
  serveBlocks(params, control, (range) => {
    const tallies: Tally[] = []
    for (const starts of eachBlock({ range, blockSize })) {
      control.checkCancelled()
      const tally = tallyOf(scanner, starts)
      if (tally) tallies.push(tally)
    }
    return [tallies]
  })
})
