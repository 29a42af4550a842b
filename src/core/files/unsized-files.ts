import { chunkSize } from '../bytes/byte-source'
import type { Content } from '../bytes/content'
import { closeWhenUnused } from './descriptors'
import { disk, nullOn } from './disk'
import { FileBacking } from './file-backing'
import type { FileStamp } from './file-stamp'
import { spoolStream } from './spool'

/** The most that is read from a file which does not say how long it is. */
export const unsizedLimit = 64 * 2 ** 20

/** A block device. Nothing says when its bytes change, so its stamp is only its size. */
export class DeviceBacking extends FileBacking {
  readonly stamp: FileStamp

  /** Takes the descriptor over. */
  constructor(
    fd: number,
    size: number,
    readonly path: string,
  ) {
    super({ fd, size, name: path })
    this.stamp = { inode: 'device', size, modified: 0 }
    closeWhenUnused(this, fd)
  }
}

/** A block device reports a size of 0, so this looks for the first sector that cannot be read. */
export async function deviceSize(fd: number): Promise<number> {
  const sector = Buffer.alloc(4096)
  const readAt = async (index: number): Promise<number> =>
    (await disk.read(fd, sector, index * sector.length).catch(nullOn('EINVAL', 'ENXIO', 'ENOSPC'))) ?? 0
  let [low, high] = [0, 2 ** 40]
  while (low < high) {
    const middle = Math.floor((low + high) / 2)
    if ((await readAt(middle)) === sector.length) low = middle + 1
    else high = middle
  }
  return low * sector.length + (await readAt(low))
}

/** Reads a file such as those in /proc and /sys from start to end. Null if it has the `reported` size after all. */
export async function readUnsized(
  fd: number,
  reported: number,
): Promise<{ content: Content; cut: boolean } | null> {
  const buffer = Buffer.allocUnsafeSlow(chunkSize)
  // Some of these files would wait for more, and say so.
  const next = async (): Promise<Buffer> =>
    buffer.subarray(0, (await disk.read(fd, buffer, null).catch(nullOn('EAGAIN'))) ?? 0)
  let chunk = await next()
  if (chunk.length === reported) return null
  let cut = false
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let room = unsizedLimit; chunk.length > 0; chunk = await next()) {
      yield chunk.subarray(0, room)
      room -= chunk.length
      if ((cut = room < 0)) return
    }
  }
  return { content: await spoolStream(chunks()), cut }
}
