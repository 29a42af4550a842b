import { exportTo } from '@core/codecs/export'
import { writeAtomically } from '@core/files/write-atomically'
import { exportFile } from '@shared/bridge/exporting'
import { handle } from '../bridge/handle'
import { chooseSavePath } from '../windows/dialogs'

handle(exportFile, async ({ id, range, form }, context) => {
  const tab = context.tab(id)
  const source = tab.slice(range)
  const path = await chooseSavePath(context.window, 'Export', `${tab.name}.bin`)
  await writeAtomically(path, (fd) => exportTo({ source, form }, fd, context), { replace: true })
})
