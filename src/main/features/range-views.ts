import { runJob } from '@core/jobs/run-job'
import { plotJob, textPageJob, type Checkpoint } from '@core/range-views/jobs'
import { plotArray, readElements, readTextPage } from '@shared/bridge/range-views'
import { arrayRange } from '@shared/values/array-layout'
import { numberTypes } from '@shared/values/numbers'
import { handle } from '../app/bridge/handle'
import type { Tab } from '../app/workspace/tab'

handle(readElements, async ({ id, array }, { tab }) => {
  const source = tab(id).slice(arrayRange(array))
  const { size } = numberTypes[array.type]
  const packed = new Uint8Array(array.count * size)
  if (array.stride === size) await source.read(packed, 0)
  else
    for (let index = 0; index < array.count; index++)
      await source.read(packed.subarray(index * size, (index + 1) * size), index * array.stride)
  return packed
})

handle(plotArray, ({ id, array, readsAll }, context) => {
  const source = context.tab(id).slice(arrayRange(array))
  return runJob(plotJob, { source, array: { ...array, offset: 0 }, readsAll }, context)
})

/** For each tab, how far its last text has been laid out as JSON. */
const layouts = new WeakMap<Tab, { key: string; checkpoints: Checkpoint[] }>()

handle(readTextPage, async ({ id, range, page, ...options }, context) => {
  const tab = context.tab(id)
  const key = JSON.stringify([tab.document.version, range, options.chosen, options.identified])
  const last = layouts.get(tab)
  const known = last?.key === key ? last.checkpoints : []
  const resume = known.findLast((checkpoint) => checkpoint.page <= page)
  const params = { ...options, source: tab.slice(range), declared: tab.charset, page, resume }
  const { checkpoints, ...text } = await runJob(textPageJob, params, context)
  layouts.set(tab, { key, checkpoints: known.concat(checkpoints) })
  return text
})
