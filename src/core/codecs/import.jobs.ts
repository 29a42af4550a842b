import { UserError } from '@shared/errors'
import type { Reading } from '@shared/forms'
import { FileSink } from '../files/file-sink'
import { implementJob } from '../jobs/job'
import { chooseReading, decodeText } from './decode'
import { importJob, importPreviewJob } from './import'
import { readers } from './registry'
import { sampleOutput } from './sampling'
import { TextFault } from './streams/scanner'

const toFile = implementJob(importJob, async (request, control) => {
  const sink = new FileSink(request.fd)
  const decoded = await decodeText(request, sink, control)
  sink.flush()
  return decoded
})

const preview = implementJob(importPreviewJob, async (request, control) => {
  const forms = readers.map(({ id, label }) => ({ id, label }))
  let reading: Reading | null = null
  let notes: string[] = []
  try {
    const { form } = (reading = await chooseReading(request))
    const output = await sampleOutput(async (sink, sampling) => {
      notes = (await decodeText({ ...request, form }, sink, sampling)).notes
    }, control)
    return { forms, reading, result: { ...output, notes }, fault: null }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    const place = error instanceof TextFault ? error.place : null
    return { forms, reading, result: null, fault: { message: error.message, place } }
  }
})

export default [toFile, preview]
