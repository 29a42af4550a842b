import { longestMatch } from '@shared/analysis/queries'
import { rangeEnd, type ByteRange } from '@shared/range'
import { implementJob } from '../../jobs/job'
import { coverJob } from './scan'
import { hitsIn, makeScanner } from './scanner'

export default implementJob(coverJob, async ({ source, query, range }, control) => {
  const scanner = await makeScanner(source, query, control)
  const offset = Math.max(0, range.offset - longestMatch)
  const length = Math.min(source.size, rangeEnd(range)) - offset
  const covered: ByteRange[] = []
  for (const hit of hitsIn(scanner, { offset, length }, control)) {
    const last = covered.at(-1)
    if (last && hit.offset < rangeEnd(last)) last.length = Math.max(last.length, rangeEnd(hit) - last.offset)
    else if (rangeEnd(hit) > range.offset) covered.push({ offset: hit.offset, length: hit.length })
  }
  return covered
})
