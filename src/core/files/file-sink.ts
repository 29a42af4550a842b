import { errorCode } from '@shared/errors'
import { ByteWriter, writeSize } from '../bytes/sink'
import { disk } from './disk'

function writeBlocking(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += disk.writeSync(fd, bytes.subarray(done, done + writeSize), null)
    } catch (error) {
      // Standard output may be a non-blocking pipe whose reader is behind.
      if (errorCode(error) !== 'EAGAIN') throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
    }
  }
}

/** A buffered, blocking sink on a file descriptor. For jobs only. Call `flush` when done. */
export class FileSink extends ByteWriter {
  constructor(fd: number) {
    super({ write: (bytes) => writeBlocking(fd, bytes) })
  }
}
