import { randomUUID } from 'node:crypto'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readBytes } from '../bytes/byte-source'
import { Content } from '../bytes/content'
import { disk, writeFully } from './disk'
import { FileBacking, type FileDescription } from './file-backing'
import { explainFileError } from './file-errors'

const keptInMemory = 256 * 1024

/** Creates a private file that loses its name at once, and so lasts only as long as its descriptor. */
export async function openTemporary(path = join(tmpdir(), `bytescope-${randomUUID()}`)): Promise<number> {
  const fd = await disk.open(path, 'wx+', 0o600)
  try {
    await disk.unlink(path)
    return fd
  } catch (error) {
    await disk.close(fd)
    throw error
  }
}

export const describeTemporary = async (fd: number): Promise<FileDescription> => ({
  fd,
  size: Number((await disk.fstat(fd)).size),
  name: 'Temporary data',
})

export const explainTemporaryError = (error: unknown): unknown =>
  explainFileError(error, `keep temporary data in ${tmpdir()}`)

/** Makes content of any size from what `fill` writes to a descriptor, through a nameless temporary file. */
export async function spool<Result>(
  fill: (fd: number) => Promise<Result>,
): Promise<{ content: Content; result: Result }> {
  let ownedFd: number | undefined
  try {
    const fd = (ownedFd = await openTemporary())
    const result = await fill(fd)
    const description = await describeTemporary(fd)
    if (description.size <= keptInMemory) {
      const bytes = await readBytes(Content.of(new FileBacking(description)), 0, description.size)
      return { content: Content.fromBytes(bytes), result }
    }
    ownedFd = undefined
    return { content: Content.of(FileBacking.adopt(description)), result }
  } catch (error) {
    throw explainTemporaryError(error)
  } finally {
    if (ownedFd !== undefined) await disk.close(ownedFd)
  }
}

export async function spoolStream(chunks: AsyncIterable<Uint8Array>): Promise<Content> {
  const { content } = await spool(async (fd) => {
    for await (const chunk of chunks) await writeFully(fd, chunk)
  })
  return content
}
