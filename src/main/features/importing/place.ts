import type { Content } from '@core/bytes/content'
import type { Placed, Placement } from '@shared/bridge/placement'
import type { CallContext } from '../../app/bridge/handle'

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
