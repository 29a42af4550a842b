import { longestMatch, type Hit, type HitRow } from '@shared/analysis/queries'
import { formatOffset } from '@shared/display'
import { clamp, rangeEnd, type ByteRange } from '@shared/range'
import { implementJob } from '../../jobs/job'
import { eachBlock, serveBlocks } from '../lanes'
import { StringLines } from '../strings/string-lines'
import { hitDescriber } from './hit-rows'
import { makeScanner } from './make-scanner'
import { countJob, coverJob, linesJob, nearestJob, rowsJob, tallyJob } from './scan'
import { hitsIn, tallyOf, type Tally } from './scanner'

const tallyBlocks = implementJob(tallyJob, async (params, control) => {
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

const countHits = implementJob(countJob, async ({ source, query, range }, control) => {
  const scanner = await makeScanner(source, query, control)
  let count = 0
  for (const starts of eachBlock({ range, blockSize: scanner.step })) {
    control.checkCancelled()
    count += tallyOf(scanner, starts)?.count ?? 0
  }
  return count
})

const findNearest = implementJob(nearestJob, async (params, control) => {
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

const cover = implementJob(coverJob, async ({ source, query, range }, control) => {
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

const listRows = implementJob(rowsJob, async ({ source, query, runs }, control) => {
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

const batchLength = 128 * 1024
const encoder = new TextEncoder()

const listLines = implementJob(linesJob, async (params, control) => {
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

export default [tallyBlocks, countHits, findNearest, cover, listRows, listLines]
