import { implementJob } from '../../jobs/job'
import { formatById } from '../registry'
import { identifySource } from '../sniffing/identify'
import { inspectJob } from './inspect'

export default implementJob(inspectJob, async ({ source, parser: forced }, control) => {
  const identity = await identifySource(source)
  const parser = forced ?? identity.parser
  const report = parser
    ? await formatById(parser).check(source, control)
    : { headline: '', summary: {}, problems: [] }
  return { ...report, identity: { ...identity, parser } }
})
