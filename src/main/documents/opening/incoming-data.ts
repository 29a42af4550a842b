import { PassThrough } from 'node:stream'
import type { Content } from '@core/bytes/content'
import { spoolStream } from '@core/files/spool'
import { CancelledError, UserError } from '@shared/errors'

/** Bytes that a page sends in parts. They go to a temporary file, so memory does not follow their size. */
export class IncomingData {
  readonly content: Promise<Content>
  private readonly stream = new PassThrough({ highWaterMark: 0 })
  private received = 0

  constructor(
    private readonly size: number,
    signal: AbortSignal,
  ) {
    // The failure reaches `content` through the reader, which may not have started yet.
    this.stream.on('error', () => undefined)
    signal.addEventListener('abort', () => this.stream.destroy(new CancelledError()))
    if (size === 0) this.stream.end()
    this.content = spoolStream(this.stream)
  }

  /** Resolves once there is room for more. */
  async add(bytes: Uint8Array): Promise<void> {
    this.received += bytes.length
    if (this.received > this.size) this.stream.destroy(new UserError('More data came than was announced.'))
    const taken = new Promise((resolve) => this.stream.write(bytes, resolve))
    if (this.received === this.size) this.stream.end()
    await Promise.race([taken, this.content])
  }
}
