import type { Operation } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import { FileSink } from '../../files/file-sink'
import { implementJob, type Control } from '../../jobs/job'
import { offsetArgument } from '../operations'
import { shiftPatches } from '../placing'
import { findOperation } from '../registry'
import { changeJob, previewJob, streamJob, writePatches } from './changes'
import { previewOf } from './preview'

function partFor({ range }: Operation, source: Content): Content {
  if (!range) return source
  return source.slice({
    offset: range.offset,
    length: offsetArgument(range.length, source.size - range.offset),
  })
}

async function patchesOf(source: Content, operation: Operation, control: Control): Promise<Iterable<Patch>> {
  const patches = await findOperation('changes', operation)(
    partFor(operation, source),
    operation.args,
    control,
  )
  return operation.range ? shiftPatches(patches, operation.range.offset) : patches
}

const change = implementJob(changeJob, async ({ source, operation, fd }, control) =>
  writePatches(source, await patchesOf(source, operation, control), fd),
)

const preview = implementJob(previewJob, async ({ source, operation }, control) =>
  previewOf(source, await patchesOf(source, operation, control), control),
)

const stream = implementJob(streamJob, async ({ source, operation, fd }, control) => {
  const sink = new FileSink(fd)
  await findOperation('streams', operation)(partFor(operation, source), operation.args, sink, control)
  sink.flush()
})

export default [change, preview, stream]
