import * as fs from 'node:fs'
import { promisify } from 'node:util'
import { errorCode } from '@shared/errors'

/** The system calls of saving and recovery. They all pass through here, where tests can make each one fail. */
export const disk = {
  open: (path: string, flags: string | number, mode?: number) => promisify(fs.open)(path, flags, mode),
  close: promisify(fs.close),
  stat: (path: string) => fs.promises.stat(path, { bigint: true }),
  fstat: (fd: number) => promisify(fs.fstat)(fd, { bigint: true }),
  statfs: (path: string) => fs.promises.statfs(path),
  read: async (fd: number, target: Uint8Array, position: number | null) =>
    (await promisify(fs.read)(fd, target, 0, target.length, position)).bytesRead,
  write: async (fd: number, bytes: Uint8Array, position: number | null) =>
    (await promisify(fs.write)(fd, bytes, 0, bytes.length, position)).bytesWritten,
  writeSync: (fd: number, bytes: Uint8Array, position: number | null) =>
    fs.writeSync(fd, bytes, 0, bytes.length, position),
  fsync: promisify(fs.fsync),
  ftruncate: promisify(fs.ftruncate),
  futimes: promisify(fs.futimes),
  fchmod: promisify(fs.fchmod),
  fchown: promisify(fs.fchown),
  rename: fs.promises.rename,
  link: fs.promises.link,
  unlink: fs.promises.unlink,
}

export const hasCode = (error: unknown, ...codes: string[]): boolean => codes.includes(errorCode(error) ?? '')

/** For `catch`: the failures with these codes give null. */
export const nullOn =
  (...codes: string[]) =>
  (error: unknown): null => {
    if (hasCode(error, ...codes)) return null
    throw error
  }

/** For `catch`, after a step whose failure harms nothing. */
export const ignore = (): null => null

export const statIfPresent = (path: string): Promise<fs.BigIntStats | null> =>
  disk.stat(path).catch(nullOn('ENOENT', 'ENOTDIR'))

/** With every symbolic link followed, as far as the system can tell. */
export const realPathOf = (path: string): Promise<string> => fs.promises.realpath(path).catch(() => path)

/** A null position is the descriptor's own. */
export async function writeFully(
  fd: number,
  bytes: Uint8Array,
  position: number | null = null,
): Promise<void> {
  for (let done = 0; done < bytes.length;)
    done += await disk.write(fd, bytes.subarray(done), position === null ? null : position + done)
}

/** Fills `target` unless the file ends first, and gives the count. */
export async function readUpTo(fd: number, target: Uint8Array, position: number): Promise<number> {
  let done = 0
  for (let count = -1; count !== 0 && done < target.length; done += count)
    count = await disk.read(fd, target.subarray(done), position + done)
  return done
}

export function readUpToSync(fd: number, target: Uint8Array, position: number): number {
  let done = 0
  for (let count = -1; count !== 0 && done < target.length; done += count)
    count = fs.readSync(fd, target, done, target.length - done, position + done)
  return done
}

export async function withDescriptor<Result>(
  opening: Promise<number>,
  use: (fd: number) => Promise<Result>,
): Promise<Result> {
  const fd = await opening
  try {
    return await use(fd)
  } finally {
    await disk.close(fd)
  }
}

/** Makes a rename or a new name durable. Windows and some file systems cannot, which is no failure. */
export async function syncFolder(folder: string): Promise<void> {
  await withDescriptor(disk.open(folder, 'r'), (fd) => disk.fsync(fd)).catch(
    nullOn('EINVAL', 'ENOTSUP', 'EPERM', 'EACCES', 'EISDIR', 'EBADF'),
  )
}
