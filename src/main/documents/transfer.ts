import type { Content } from '@core/bytes/content'
import type { ExportRequest } from '@core/codecs/export'
import type { ExportArguments } from '@shared/bridge/exporting'
import type { Placed, Placement } from '@shared/bridge/editing'
import { findEncoding } from '@shared/encodings'
import type { ByteRange } from '@shared/range'
import type { CallContext } from '../app/bridge/handle'
import type { Tab } from '../app/workspace/tab'

// How bytes leave a tab and come into one, be it by a file, a URL or the clipboard.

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

/**
 * Call it before the bytes are made, and what it gives once they are. They go in whole, as one undo step, and not
 * at all if the document was edited in between.
 */
export function preparePlacing(
  { id, range, overwrite }: Placement,
  label: string,
  context: CallContext,
): (content: Content) => Placed {
  const basedOn = context.tab(id).content
  context.tab(id).expectEditable()
  return (content) => {
    const replaced = overwrite ? Math.min(content.size, basedOn.size - range.offset) : range.length
    context
      .tab(id)
      .edit([{ offset: range.offset, length: Math.max(0, replaced), content }], { label, basedOn })
    return { range: { offset: range.offset, length: content.size }, replaced }
  }
}

/** A declared charset as the text column can use it, or nothing if it is unknown. */
export async function knownCharset(charset: string | null): Promise<string | undefined> {
  if (!charset) return undefined
  const listed = findEncoding(charset)?.id
  return listed ?? ((await import('@core/text/iconv')).iconv.encodingExists(charset) ? charset : undefined)
}
