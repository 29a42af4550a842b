import { openStream, planChange } from '@core/structure/changes/changes'
import { repair } from '@core/inspection/repair'
import { identify, inspect } from '@core/inspection/inspect'
import { fieldEdit, fieldPage, fieldsAt, fieldSpans } from '@core/structure/tree/tree'
import * as calls from '@shared/bridge/structure'
import { UserError } from '@shared/errors'
import { handle, type CallContext } from '../app/bridge/handle'
import type { Tab } from '../app/workspace/tab'

function tabAtVersion({ id, version }: { id: number; version: number }, context: CallContext): Tab {
  const tab = context.tab(id)
  if (tab.document.version !== version)
    throw new UserError(`${tab.name} is still being checked after the last edit. Try again.`)
  return tab
}

handle(calls.identifyDocument, ({ id }, context) => identify(context.tab(id).subject, context))

handle(calls.inspectDocument, ({ id }, context) => inspect(context.tab(id).subject, context))

handle(calls.listFields, ({ id, parser, ...page }, context) =>
  fieldPage({ source: context.tab(id).content, parser }, page, context),
)

handle(calls.findFieldsAt, ({ id, parser, offset }, context) =>
  fieldsAt({ source: context.tab(id).content, parser }, offset, context),
)

handle(calls.findFieldSpans, ({ id, parser, range }, context) =>
  fieldSpans({ source: context.tab(id).content, parser }, range, context),
)

handle(calls.editField, async ({ parser, path, text, ...which }, context) => {
  const tab = tabAtVersion(which, context)
  const source = tab.content
  tab.edit(await fieldEdit({ source, parser }, path, text, context), { label: 'Edit Field', basedOn: source })
})

handle(calls.applyChange, async ({ change, label, ...which }, context) => {
  const tab = tabAtVersion(which, context)
  const source = tab.content
  tab.expectEditable()
  tab.edit(await planChange(source, change, context), { label, basedOn: source })
})

handle(calls.openStreamTab, async ({ stream, tabName, ...which }, context) => {
  const tab = tabAtVersion(which, context)
  context.window.workspace.open({ name: tabName, content: await openStream(tab.content, stream, context) })
})

handle(calls.fixAll, async ({ id }, context) => {
  const tab = context.tab(id)
  const { subject } = tab
  tab.expectEditable()
  const { content, changes, fixed, remaining } = await repair(subject, context)
  tab.expectEditable(subject.source)
  if (changes.length > 0) tab.document.commit(content, changes, { label: 'Fix All' })
  return { fixed: fixed.length, remaining: remaining.filter(({ severity }) => severity !== 'info').length }
})

handle(calls.listParsers, async () => {
  const { formats } = await import('@core/structure/registry')
  return formats.map(({ id, label }) => ({ id, label }))
})

handle(calls.forceParser, async ({ id, parser }, context) => {
  const { formatById } = await import('@core/structure/registry')
  context.tab(id).forcedParser = parser === null ? null : formatById(parser).id
  context.window.workspace.changed()
})
