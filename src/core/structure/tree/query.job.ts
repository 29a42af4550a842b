import { isTemplate } from '@shared/structure'
import { implementJob } from '../../jobs/job'
import { JsonWriter } from '../json-text'
import { fieldByPath, writeField } from './field-paths'
import { fieldQueryJob } from './tree'
import { rootOf } from './tree-queries'

const noteLimit = 20

export default implementJob(fieldQueryJob, async ({ source, parser, queries }, control) => {
  const out = new JsonWriter((piece) => control.emit(piece))
  const notes = new Set<string>()
  const note = (message: string): void => void (notes.size < noteLimit && notes.add(message))
  const answer = isTemplate(parser)
    ? await (await import('../../templates/query')).answerer(parser, source, control, out, note)
    : async (path: string): Promise<boolean> => {
        writeField(fieldByPath(await rootOf({ source, parser }, control), path), source, out)
        return true
      }
  for (const query of queries) {
    if (!(await answer(query))) break
    out.raw('\n')
    out.flush()
  }
  return [...notes]
})
