import { implementJob } from '../../../jobs/job'
import { outlineOf } from '../fields'
import { layoutOf } from '../layout'
import { asciiLocator, binaryLocator } from '../locate'
import { triangleJob } from './jobs'

export default implementJob(triangleJob, ({ source, by, value }, control) => {
  const layout = layoutOf(source)
  const locator =
    layout.encoding === 'binary'
      ? binaryLocator(source, layout.triangles)
      : asciiLocator(outlineOf(source, layout.text, control))
  return locator[by](value)
})
