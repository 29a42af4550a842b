import { openStream, planChange, previewChange } from '@core/structure/changes/changes'
import { repair } from '@core/inspection/repair'
import { identify, inspect, type Subject } from '@core/inspection/inspect'
import { fieldEdit, fieldPage, fieldsAt, fieldSpans } from '@core/structure/tree/tree'
import * as calls from '@shared/bridge/structure'
import { UserError } from '@shared/errors'
import { isTemplate, type Identity } from '@shared/structure'
import { templateParserName } from '@shared/templates'
import { handle, type CallContext } from '../app/bridge/handle'
import type { Tab } from '../app/workspace/tab'

function tabAtVersion({ id, version }: { id: number; version: number }, context: CallContext): Tab {
  const tab = context.tab(id)
  if (tab.document.version !== version)
    throw new UserError(`${tab.name} is still being checked after the last edit. Try again.`)
  return tab
}

const asWindowNamesIt = <Named extends Identity>(identity: Named, { parser }: Subject): Named =>
  parser && isTemplate(parser) ? { ...identity, parser: templateParserName } : identity

handle(calls.identifyDocument, async ({ id }, context) => {
  const { subject } = context.tab(id)
  return asWindowNamesIt(await identify(subject, context), subject)
})

handle(calls.inspectDocument, async ({ id }, context) => {
  const { subject } = context.tab(id)
  const inspection = await inspect(subject, context)
  return { ...inspection, identity: asWindowNamesIt(inspection.identity, subject) }
})

handle(calls.listFields, ({ id, parser, ...page }, context) =>
  fieldPage(context.tab(id).parsedBy(parser), page, context),
)

handle(calls.findFieldsAt, ({ id, parser, offset }, context) =>
  fieldsAt(context.tab(id).parsedBy(parser), offset, context),
)

handle(calls.findFieldSpans, ({ id, parser, range }, context) =>
  fieldSpans(context.tab(id).parsedBy(parser), range, context),
)

handle(calls.editField, async ({ parser, path, text, ...which }, context) => {
  const tab = tabAtVersion(which, context)
  const source = tab.content
  tab.edit(await fieldEdit(tab.parsedBy(parser), path, text, context), {
    label: 'Edit Field',
    basedOn: source,
  })
})

handle(calls.applyChange, async ({ change, label, ...which }, context) => {
  const tab = tabAtVersion(which, context)
  const source = tab.content
  tab.expectEditable()
  tab.edit(await planChange(source, change, context), { label, basedOn: source })
})

handle(calls.previewChange, ({ change, ...which }, context) =>
  previewChange(tabAtVersion(which, context).content, change, context),
)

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
  return {
    fixed: fixed.length,
    remaining: remaining.filter(({ severity }) => severity !== 'info').length,
    losses: [...new Set(fixed.filter(({ fix }) => fix.kind === 'salvage').map(({ fix }) => fix.note))],
  }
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
