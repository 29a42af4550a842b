import { Worker } from 'node:worker_threads'
import { CancelledError, unpackError } from '@shared/errors'
import type { JobOptions } from './job'
import { packParams } from './pack-params'
import { cancelledSlot, unreadItemsSlot, type JobMessage, type JobRequest } from './protocol'

/** A job that has not stopped this long after a cancel, such as a runaway regular expression, loses its thread. */
const cancelGraceMs = 150

/** One worker thread, which runs one job at a time. */
export class JobWorker {
  alive = true
  private readonly thread: Worker
  private active: {
    params: object
    receive: (message: JobMessage) => void
    fail: (error: unknown) => void
  } | null = null

  constructor(script: string) {
    this.thread = new Worker(script, { trackUnmanagedFds: false })
    this.thread.on('message', (message: JobMessage) => this.active?.receive(message))
    this.thread.on('error', (error) => this.died(error))
    this.thread.on('exit', () => this.died(new Error('A worker thread stopped unexpectedly.')))
    this.thread.unref()
  }

  /** Settles only once the job has stopped, so the caller may then close the descriptors it lent. */
  async run(
    name: string,
    params: object,
    { signal, onProgress, onItem }: JobOptions<unknown>,
  ): Promise<unknown> {
    const flags = new Int32Array(new SharedArrayBuffer(8))
    let stopReason: unknown
    let graceTimer: NodeJS.Timeout | undefined
    let itemsRead = Promise.resolve()

    const stop = (reason: unknown): void => {
      stopReason ??= reason
      if (this.active && Atomics.exchange(flags, cancelledSlot, 1) === 0) {
        graceTimer = setTimeout(() => this.terminate(), cancelGraceMs)
      }
    }
    const cancel = (): void => stop(new CancelledError())
    const readItem = async (item: unknown): Promise<void> => {
      if (stopReason === undefined) await onItem?.(item)
      Atomics.sub(flags, unreadItemsSlot, 1)
      Atomics.notify(flags, unreadItemsSlot)
    }

    const finished = new Promise((resolve, fail) => {
      const receive = (message: JobMessage): void => {
        if (message.kind === 'progress') onProgress?.(message.done, message.total)
        else if (message.kind === 'item') itemsRead = itemsRead.then(() => readItem(message.item)).catch(stop)
        else if (message.kind === 'result') resolve(message.result)
        else fail(unpackError(message.error))
      }
      // Holding the parameters keeps their files open for as long as the worker reads them.
      this.active = { params, receive, fail }
      this.thread.ref()
      this.thread.postMessage({ name, params: packParams(params), flags } satisfies JobRequest)
    })
    signal?.addEventListener('abort', cancel)
    const [outcome] = await Promise.allSettled([finished])
    this.active = null
    clearTimeout(graceTimer)
    this.thread.unref()
    await itemsRead
    signal?.removeEventListener('abort', cancel)
    if (stopReason !== undefined) throw stopReason
    if (outcome.status === 'rejected') throw outcome.reason
    return outcome.value
  }

  terminate(): void {
    this.alive = false
    void this.thread.terminate()
  }

  private died(error: unknown): void {
    this.alive = false
    this.active?.fail(error)
  }
}
