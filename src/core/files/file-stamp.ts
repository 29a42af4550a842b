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

/** The same under every name and link of a file. It proves nothing: some drives give 0, or one number to many files. */
export const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}-${ino}`

const traits = ['size', 'mtimeNs', 'ctimeNs', 'birthtimeNs', 'nlink'] as const

/** Whether `other` could be a look at the same file as `first`, taken between that and `last`. */
export const looksAlike = (other: BigIntStats, first: BigIntStats, last = first): boolean =>
  identityOf(other) === identityOf(last) &&
  traits.every((trait) => (other[trait] - first[trait]) * (other[trait] - last[trait]) <= 0n)

/** Only a file's owner may do this, so it may have no effect. */
export async function setModified(fd: number, { modified }: FileStamp): Promise<void> {
  // The half keeps rounding from landing in the microsecond before.
  await disk.futimes(fd, new Date(), (modified + 0.5) / 1e6).catch(ignore)
}
