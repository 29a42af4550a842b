import { errorCode } from '@shared/errors'
import type { Sink } from '../bytes/sink'
import { disk } from './disk'

/** Also the most for one write: larger ones cost the system more time for each byte. */
export const writeSize = 256 * 1024

/** A buffered, blocking sink on a file descriptor. For jobs only. Call `flush` when done. */
export class FileSink implements Sink {
  private readonly buffer = Buffer.allocUnsafeSlow(writeSize)
  private used = 0

  constructor(private readonly fd: number) {}

  write(bytes: Uint8Array): void {
    if (this.used + bytes.length > writeSize) this.flush()
    if (bytes.length >= writeSize / 2 && this.used === 0) return this.writeFully(bytes)
    this.buffer.set(bytes, this.used)
    this.used += bytes.length
  }

  flush(): void {
    this.writeFully(this.buffer.subarray(0, this.used))
    this.used = 0
  }

  private writeFully(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      try {
        done += disk.writeSync(this.fd, bytes.subarray(done, done + writeSize), null)
      } catch (error) {
        // Standard output may be a non-blocking pipe whose reader is behind.
        if (errorCode(error) !== 'EAGAIN') throw error
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
      }
    }
  }
}
