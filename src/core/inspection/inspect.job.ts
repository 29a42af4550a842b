import { implementJob } from '../jobs/job'
import { identifySource } from '../identify/sniffing/identify'
import { inspectJob } from './inspect'
import { inspectAs } from './inspect-as'

export default implementJob(inspectJob, async ({ identity, ...subject }, control) =>
  inspectAs(identity ?? (await identifySource(subject.source)), subject, control),
)
