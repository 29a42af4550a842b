import { close, constants, fstat, open, type Stats } from 'node:fs'
import { resolve } from 'node:path'
import { promisify } from 'node:util'
import { UserError } from '@shared/errors'
import { Content } from '../bytes/content'
import { FileBacking } from './file-backing'
import { explainFileError } from './file-errors'

export interface OpenedFile {
  /** Absolute. */
  path: string
  content: Content
}

export async function openFile(path: string): Promise<OpenedFile> {
  try {
    // Without O_NONBLOCK, opening a FIFO would wait for a writer.
    const fd = await promisify(open)(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0))
    const stats = await promisify(fstat)(fd)
    if (!stats.isFile()) {
      await promisify(close)(fd)
      throw new UserError(`Cannot open ${path}: it is ${kindOf(stats)}, not a file.`)
    }
    return {
      path: resolve(path),
      content: Content.of(FileBacking.adopt({ fd, size: stats.size, name: path })),
    }
  } catch (error) {
    throw explainFileError(error, `open ${path}`)
  }
}

const kindOf = (stats: Stats): string =>
  stats.isDirectory() ? 'a folder' : stats.isFIFO() ? 'a named pipe (FIFO)' : 'a device'
