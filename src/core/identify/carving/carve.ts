import { lstat, mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { byPlace, embeddedFileName, type Embedded, type Extractable } from '@shared/carving'
import { UserError } from '@shared/errors'
import type { Content } from '../../bytes/content'
import { copyTo } from '../../files/copy'
import { explainFileError } from '../../files/file-errors'
import { writeAtomically } from '../../files/write-atomically'
import { jobType, type JobOptions, type Supervision } from '../../jobs/job'
import { runJob } from '../../jobs/run-job'

/** Streams batches of files. The result says whether it reached the end of the source before `embeddedLimit`. */
export const carveJob = jobType<{ source: Content }, { complete: boolean }, Embedded[]>('carve')

export const scanForFiles = (
  source: Content,
  options: JobOptions<Embedded[]>,
): Promise<{ complete: boolean }> => runJob(carveJob, { source }, options)

export async function carve(
  source: Content,
  supervision?: Supervision,
): Promise<{ found: Embedded[]; complete: boolean }> {
  const found: Embedded[] = []
  const { complete } = await scanForFiles(source, {
    ...supervision,
    onItem: (batch) => void found.push(...batch),
  })
  return { found: found.sort(byPlace), complete }
}

export async function firstTakenName(folder: string, found: Extractable[]): Promise<string | undefined> {
  for (const name of found.map(embeddedFileName))
    if (await lstat(join(folder, name)).catch(() => null)) return name
  return undefined
}

/** Writes each file into `folder`. Without `replace`, it writes none if any of their names is taken. */
export async function extractEmbedded(
  source: Content,
  found: Extractable[],
  { folder, replace }: { folder: string; replace: boolean },
  { signal, onProgress }: Supervision = {},
): Promise<void> {
  const taken = replace ? undefined : await firstTakenName(folder, found)
  if (taken) throw new UserError(`${join(folder, taken)} already exists. Use --force to replace it.`)
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw explainFileError(error, `make the folder ${folder}`)
  })
  const total = found.reduce((sum, { length }) => sum + length, 0)
  let written = 0
  for (const file of found) {
    const supervision = { signal, onProgress: (done: number) => onProgress?.(written + done, total) }
    await writeAtomically(
      join(folder, embeddedFileName(file)),
      (fd) => copyTo(source.slice(file), fd, supervision),
      { replace },
    )
    onProgress?.((written += file.length), total)
  }
}
