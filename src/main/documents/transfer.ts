import type { Content } from '@core/bytes/content'
import type { ExportRequest } from '@core/codecs/export'
import type { ExportArguments } from '@shared/bridge/exporting'
import type { Placed, Placement } from '@shared/bridge/editing'
import { formatCount, plural } from '@shared/display'
import { findEncoding } from '@shared/encodings'
import type { ByteRange } from '@shared/range'
import type { CallContext } from '../app/bridge/handle'
import { confirmLengthChange } from '../app/workspace/length-changes'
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
): (content: Content) => Promise<Placed> {
  const basedOn = context.tab(id).content
  context.tab(id).expectEditable()
  const room = Math.max(0, basedOn.size - range.offset)
  return async (content) => {
    let replaced = overwrite && range.length === 0 ? Math.min(content.size, room) : range.length
    if (overwrite && room > 0 && replaced !== content.size) {
      const action = `putting ${plural(content.size, 'byte')} in the place of ${formatCount(replaced)}`
      const others = content.size <= room ? [`Overwrite ${plural(content.size, 'Byte')}`] : []
      const change = { action, growth: content.size - replaced, others }
      if (await confirmLengthChange(context.window, context.tab(id), change)) replaced = content.size
    }
    context.tab(id).edit([{ offset: range.offset, length: replaced, content }], { label, basedOn })
    return { range: { offset: range.offset, length: content.size }, replaced }
  }
}

/** A declared charset as the text column can use it, or nothing if it is unknown. */
export async function knownCharset(charset: string | null): Promise<string | undefined> {
  if (!charset) return undefined
  const listed = findEncoding(charset)?.id
  return listed ?? ((await import('@core/text/iconv')).iconv.encodingExists(charset) ? charset : undefined)
}
