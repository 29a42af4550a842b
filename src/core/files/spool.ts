import { randomUUID } from 'node:crypto'
import { close, fstat, open, write } from 'node:fs'
import { unlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { readBytes } from '../bytes/byte-source'
import { Content } from '../bytes/content'
import { FileBacking } from './file-backing'
import { explainFileError } from './file-errors'

const keptInMemory = 256 * 1024

/** Makes content of any size from what `fill` writes to a descriptor, through a nameless temporary file. */
export async function spool<Result>(
  fill: (fd: number) => Promise<Result>,
): Promise<{ content: Content; result: Result }> {
  const path = join(tmpdir(), `bytescope-${randomUUID()}`)
  let ownedFd: number | undefined
  try {
    const fd = (ownedFd = await promisify(open)(path, 'wx+', 0o600))
    await unlink(path)
    const result = await fill(fd)
    const { size } = await promisify(fstat)(fd)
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
    if (ownedFd !== undefined) await promisify(close)(ownedFd)
  }
}

export async function spoolStream(chunks: AsyncIterable<Uint8Array>): Promise<Content> {
  const { content } = await spool(async (fd) => {
    for await (const chunk of chunks) {
      for (let done = 0; done < chunk.length;) done += (await promisify(write)(fd, chunk, done)).bytesWritten
    }
  })
  return content
}
