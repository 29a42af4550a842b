import { implementJob } from '../jobs/job'
import { identifyCheaply } from '../identify/sniffing/identify'
import { probeOf } from '../structure/probe'
import { inspectCheaplyJob } from './inspect'
import { inspectAs } from './inspect-as'

export default implementJob(inspectCheaplyJob, async (subject, control) => {
  const identity = await identifyCheaply(probeOf(subject.source))
  return identity && inspectAs(identity, subject, control)
})
