import type { Hit } from '@shared/analysis/queries'
import { implementJob } from '../../jobs/job'
import { eachBlock, serveBlocks } from '../lanes'
import { nearestJob } from './scan'
import { makeScanner } from './scanner'

export default implementJob(nearestJob, async (params, control) => {
  const scanner = await makeScanner(params.source, params.query, control)
  const { backwards } = params.blocks
  serveBlocks(params, control, (range) => {
    for (const starts of eachBlock({ range, blockSize: scanner.step, backwards })) {
      control.checkCancelled()
      let nearest: Hit | undefined
      for (nearest of scanner.hits(starts)) if (!backwards) break
      if (nearest) return [{ offset: nearest.offset, length: nearest.length }]
    }
    return []
  })
})
