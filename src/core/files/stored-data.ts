import { randomUUID } from 'node:crypto'
import * as v from 'valibot'
import { offsetSchema } from '@shared/bridge/contract'
import { disk } from './disk'
import { explainFileError } from './file-errors'

export const countSchema = offsetSchema
export const stampSchema = v.object({ inode: v.string(), size: countSchema, modified: v.number() })

/** Why something that we stored cannot be used. The message continues a sentence that names it. */
export class StoredDataError extends Error {
  static readonly damaged = (): StoredDataError => new StoredDataError('is damaged')
}

/** Gives the version that was found, if it is one from 1 to `known`. */
export function expectVersion(found: unknown, known: number): number {
  if (typeof found === 'number' && found > known) throw new StoredDataError('comes from a newer Bytescope')
  if (typeof found !== 'number' || !Number.isInteger(found) || found < 1) throw StoredDataError.damaged()
  return found
}

export const faultOf = (error: unknown): string =>
  error instanceof StoredDataError
    ? error.message
    : error instanceof Error && 'syscall' in error
      ? 'cannot be read'
      : 'is damaged'

/** Renames a file or folder so that it is neither used nor lost, and gives a sentence that says so. */
export async function setAside(path: string, subject: string, fault: string): Promise<string> {
  const aside = `${path}.set-aside-${randomUUID().slice(0, 8)}`
  await disk.rename(path, aside).catch((error: unknown) => {
    throw explainFileError(error, `set ${path} aside`)
  })
  return `${subject} ${fault}. It is kept as ${aside}.`
}
