import { rangeEnd } from '@shared/range'
import type { Patch } from '../../bytes/patches'
import { writePatches } from '../../structure/changes/changes'
import { implementJob } from '../../jobs/job'
import { eachBlock } from '../lanes'
import { makeScanner } from '../scan/make-scanner'
import { replaceJob } from './replace'
import { makePadder, makeReplacer } from './replacer'

export default implementJob(replaceJob, async ({ source, query, replacement, only, fd }, control) => {
  const scanner = await makeScanner(source, query, control)
  const replace = await makeReplacer(query, replacement, scanner.window)
  const pad = await makePadder(query, replacement)
  const range = only ? { offset: only.offset, length: 1 } : { offset: 0, length: source.size }
  const counts = { count: 0, shorter: 0, longer: 0 }

  function* patches(): Generator<Patch> {
    let free = 0
    for (const starts of eachBlock({ range, blockSize: scanner.step })) {
      control.progress(starts.offset, source.size)
      for (const hit of scanner.hits(starts, () => free)) {
        if (hit.offset < free || (only && hit.length !== only.length)) continue
        free = rangeEnd(hit)
        const bytes = replace(hit)
        counts.count++
        if (bytes.length !== hit.length) counts[bytes.length < hit.length ? 'shorter' : 'longer']++
        yield { offset: hit.offset, length: hit.length, bytes: pad(bytes, hit.length) }
      }
    }
  }

  return { patches: writePatches(source, patches(), fd), counts }
})
