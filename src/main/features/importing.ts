import { basename, parse } from 'node:path'
import { clipboard } from 'electron'
import { Content } from '@core/bytes/content'
import { importContent, importPreviewJob } from '@core/codecs/import'
import { openFile } from '@core/files/open-file'
import { identify } from '@core/inspection/inspect'
import { runJob } from '@core/jobs/run-job'
import {
  editableTextLimit,
  previewImport,
  runImport,
  stageImport,
  type ImportSource,
} from '@shared/bridge/importing'
import { UserError } from '@shared/errors'
import { handle, type CallContext } from '../app/bridge/handle'
import type { AppWindow } from '../app/windows/app-window'
import { chooseFile } from '../app/windows/dialogs'
import { knownCharset, preparePlacing } from '../documents/transfer'

interface NamedText {
  /** Null for text that is in no file. */
  name: string | null
  source: Content
}

const staged = new WeakMap<AppWindow, NamedText>()

function textOf(source: ImportSource, { window, tab }: CallContext): NamedText {
  if (source.kind === 'text') return { name: null, source: Content.fromBytes(Buffer.from(source.text)) }
  if (source.kind === 'document')
    return { name: tab(source.id).name, source: tab(source.id).slice(source.range) }
  const text = staged.get(window)
  if (!text) throw new UserError('Choose the file again.')
  return text
}

/** "logo.png.b64" gives "logo.png". A name with no extension left gets that of the bytes. */
async function decodedName(name: string | null, source: Content, context: CallContext): Promise<string> {
  const stem = name ? parse(name).name : 'Imported'
  return parse(stem).ext ? stem : `${stem}.${(await identify({ source }, context)).extension ?? 'bin'}`
}

handle(stageImport, async ({ from }, { window }) => {
  if (from === 'file') {
    const { path, content } = await openFile(await chooseFile(window, 'Import'))
    staged.set(window, { name: basename(path), source: content })
    return { name: basename(path), size: content.size, text: null }
  }
  const text = await clipboard.readText()
  const source = Content.fromBytes(Buffer.from(text))
  staged.set(window, { name: null, source })
  return {
    name: 'Text from the clipboard',
    size: source.size,
    text: text.length <= editableTextLimit ? text : null,
  }
})

handle(previewImport, ({ source, ...how }, context) =>
  runJob(importPreviewJob, { source: textOf(source, context).source, ...how }, context),
)

handle(runImport, async ({ source: from, into, ...how }, context) => {
  const { name, source } = textOf(from, context)
  const place = into && preparePlacing(into, 'Import', context)
  const { content, reading, notes, charset } = await importContent({ source, ...how }, context)
  if (!place) {
    context.window.workspace.open({
      name: await decodedName(name, content, context),
      content,
      charset: await knownCharset(charset),
      unsaved: true,
    })
  }
  const placed = (await place?.(content)) ?? null
  staged.delete(context.window)
  return { reading, notes, size: content.size, placed }
})
