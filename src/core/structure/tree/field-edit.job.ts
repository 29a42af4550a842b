import { UserError } from '@shared/errors'
import { implementJob } from '../../jobs/job'
import { writePatches } from '../changes/changes'
import { fieldEditJob } from './tree'
import { fieldAt, rootOf } from './tree-queries'

export default implementJob(fieldEditJob, async ({ path, text, fd, ...parsed }, control) => {
  const { name, edit } = fieldAt(await rootOf(parsed, control), path)
  if (!edit) throw new UserError(`${name} cannot be edited as a value. Edit its bytes instead.`)
  return writePatches(parsed.source, edit.apply(text, control), fd)
})
