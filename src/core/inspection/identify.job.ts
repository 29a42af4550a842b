import { implementJob } from '../jobs/job'
import { identifySource } from '../identify/sniffing/identify'
import { identifyJob } from './inspect'

export default implementJob(identifyJob, ({ source }) => identifySource(source))
