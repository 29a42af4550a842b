import { randomUUID } from 'node:crypto'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readBytes } from '../bytes/byte-source'
import { Content } from '../bytes/content'
import { disk, openNameless, writeFully } from './disk'
import { FileBacking } from './file-backing'
import { explainFileError } from './file-errors'

const keptInMemory = 256 * 1024

export const openTemporary = (): Promise<number> => openNameless(join(tmpdir(), `bytescope-${randomUUID()}`))

/** Makes content of any size from what `fill` writes to a descriptor, through a nameless temporary file. */
export async function spool<Result>(
  fill: (fd: number) => Promise<Result>,
): Promise<{ content: Content; result: Result }> {
  let ownedFd: number | undefined
  try {
    const fd = (ownedFd = await openTemporary())
    const result = await fill(fd)
    const size = Number((await disk.fstat(fd)).size)
    const description = { fd, size, name: 'Temporary data' }
    if (size <= keptInMemory) {
      return {
        content: Content.fromBytes(await readBytes(Content.of(new FileBacking(description)), 0, size)),
        result,
      }
    }
    ownedFd = undefined
    return { content: Content.of(FileBacking.adopt(description)), result }
  } catch (error) {
    throw explainFileError(error, `keep temporary data in ${tmpdir()}`)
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
