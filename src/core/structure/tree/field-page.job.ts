import { implementJob } from '../../jobs/job'
import { fieldPageJob } from './tree'
import { listAt, rootOf, viewOf } from './tree-queries'

export default implementJob(fieldPageJob, async ({ path, start, count, ...parsed }, control) => {
  const list = listAt(await rootOf(parsed, control), path)
  const fields = start < list.count ? list.slice(start, Math.min(start + count, list.count)) : []
  return { total: list.count, fields: fields.map((field, index) => viewOf(field, [...path, start + index])) }
})
