import { readBytes } from '@core/bytes/byte-source'
import { editStops } from '@core/operations/edit-stops'
import { operationLabels, planOperation } from '@core/operations/plan-operation'
import { applyOperation, findEdit, previewOperation } from '@shared/bridge/operations'
import { stepIndex, type ByteRange } from '@shared/range'
import { handle } from '../app/bridge/handle'
import type { Tab } from '../app/workspace/tab'

const previewLength = 16

handle(previewOperation, async ({ id, operation }, { tab }) => {
  const splice = planOperation(tab(id).content, operation)
  return {
    before: await readBytes(tab(id).slice(splice), 0, previewLength),
    after: await readBytes(splice.content, 0, previewLength),
  }
})

handle(applyOperation, ({ id, operation }, { tab }) => {
  const splice = planOperation(tab(id).content, operation)
  tab(id).edit([splice], { label: operationLabels[operation.kind] })
  return { offset: splice.offset, length: splice.content.size }
})

/** Finding the stops visits every piece, so stepping through them does it once. */
const knownStops = new WeakMap<Tab, { version: number; stops: ByteRange[] }>()

handle(findEdit, ({ id, offset, direction }, { tab }) => {
  const { document } = tab(id)
  const known = knownStops.get(tab(id))
  const stops = known?.version === document.version ? known.stops : editStops(document)
  knownStops.set(tab(id), { version: document.version, stops })
  const index = stepIndex(stops, offset, direction)
  return stops.length > 0 ? { ...stops[index], number: index + 1, total: stops.length } : null
})
