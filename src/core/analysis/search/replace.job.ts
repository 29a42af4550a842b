import { rangeEnd } from '@shared/range'
import type { Patch } from '../../bytes/patches'
import { writePatches } from '../../structure/changes/changes'
import { implementJob } from '../../jobs/job'
import { eachBlock } from '../lanes'
import { makeScanner } from '../scan/make-scanner'
import { replaceJob } from './replace'
import { makeReplacer } from './replacer'

export default implementJob(replaceJob, async ({ source, query, replacement, only, fd }, control) => {
  const scanner = await makeScanner(source, query, control)
  const replace = await makeReplacer(query, replacement, scanner.window)
  const range = only ? { offset: only.offset, length: 1 } : { offset: 0, length: source.size }
  let count = 0

  function* patches(): Generator<Patch> {
    let free = 0
    for (const starts of eachBlock({ range, blockSize: scanner.step })) {
      control.progress(starts.offset, source.size)
      for (const hit of scanner.hits(starts, () => free)) {
        if (hit.offset < free || (only && hit.length !== only.length)) continue
        free = rangeEnd(hit)
        count++
        yield { offset: hit.offset, length: hit.length, bytes: replace(hit) }
      }
    }
  }

  return { patches: writePatches(source, patches(), fd), count }
})
