import { MemorySink } from '../bytes/sink'
import { FileSink } from '../files/file-sink'
import { implementJob } from '../jobs/job'
import { codecsFor, prepareEncoding } from './encode'
import { exportFormsJob, exportJob, exportPreviewJob, exportTextJob } from './export'
import { sampleOutput } from './sampling'

const toFile = implementJob(exportJob, async (request, control) => {
  const encoding = await prepareEncoding(request)
  const sink = new FileSink(request.fd)
  await encoding.run(sink, control)
  sink.flush()
  return encoding.notes
})

class TooLong extends Error {}

const toText = implementJob(exportTextJob, async (request, control) => {
  const encoding = await prepareEncoding(request)
  if (((await encoding.size()) ?? 0) > request.limit) return null
  const sink = new MemorySink()
  let size = 0
  const write = (bytes: Uint8Array): void => {
    if ((size += bytes.length) > request.limit) throw new TooLong()
    sink.write(bytes)
  }
  try {
    await encoding.run({ write }, control)
    return sink.bytes().toString()
  } catch (error) {
    if (error instanceof TooLong) return null
    throw error
  }
})

const blockSize = 64 * 1024

const preview = implementJob(exportPreviewJob, async (request, control) => {
  const { run, size, notes } = await prepareEncoding(request, blockSize)
  return { ...(await sampleOutput(run, control, await size())), notes }
})

const forms = implementJob(exportFormsJob, async ({ source, parser }) =>
  (await codecsFor(source, parser)).map(({ id, label, group, order, extension, binary, options }) => ({
    id,
    label,
    group,
    order,
    extension,
    binary,
    options,
  })),
)

export default [toFile, toText, preview, forms]
