import { readBytes } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { editBytes, readPage, redo, undo } from '@shared/bridge/editing'
import { handle } from '../bridge/handle'

handle(readPage, async ({ id, range }, { tab }) => {
  const { document } = tab(id)
  const { version, content } = document
  const edited = document.editedRanges(range)
  return { version, edited, bytes: (await readBytes(content, range.offset, range.length)).buffer }
})

handle(editBytes, ({ id, range, bytes, label, run }, { tab }) =>
  tab(id).edit([{ ...range, content: Content.fromBytes(bytes) }], { label, run }),
)

handle(undo, ({ id }, { tab }) => {
  tab(id).expectEditable()
  tab(id).document.undo()
})

handle(redo, ({ id }, { tab }) => {
  tab(id).expectEditable()
  tab(id).document.redo()
})
