import { formatOffset } from '@shared/display'
import { implementJob } from '../../jobs/job'
import { serveBlocks } from '../lanes'
import { StringLines } from '../strings/string-lines'
import { hitDescriber } from './hit-rows'
import { linesJob } from './scan'
import { hitsIn, makeScanner } from './scanner'

const batchLength = 128 * 1024
const encoder = new TextEncoder()

export default implementJob(linesJob, async (params, control) => {
  const { source, query, base } = params
  const scanner = await makeScanner(source, query, control)
  if (query.kind === 'strings') {
    const lines = new StringLines(scanner.window, base)
    return serveBlocks(params, control, (range) => lines.batches(hitsIn(scanner, range, control)))
  }
  const describe = await hitDescriber(query, scanner.window)
  serveBlocks(params, control, function* (range) {
    let lines = ''
    for (const hit of hitsIn(scanner, range, control)) {
      const { hex, text } = describe(hit)
      lines += `${formatOffset(base + hit.offset)} ${hex}  ${text}\n`
      if (lines.length < batchLength) continue
      yield encoder.encode(lines)
      lines = ''
    }
    if (lines) yield encoder.encode(lines)
  })
})
