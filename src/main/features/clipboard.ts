import { randomUUID } from 'node:crypto'
import { clipboard } from 'electron'
import { Content } from '@core/bytes/content'
import { exportText, type ExportRequest } from '@core/codecs/export'
import { importContent } from '@core/codecs/import'
import { copyBytes, copyText, editInPage, pasteBytes } from '@shared/bridge/clipboard'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import { clipboardLimit } from '@shared/forms'
import { handle, type CallContext } from '../app/bridge/handle'
import { exportRequest, preparePlacing } from '../documents/transfer'

/** The bytes last copied. They are the clipboard for as long as the system's still holds `text`. */
let copied: { content: Content; text: string } | null = null
let lastTurn: Promise<unknown> = Promise.resolve()

/** A paste must see the copy before it, though that is still being encoded. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = lastTurn.then(work)
  lastTurn = result.catch(() => undefined)
  return result
}

const standIn = (content: Content): string =>
  `[${formatSize(content.size)} copied in Bytescope, ${randomUUID()}]`
const isStandIn = (text: string): boolean => /^\[.{1,20} copied in Bytescope, [\da-f-]{36}\]$/.test(text)

async function textFor(request: ExportRequest, context: CallContext): Promise<string | null> {
  // Some systems end the clipboard's text at a NUL.
  return (await exportText(request, clipboardLimit, context))?.replaceAll('\0', '\ufffd') ?? null
}

handle(copyBytes, ({ cut, ...args }, context) => {
  const request = exportRequest(args, context)
  if (cut) context.tab(args.id).edit([{ ...args.range, content: Content.empty }], { label: 'Cut' })
  return inTurn(async () => {
    const text = await textFor(request, context)
    await clipboard.writeText(text || standIn(request.source))
    // Read back, since a system may change line ends.
    copied = { content: request.source, text: await clipboard.readText() }
    return text !== null
  })
})

handle(copyText, (args, context) => {
  const request = exportRequest(args, context)
  return inTurn(async () => {
    const text = await textFor(request, context)
    if (text === null) return null
    await clipboard.writeText(text)
    copied = null
    return text.length
  })
})

handle(pasteBytes, ({ into, encoding }, context) => {
  const place = preparePlacing(into, 'Paste', context)
  return inTurn(async () => {
    const text = await clipboard.readText()
    if (text === copied?.text)
      return { kind: 'placed', placed: place(copied.content), reading: null, notes: [] } as const
    copied = null
    if (text === '') return { kind: 'no-text' } as const
    if (isStandIn(text)) throw new UserError('Those bytes are no longer held. Copy them again.')
    const source = Content.fromBytes(Buffer.from(text))
    const decoded = await importContent({ source, form: encoding && 'text', encoding }, context).catch(
      (error: unknown) => {
        if (error instanceof UserError) return error
        throw error
      },
    )
    if (decoded instanceof UserError) return { kind: 'unreadable', message: decoded.message } as const
    const { content, reading, notes } = decoded
    if (content.size === 0) throw new UserError(`The clipboard holds ${reading.label} with no bytes in it.`)
    return { kind: 'placed', placed: place(content), reading, notes } as const
  })
})

handle(editInPage, ({ action }, { window }) => window.browserWindow.webContents[action]())
