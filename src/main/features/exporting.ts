import { basename } from 'node:path'
import { exportPreviewJob, exportTo, formsFor } from '@core/codecs/export'
import { writeAtomically } from '@core/files/write-atomically'
import { identify } from '@core/inspection/inspect'
import { runJob } from '@core/jobs/run-job'
import { exportFile, listForms, previewExport } from '@shared/bridge/exporting'
import { exportName } from '@shared/file-names'
import { handle } from '../app/bridge/handle'
import { chooseSavePath } from '../app/windows/dialogs'
import { exportRequest, subjectOf } from '../documents/transfer'

handle(listForms, ({ id, range }, context) => formsFor(subjectOf(context.tab(id), range), context.signal))

handle(previewExport, (args, context) => runJob(exportPreviewJob, exportRequest(args, context), context))

handle(exportFile, async (args, context) => {
  const { window, signal, onProgress } = context
  const request = exportRequest(args, context)
  const form = (await formsFor(request, signal)).find(({ id }) => id === args.form)
  const sniffed = args.form === 'raw' ? (await identify(request, { signal })).extension : null
  const wrapsTheFile = args.form !== 'raw' && form?.group === 'Bytes'
  const name = exportName(
    context.tab(args.id).info(),
    args.range,
    sniffed ?? form?.extension ?? 'bin',
    wrapsTheFile,
  )
  const path = await chooseSavePath(window, 'Export', name)
  const notes = await writeAtomically(path, (fd) => exportTo(request, fd, context), {
    replace: true,
    signal,
    onProgress,
  })
  return { name: basename(path), notes }
})
