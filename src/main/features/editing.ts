import { readBytes } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import * as calls from '@shared/bridge/editing'
import type { ByteRange } from '@shared/range'
import { handle } from '../app/bridge/handle'
import { confirmLengthChange } from '../app/workspace/length-changes'
import type { Tab } from '../app/workspace/tab'

async function page(tab: Tab, range: ByteRange): Promise<calls.Page> {
  const { version } = tab.document
  const edited = tab.document.editedRanges(range)
  const bytes = await tab.forDisplay((content) => readBytes(content, range.offset, range.length))
  return { version, edited, bytes: bytes.buffer }
}

/** Edits never wait, so they apply in the order of their keys, and a Save that follows has them all. */
function editing(tab: Tab, edit: (tab: Tab) => void): calls.Edited {
  tab.expectEditable()
  edit(tab)
  return { size: tab.content.size, version: tab.document.version }
}

handle(calls.readPage, ({ id, range }, { tab }) => page(tab(id), range))

handle(calls.readTextPage, async ({ id, range, encoding }, { tab }) => {
  const { textCells } = await import('@core/text/text-cells')
  const [read, cells] = await Promise.all([
    page(tab(id), range),
    tab(id).forDisplay((content) => textCells(content, range, encoding)),
  ])
  return { ...read, cells }
})

handle(calls.editBytes, ({ id, range, bytes, ...step }, context) =>
  editing(context.tab(id), (tab) => tab.edit([{ ...range, content: Content.fromBytes(bytes) }], step)),
)

handle(calls.editHighDigit, ({ id, offset, digit, ...step }, context) =>
  editing(context.tab(id), (tab) => {
    // Transforms keep the other digit without waiting for the disk to give it.
    const content = tab
      .slice({ offset, length: 1 })
      .transform({ operator: 'and', key: Uint8Array.of(0x0f) })
      .transform({ operator: 'or', key: Uint8Array.of(digit * 16) })
    tab.edit([{ offset, length: 1, content }], step)
  }),
)

handle(calls.restoreByte, ({ id, offset, ...step }, context) =>
  editing(context.tab(id), (tab) => {
    const content = tab.document.beforeTyping(offset)
    if (content && (content.size > 0 || offset === tab.content.size - 1))
      tab.edit([{ offset, length: 1, content }], step)
  }),
)

handle(calls.askToChangeLength, async ({ id, ...change }, { window, tab }) => {
  await confirmLengthChange(window, tab(id), change)
})

handle(calls.encodeTyped, async ({ text, encoding }) =>
  Uint8Array.from((await import('@core/text/iconv')).encodeText(text, encoding)),
)

handle(calls.undo, ({ id }, { tab }) => editing(tab(id), ({ document }) => document.undo()))

handle(calls.redo, ({ id }, { tab }) => editing(tab(id), ({ document }) => document.redo()))
