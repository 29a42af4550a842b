import type { Operation } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { FileSink } from '../../files/file-sink'
import { implementJob } from '../../jobs/job'
import { offsetArgument } from '../operations'
import { shiftPatches } from '../placing'
import { findOperation } from '../registry'
import { changeJob, streamJob, writePatches } from './changes'

function partFor({ range }: Operation, source: Content): Content {
  if (!range) return source
  return source.slice({
    offset: range.offset,
    length: offsetArgument(range.length, source.size - range.offset),
  })
}

const change = implementJob(changeJob, async ({ source, operation, fd }, control) => {
  const patches = await findOperation('changes', operation)(
    partFor(operation, source),
    operation.args,
    control,
  )
  return writePatches(source, operation.range ? shiftPatches(patches, operation.range.offset) : patches, fd)
})

const stream = implementJob(streamJob, async ({ source, operation, fd }, control) => {
  const sink = new FileSink(fd)
  await findOperation('streams', operation)(partFor(operation, source), operation.args, sink, control)
  sink.flush()
})

export default [change, stream]
