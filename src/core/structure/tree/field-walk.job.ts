import type { FieldView } from '@shared/structure'
import { implementJob } from '../../jobs/job'
import { fieldWalkJob } from './tree'
import { rootOf, walk } from './tree-queries'

const batchSize = 1024

export default implementJob(fieldWalkJob, async (parsed, control) => {
  let batch: FieldView[] = []
  for (const field of walk(await rootOf(parsed, control))) {
    if (batch.push(field) < batchSize) continue
    control.progress(field.offset, parsed.source.size)
    control.emit(batch)
    batch = []
  }
  if (batch.length > 0) control.emit(batch)
})
