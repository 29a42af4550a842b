import type { ExportRequest } from '@core/codecs/export'
import type { ExportArguments } from '@shared/bridge/exporting'
import type { ByteRange } from '@shared/range'
import type { CallContext } from '../../app/bridge/handle'
import type { Tab } from '../../app/workspace/tab'

/** A parser that was forced on the document says nothing about a part of it. */
export const subjectOf = (tab: Tab, range: ByteRange): Pick<ExportRequest, 'source' | 'parser'> => ({
  source: tab.slice(range),
  parser: range.length === tab.content.size ? tab.subject.parser : undefined,
})

export const exportRequest = (
  { id, range, form, options }: ExportArguments,
  context: CallContext,
): ExportRequest => ({
  ...subjectOf(context.tab(id), range),
  form,
  options,
})
