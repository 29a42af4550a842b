import { implementJob } from '../../jobs/job'
import { identifySource } from '../sniffing/identify'
import { identifyJob } from './inspect'

export default implementJob(identifyJob, async ({ source, parser }) => {
  const identity = await identifySource(source)
  return { ...identity, parser: parser ?? identity.parser }
})
