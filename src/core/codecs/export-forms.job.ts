import { implementJob } from '../jobs/job'
import { codecsFor } from './encode'
import { exportFormsJob } from './export'

export default implementJob(exportFormsJob, async ({ source, parser }) =>
  (await codecsFor(source, parser)).map(({ id, label, group, order, extension, binary, options }) => ({
    id,
    label,
    group,
    order,
    extension,
    binary,
    options,
  })),
)
