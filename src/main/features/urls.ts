import { openUrl, sendToUrl } from '@shared/bridge/urls'
import { handle } from '../app/bridge/handle'
import { knownCharset } from '../documents/transfer'

handle(openUrl, async ({ url }, context) => {
  const { download } = await import('@core/http/download')
  const { name, content, charset } = await download(url, context)
  context.window.workspace.open({ name, content, charset: await knownCharset(charset), unsaved: true })
})

handle(sendToUrl, async ({ id, range, ...request }, context) => {
  const source = context.tab(id).slice(range)
  const { upload } = await import('@core/http/upload')
  return upload({ source, ...request }, context)
})
