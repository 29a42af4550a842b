import { errorCode, errorMessage, UserError } from '@shared/errors'

const causes: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'the system does not permit it',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'your disk quota is used up',
  EFBIG: 'the file would be too large for this disk',
  EIO: 'the disk reported an input/output error',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  EMFILE: 'too many files are open',
  EBUSY: 'another program is using it',
  ETXTBSY: 'it is a program that is running',
  ENXIO: 'nothing is connected to it',
  ESTALE: 'the file server no longer knows it',
}

/** Such bytes reach us as U+FFFD, which makes another name. */
const notUtf8 = 'its path has bytes that are not UTF-8, and nothing was found by it. If it exists, rename it'

/** Turns a system error into "Cannot <doing>: <cause>." Any other error comes back as it is. */
export function explainFileError(error: unknown, doing: string): unknown {
  const code = errorCode(error)
  if (error instanceof UserError || !code || !/^E[A-Z]+$/.test(code)) return error
  const cause = code === 'ENOENT' && /[\ufffd\p{Cs}]/u.test(doing) ? notUtf8 : causes[code]
  return Object.assign(new UserError(`Cannot ${doing}: ${cause ?? errorMessage(error)}.`), { code })
}

export const fileChangedCode = 'FILE_CHANGED'

export const fileChangedError = (name: string, when = 'since it was opened'): UserError =>
  Object.assign(new UserError(`${name} has been changed by another program ${when}.`), {
    code: fileChangedCode,
  })

export const alreadyExistsError = (path: string): UserError =>
  new UserError(`${path} already exists. Use --force to replace it.`)
