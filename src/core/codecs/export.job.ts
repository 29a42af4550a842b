import { UserError } from '@shared/errors'
import { FileSink } from '../files/file-sink'
import { identifySource } from '../formats/sniffing/identify'
import { implementJob } from '../jobs/job'
import { exportJob } from './export'
import { codecById } from './registry'

export default implementJob(exportJob, async ({ source, form, options = {}, fd }, control) => {
  const codec = codecById(form)
  if (codec.parser && (await identifySource(source)).parser !== codec.parser)
    throw new UserError(`The form ${form} needs ${codec.parser.toUpperCase()} input.`)
  const sink = new FileSink(fd)
  await codec.encode(source, sink, control, options)
  sink.flush()
})
