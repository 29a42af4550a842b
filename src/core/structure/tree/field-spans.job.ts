import type { FieldView } from '@shared/structure'
import { implementJob } from '../../jobs/job'
import { fieldSpansJob } from './tree'
import { rootOf, walk } from './tree-queries'

export default implementJob(fieldSpansJob, async ({ range, ...parsed }, control) => {
  const spans: FieldView[] = []
  for (const { name, offset, length, path, hasChildren } of walk(await rootOf(parsed, control), range)) {
    if (!hasChildren) spans.push({ name, offset, length, path, hasChildren })
  }
  return spans
})
