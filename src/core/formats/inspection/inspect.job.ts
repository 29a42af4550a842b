import { implementJob } from '../../jobs/job'
import { formatById } from '../registry'
import { identifyCheaply } from '../sniffing/identify'
import { probeOf } from '../sniffing/probe'
import { inspectJob } from './inspect'

export default implementJob(inspectJob, async ({ source, parser: forced, identity: given }, control) => {
  const identity = given ?? (await identifyCheaply(probeOf(source)))
  if (!identity) return null
  const parser = forced ?? identity.parser
  const report = parser
    ? await formatById(parser).check(source, control)
    : { headline: '', summary: {}, problems: [] }
  return { ...report, identity }
})
