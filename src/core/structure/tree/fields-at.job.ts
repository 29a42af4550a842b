import { implementJob } from '../../jobs/job'
import { fieldsAtJob } from './tree'
import { fieldsHolding, rootOf } from './tree-queries'

export default implementJob(fieldsAtJob, async ({ offset, ...parsed }, control) =>
  fieldsHolding(await rootOf(parsed, control), offset),
)
