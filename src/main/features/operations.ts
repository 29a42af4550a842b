import { readBytes } from '@core/bytes/byte-source'
import { EditStops } from '@core/operations/edit-stops'
import { operationLabels, planOperation } from '@core/operations/plan-operation'
import { applyOperation, findEdit, previewOperation } from '@shared/bridge/operations'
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

/** Counting the stops visits every node, so stepping through them does it once. */
const knownStops = new WeakMap<Tab, { version: number; stops: EditStops }>()

handle(findEdit, ({ id, offset, direction }, { tab }) => {
  const { document } = tab(id)
  const known = knownStops.get(tab(id))
  const stops = known?.version === document.version ? known.stops : new EditStops(document)
  knownStops.set(tab(id), { version: document.version, stops })
  if (stops.count === 0) return null
  const index = stops.step(offset, direction)
  return { ...stops.at(index), number: index + 1, total: stops.count }
})
