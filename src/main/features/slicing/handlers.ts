import { Content } from '@core/bytes/content'
import { openFile } from '@core/files/open-file'
import { applySlice, cropDocument, insertFile } from '@shared/bridge/slicing'
import { handle } from '../../app/bridge/handle'
import { preparePlacing } from '../../documents/transfer'
import { AppWindow } from '../../app/windows/app-window'
import { chooseFile } from '../../app/windows/dialogs'
import { confirmLengthChange } from '../../app/workspace/length-changes'
import { anchorSlice, applyToParent, followParent, placeInParent } from './anchors'

AppWindow.onOpen(({ workspace }) => workspace.on('added', anchorSlice).on('edited', followParent))

handle(applySlice, async ({ id, overwrite }, { tab, window }) => {
  const { parent, anchor } = placeInParent(tab(id))
  const growth = tab(id).content.size - anchor.place.range.length
  if (overwrite && growth !== 0)
    await confirmLengthChange(window, parent, { action: 'applying the slice', growth })
  applyToParent(tab(id))
})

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

handle(insertFile, async ({ id, offset, overwrite }, context) => {
  const place = preparePlacing({ id, range: { offset, length: 0 }, overwrite: false }, 'Insert File', context)
  const { content } = await openFile(await chooseFile(context.window, 'Insert File'))
  if (overwrite && content.size > 0 && offset < context.tab(id).content.size)
    await confirmLengthChange(context.window, context.tab(id), { action: 'inserting', growth: content.size })
  return place(content)
})
