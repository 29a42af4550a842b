import { randomUUID } from 'node:crypto'
import { lstat, open, rename, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { UserError } from '@shared/errors'
import { explainFileError } from './file-errors'

export interface WriteOptions {
  /** Whether an existing file may be replaced. */
  replace: boolean
}

/** `path` gets all that `write` puts into the descriptor, or stays as it was. */
export async function writeAtomically<Result>(
  path: string,
  write: (fd: number) => Promise<Result>,
  { replace }: WriteOptions,
): Promise<Result> {
  const existing = await lstat(path).catch(() => null)
  if (existing && !replace) throw new UserError(`${path} already exists. Use --force to replace it.`)
  const temporary = join(dirname(path), `.bytescope-${randomUUID()}.tmp`)
  try {
    const handle = await open(temporary, 'wx', existing?.isFile() ? existing.mode : 0o666)
    let result: Result
    try {
      result = await write(handle.fd)
      await handle.sync()
    } finally {
      await handle.close()
    }
    await rename(temporary, path)
    return result
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined)
    throw explainFileError(error, `write ${path}`)
  }
}
