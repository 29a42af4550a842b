import { close, read, readSync } from 'node:fs'
import { promisify } from 'node:util'
import { UserError } from '@shared/errors'
import type { Backing } from '../bytes/backing'

/** All that another thread needs to read the same file. */
export interface FileDescription {
  fd: number
  size: number
  name: string
}

const readAsync = promisify(read)

// Undo history, slices, the clipboard and jobs all share backings, so a file stays open while any can reach it.
const closer = new FinalizationRegistry<number>((fd) => close(fd, () => undefined))

export class FileBacking implements Backing {
  readonly size: number

  /** Borrows the descriptor. */
  constructor(readonly description: FileDescription) {
    this.size = description.size
  }

  /** Takes the descriptor over, and closes it once nothing refers to the backing. */
  static adopt(description: FileDescription): FileBacking {
    const backing = new FileBacking(description)
    closer.register(backing, description.fd)
    return backing
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    for (let done = 0; done < target.length;) {
      const { bytesRead } = await readAsync(
        this.description.fd,
        target,
        done,
        target.length - done,
        offset + done,
      )
      done += this.expectBytes(bytesRead)
    }
  }

  readSync(target: Uint8Array, offset: number): void {
    for (let done = 0; done < target.length;) {
      done += this.expectBytes(
        readSync(this.description.fd, target, done, target.length - done, offset + done),
      )
    }
  }

  private expectBytes(count: number): number {
    if (count === 0) throw new UserError(`${this.description.name} has become shorter since it was opened.`)
    return count
  }
}
