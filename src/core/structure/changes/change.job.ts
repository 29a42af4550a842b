import { implementJob } from '../../jobs/job'
import { findOperation } from '../registry'
import { changeJob, writePatches } from './changes'

export default implementJob(changeJob, async ({ source, operation, fd }, control) =>
  writePatches(source, await findOperation('changes', operation)(source, operation.args, control), fd),
)
