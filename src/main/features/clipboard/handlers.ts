import { randomUUID } from 'node:crypto'
import { clipboard } from 'electron'
import { readBytes } from '@core/bytes/byte-source'
import { Content } from '@core/bytes/content'
import { exportText, type ExportRequest } from '@core/codecs/export'
import { importContent, type Decoded, type ImportRequest } from '@core/codecs/import'
import { copyBytes, copyText, editInPage, pasteBytes } from '@shared/bridge/clipboard'
import { formatSize, hexBytes, printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { clipboardLimit } from '@shared/forms'
import { handle, type CallContext } from '../../app/bridge/handle'
import { ask } from '../../app/windows/dialogs'
import { exportRequest, preparePlacing } from '../../documents/transfer'
import { isDoubtful, isNearHex } from './caution'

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

type Bytes = Decoded & { content: Content }

const tryImport = (request: ImportRequest, context: CallContext): Promise<Bytes | UserError> =>
  importContent(request, context).catch((error: unknown) => {
    if (error instanceof UserError) return error
    throw error
  })

const [shownCharacters, shownBytes] = [40, 12]

async function describe({ reading, content }: Bytes): Promise<string> {
  const start = hexBytes(await readBytes(content, 0, shownBytes))
  return `As ${reading.label}: ${start}${content.size > shownBytes ? ' …' : ''} (${formatSize(content.size)})`
}

async function askWhich(text: string, readings: Bytes[], { window }: CallContext): Promise<Bytes> {
  const start = printable(text.slice(0, shownCharacters)) + (text.length > shownCharacters ? '…' : '')
  const choices = readings.map(({ reading }) => `Paste as ${reading.label}`)
  const detail = (await Promise.all(readings.map(describe))).join('\n')
  const choice = await ask(window, { message: `How should "${start}" be pasted?`, detail, choices })
  return readings[choices.indexOf(choice)]
}

handle(pasteBytes, ({ into, decode, encoding }, context) => {
  const place = preparePlacing(into, 'Paste', context)
  return inTurn(async () => {
    const text = await clipboard.readText()
    if (text === copied?.text)
      return { kind: 'placed', placed: await place(copied.content), reading: null, notes: [] } as const
    copied = null
    if (text === '') return { kind: 'no-text' } as const
    if (isStandIn(text)) throw new UserError('Those bytes are no longer held. Copy them again.')
    const source = Content.fromBytes(Buffer.from(text))
    const asText = { source, form: 'text', encoding }
    const form = decode && (await isNearHex(text, source, context)) ? 'hex' : undefined
    let decoded = await tryImport(decode ? { source, form } : asText, context)
    if (decoded instanceof UserError) return { kind: 'unreadable', message: decoded.message, form } as const
    if (decode && isDoubtful(text, decoded.reading)) {
      const literal = await tryImport(asText, context)
      decoded = await askWhich(text, literal instanceof UserError ? [decoded] : [literal, decoded], context)
    }
    const { content, reading, notes } = decoded
    if (content.size === 0) throw new UserError(`The clipboard holds ${reading.label} with no bytes in it.`)
    return { kind: 'placed', placed: await place(content), reading, notes } as const
  })
})

handle(editInPage, ({ action }, { window }) => window.browserWindow.webContents[action]())
