import { constants, type BigIntStats } from 'node:fs'
import { access, realpath } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { formatSize } from '@shared/display'
import { UserError } from '@shared/errors'
import { Content } from '../bytes/content'
import { closeUnusedFiles } from './descriptors'
import { disk, hasCode, ignore, realPathOf } from './disk'
import { explainFileError } from './file-errors'
import { identityOf, sameStamp, stampOf, type FileStamp } from './file-stamp'
import { inTurn, OpenInode, type FileVersion } from './open-inode'
import { settlePendingJournals } from './pending-journals'
import { DeviceBacking, deviceSize, readUnsized, unsizedLimit } from './unsized-files'

export interface OpenedFile {
  /** Absolute. */
  path: string
  /** With every symbolic link followed. */
  realPath: string
  content: Content
  /** A generated file is one that the system makes up as it is read, as in /proc. */
  kind: 'regular' | 'device' | 'generated'
  stamp: FileStamp
  mode: number
  /** What `content` reads, for a regular file. */
  version: FileVersion | null
  /** What the user should be told, such as that an interrupted save was rolled back. */
  notices: string[]
}

/** Smaller files are rewritten, which takes a moment and needs no journal. */
export const largeFileSize = 16 * 2 ** 20

/** Files in /sys report one page, whatever they hold. */
const largestPage = 65_536n

export async function openFile(name: string): Promise<OpenedFile> {
  let ownedFd: number | undefined
  try {
    const fd = (ownedFd = await openForReading(name))
    const path = await absolutePath(name)
    const realPath = await realPathOf(path)
    let stats = await disk.fstat(fd)
    const describe = (): Pick<OpenedFile, 'path' | 'realPath' | 'stamp' | 'mode'> => ({
      path,
      realPath,
      stamp: stampOf(stats),
      mode: Number(stats.mode) & 0o777,
    })
    if (stats.isBlockDevice()) {
      const backing = new DeviceBacking(fd, await deviceSize(fd), path)
      ownedFd = undefined
      return {
        ...describe(),
        stamp: backing.stamp,
        content: Content.of(backing),
        kind: 'device',
        version: null,
        notices: [],
      }
    }
    if (!stats.isFile()) throw new UserError(`Cannot open ${name}: it is ${kindOf(stats)}, not a file.`)

    return await inTurn(identityOf(stats), async () => {
      const notices = await settlePendingJournals(path, stats)
      stats = await disk.fstat(fd)
      if (stats.size === 0n || (stats.blocks === 0n && stats.size <= largestPage)) {
        const unsized = await readUnsized(fd, Number(stats.size))
        const earlier = stampOf(stats)
        stats = await disk.fstat(fd)
        // If the stamp has moved, it is an ordinary file that another program has just written.
        if (unsized && sameStamp(earlier, stampOf(stats))) {
          if (unsized.cut)
            notices.push(
              `${name} does not say how long it is. Only its first ${formatSize(unsizedLimit)} were read.`,
            )
          return { ...describe(), content: unsized.content, kind: 'generated', version: null, notices }
        }
      }
      const open = await OpenInode.find(realPath, stats, fd)
      const version = open
        ? await open.latest()
        : (await OpenInode.adopt(fd, stats, { path, realPath, name })).current
      if (!open) ownedFd = undefined
      version.path = path
      return {
        ...describe(),
        stamp: version.stamp,
        content: Content.of(version),
        kind: 'regular',
        version,
        notices,
      }
    })
  } catch (error) {
    throw explainFileError(error, `open ${name}`)
  } finally {
    if (ownedFd !== undefined) await disk.close(ownedFd)
  }
}

/** Stands for a state of a file that is known only by its stamp. */
export function unopenedFile(path: string, stamp: FileStamp, content: Content): OpenedFile {
  return { path, realPath: path, content, kind: 'regular', stamp, mode: 0o666, version: null, notices: [] }
}

/** Whether a real path leads to this file: by the name that it was opened under, or by any other. */
export const isFileAt = async ({ realPath, version }: OpenedFile, other: string): Promise<boolean> =>
  realPath === other || ((await version?.inode.isNamed(other)) ?? false)

/** Whether saving may write to it. A file with no write permission at all counts as read-only for root too. */
export async function isWritable({ path, kind }: OpenedFile): Promise<boolean> {
  const stats = await disk.stat(path).catch(ignore)
  if (kind !== 'regular' || (stats && (stats.mode & 0o222n) === 0n)) return false
  return access(path, constants.W_OK).then(
    () => true,
    (error: unknown) => !hasCode(error, 'EACCES', 'EPERM', 'EROFS'),
  )
}

async function openForReading(name: string): Promise<number> {
  // Without O_NONBLOCK, opening a FIFO would wait for a writer.
  const open = (): Promise<number> => disk.open(name, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0))
  return open().catch(async (error: unknown) => {
    if (!hasCode(error, 'EMFILE')) throw error
    await closeUnusedFiles()
    return open()
  })
}

/** After a symbolic link, ".." leads elsewhere than the text of the path suggests. */
const absolutePath = async (name: string): Promise<string> =>
  name.includes('..') ? join(await realpath(dirname(name)), basename(name)) : resolve(name)

const kindOf = (stats: BigIntStats): string =>
  stats.isDirectory() ? 'a folder' : stats.isFIFO() ? 'a named pipe (FIFO)' : 'a device'
