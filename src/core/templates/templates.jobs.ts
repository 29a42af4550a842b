import { implementJob } from '../jobs/job'
import { Fault } from './language/document'
import { listJob, loadJob, matchJob } from './library'
import { openTemplate, shelf } from './shelf'

const list = implementJob(listJob, ({ folders }, control) =>
  shelf(folders, control).map(({ entry }) => entry),
)

const load = implementJob(loadJob, ({ origin, folders }, control) => {
  const { gather, ...read } = openTemplate(origin, folders, control)
  try {
    return { ...read, parser: gather(), faults: [] }
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    return { ...read, parser: null, faults: [error.toPlain()] }
  }
})

const match = implementJob(matchJob, ({ fileName, folders }, control) => ({
  bySignature: [],
  byExtension: shelf(folders, control)
    .map(({ entry }) => entry)
    .filter(({ extensions }) => extensions.some((ending) => fileName?.toLowerCase().endsWith(`.${ending}`))),
}))

export default [list, load, match]
