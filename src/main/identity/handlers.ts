import { forceParser, listParsers } from '@shared/bridge/identity'
import { handle } from '../bridge/handle'

handle(listParsers, async () => {
  const { formats } = await import('@core/formats/registry')
  return formats.map(({ id, label }) => ({ id, label }))
})

handle(forceParser, async ({ id, parser }, context) => {
  const { formatById } = await import('@core/formats/registry')
  context.tab(id).forcedParser = parser === null ? null : formatById(parser).id
  context.window.workspace.changed()
})
