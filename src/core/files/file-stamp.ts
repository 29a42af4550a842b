import type { BigIntStats } from 'node:fs'
import { disk, ignore } from './disk'

/** Tells one state of a file from another, also after a restart. */
export interface FileStamp {
  inode: string
  size: number
  /** In microseconds, which is as finely as Node can set it. */
  modified: number
}

export const stampOf = ({ ino, size, mtimeNs }: BigIntStats): FileStamp => ({
  inode: String(ino),
  size: Number(size),
  modified: Number(mtimeNs / 1000n),
})

/** Null stands for no file. */
export const sameStamp = (a: FileStamp | null, b: FileStamp | null): boolean =>
  a?.inode === b?.inode && a?.size === b?.size && a?.modified === b?.modified

/** The same under every name and link of a file. */
export const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}-${ino}`

/** Only a file's owner may do this, so it may have no effect. */
export async function setModified(fd: number, { modified }: FileStamp): Promise<void> {
  // The half keeps rounding from landing in the microsecond before.
  await disk.futimes(fd, new Date(), (modified + 0.5) / 1e6).catch(ignore)
}
