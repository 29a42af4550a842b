import { readBytes } from '@core/bytes/byte-source'
import { editStops } from '@core/operations/edit-stops'
import { operationLabels, planOperation } from '@core/operations/plan-operation'
import { applyOperation, findEdit, previewOperation } from '@shared/bridge/operations'
import { stepIndex } from '@shared/stepping'
import { handle } from '../bridge/handle'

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

handle(findEdit, ({ id, offset, direction }, { tab }) => {
  const stops = editStops(tab(id).document)
  const index = stepIndex(stops, offset, direction)
  return stops.length > 0 ? { ...stops[index], number: index + 1, total: stops.length } : null
})
