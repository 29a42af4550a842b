import { readdir } from 'node:fs/promises'
import { join, parse } from 'node:path'
import { explainFileError } from '@core/files/file-errors'
import { writeAtomically } from '@core/files/write-atomically'
import { describeJob, frameFileJob } from '@core/formats/png/jobs'
import { runJob } from '@core/jobs/run-job'
import { plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { safeFileName } from '@shared/file-names'
import type { CallContext } from '../../app/bridge/handle'
import { ask, chooseFolder } from '../../app/windows/dialogs'
import type { Tab } from '../../app/workspace/tab'

/** Writes each frame, as a viewer composes it, to NAME-001.png and so on in a folder of the user's choice. */
export async function exportFrames(
  tab: Tab,
  { window, signal, onProgress }: CallContext,
): Promise<{ count: number; folder: string }> {
  const source = tab.content
  // Its own affinity, so that it does not queue behind a playing preview.
  const options = { signal, affinity: `frames ${source.id}` }
  const { frames: count } = await runJob(describeJob, { source }, options)
  if (count === 0) throw new UserError(`${tab.name} is not animated.`)

  const folder = await chooseFolder(window, 'Export Frames')
  const digits = Math.max(3, String(count).length)
  const names = Array.from({ length: count }, (_, frame) =>
    safeFileName(`${parse(tab.name).name}-${String(frame + 1).padStart(digits, '0')}.png`),
  )
  const present = new Set(
    await readdir(folder).catch((error: unknown) => {
      throw explainFileError(error, `read ${folder}`)
    }),
  )
  const taken = names.filter((name) => present.has(name))
  if (taken.length > 0)
    await ask(window, {
      message: `Replace ${plural(taken.length, 'file')} in this folder?`,
      detail: `The first is ${taken[0]}.`,
      choices: ['Replace'],
    })

  for (const [frame, name] of names.entries()) {
    onProgress(frame, count)
    await writeAtomically(join(folder, name), (fd) => runJob(frameFileJob, { source, frame, fd }, options), {
      replace: present.has(name),
    })
  }
  return { count, folder }
}
