import { identifyCheaply, identifySource } from '../identify/sniffing/identify'
import { implementJob } from '../jobs/job'
import { probeOf } from '../structure/probe'
import { identifyJob, inspectCheaplyJob, inspectJob } from './inspect'
import { inspectAs } from './inspect-as'

const identify = implementJob(identifyJob, ({ source }) => identifySource(source))

const inspectCheaply = implementJob(inspectCheaplyJob, async (subject, control) => {
  const identity = await identifyCheaply(probeOf(subject.source))
  return identity && inspectAs(identity, subject, control)
})

const inspect = implementJob(inspectJob, async ({ identity, ...subject }, control) =>
  inspectAs(identity ?? (await identifySource(subject.source)), subject, control),
)

export default [identify, inspectCheaply, inspect]
