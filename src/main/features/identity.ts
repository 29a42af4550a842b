import { forceParser, listParsers } from '@shared/bridge/identity'
import { handle } from '../app/bridge/handle'

handle(listParsers, async () => {
  const { formats } = await import('@core/structure/registry')
  return formats.map(({ id, label }) => ({ id, label }))
})

handle(forceParser, async ({ id, parser }, context) => {
  const { formatById } = await import('@core/structure/registry')
  context.tab(id).forcedParser = parser === null ? null : formatById(parser).id
  context.window.workspace.changed()
})
