import { mkdir, readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { plural } from '@shared/display'
import { errorCode } from '@shared/errors'
import { partName, partRanges, type Cut } from '@shared/parts'
import type { ByteRange } from '@shared/range'
import type { Content } from '../bytes/content'
import { copyTo } from '../files/copy'
import { explainFileError } from '../files/file-errors'
import { writeAtomically } from '../files/write-atomically'
import type { Supervision } from '../jobs/job'

export interface SplitPlan {
  source: Content
  folder: string
  parts: { path: string; range: ByteRange; exists: boolean }[]
  notes: string[]
}

/** Writes nothing, so that the caller can ask about the parts that exist. */
export async function planSplit(source: Content, cut: Cut, folder: string, name: string): Promise<SplitPlan> {
  const ranges = partRanges(source.size, cut)
  const present = new Set(
    await readdir(folder).catch((error: unknown) => {
      if (errorCode(error) === 'ENOENT') return []
      throw explainFileError(error, `use the folder ${folder}`)
    }),
  )
  const parts = ranges.map((range, index) => {
    const file = partName(name, index + 1, ranges.length)
    return { path: join(folder, file), range, exists: present.delete(file) }
  })
  const strays = [...present].filter(
    (file) => file.startsWith(name) && /^\.\d{3,}$/.test(file.slice(name.length)),
  )
  const note = `The folder also has ${plural(strays.length, 'older part')}, such as ${strays[0]}. Leave those out when joining.`
  return { source, folder, parts, notes: strays.length > 0 ? [note] : [] }
}

/** If it fails or is cancelled, the new files are removed: half a set of parts looks too much like a whole one. */
export async function writeParts(
  { source, folder, parts }: SplitPlan,
  { signal, onProgress }: Supervision = {},
): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw explainFileError(error, `make the folder ${folder}`)
  })
  const made: string[] = []
  try {
    for (const { path, range, exists } of parts) {
      const supervision = {
        signal,
        onProgress: (done: number) => onProgress?.(range.offset + done, source.size),
      }
      await writeAtomically(path, (fd) => copyTo(source.slice(range), fd, supervision), {
        replace: exists,
        signal,
      })
      if (!exists) made.push(path)
      supervision.onProgress(range.length)
    }
  } catch (error) {
    for (const path of made) await rm(path, { force: true })
    throw error
  }
}
