import { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { applySlice, cropDocument, insertFile } from '@shared/bridge/slicing'
import { handle } from '../../app/bridge/handle'
import { preparePlacing } from '../../documents/transfer'
import { AppWindow } from '../../app/windows/app-window'
import { chooseFile } from '../../app/windows/dialogs'
import { anchorSlice, applyToParent, followParent } from './anchors'

AppWindow.onOpen(({ workspace }) => workspace.on('added', anchorSlice).on('edited', followParent))

handle(applySlice, ({ id }, { tab }) => applyToParent(tab(id)))

handle(cropDocument, ({ id, range }, { tab }) => {
  const end = range.offset + tab(id).slice(range).size
  const outside = [
    { offset: 0, length: range.offset },
    { offset: end, length: tab(id).content.size - end },
  ]
  tab(id).edit(
    outside.map((part) => ({ ...part, content: Content.empty })),
    { label: 'Crop' },
  )
})

handle(insertFile, async ({ id, offset }, context) => {
  const place = preparePlacing({ id, range: { offset, length: 0 }, overwrite: false }, 'Insert File', context)
  return place((await openFile(await chooseFile(context.window, 'Insert File'))).content)
})
