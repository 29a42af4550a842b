import { CancelledError } from '@shared/errors'
import type { JobOptions } from './job'
import { JobWorker } from './job-worker'

/** More than most machines have cores, so that a quick job need not wait behind long ones. */
const workerLimit = 8
const idleLifetimeMs = 20_000

interface Slot {
  worker: JobWorker
  /** The affinity of the last job, whose cache the worker still holds. */
  affinity?: string
  busy: boolean
  idleTimer?: NodeJS.Timeout
}

export class WorkerPool {
  private slots: Slot[] = []
  private readonly waiting = new Set<() => void>()

  constructor(private readonly script: string) {}

  /** Starts a worker ahead of the first job. */
  warmUp(): void {
    this.pick(undefined)
  }

  async run(name: string, params: object, options: JobOptions<unknown>): Promise<unknown> {
    let slot: Slot | undefined
    while (!options.signal?.aborted && !(slot = this.pick(options.affinity)))
      await this.nextRelease(options.signal)
    if (!slot) throw new CancelledError()
    clearTimeout(slot.idleTimer)
    slot.busy = true
    slot.affinity = options.affinity
    try {
      return await slot.worker.run(name, params, options)
    } finally {
      this.release(slot)
    }
  }

  private pick(affinity: string | undefined): Slot | undefined {
    this.slots = this.slots.filter(({ worker }) => worker.alive)
    const home = affinity === undefined ? undefined : this.slots.find((slot) => slot.affinity === affinity)
    if (home) return home.busy ? undefined : home
    const idle = this.slots.filter(({ busy }) => !busy)
    const plain = idle.find((slot) => slot.affinity === undefined)
    const cached = idle.find((slot) => slot.affinity !== undefined)
    // Plain jobs spare the workers that hold a cache, while there is room for another.
    const reused = affinity === undefined ? plain : (cached ?? plain)
    if (reused || this.slots.length >= workerLimit) return reused ?? cached
    const slot = { worker: new JobWorker(this.script), busy: false }
    this.slots.push(slot)
    return slot
  }

  private release(slot: Slot): void {
    slot.busy = false
    const lifetime = slot.affinity === undefined ? idleLifetimeMs : 15 * idleLifetimeMs
    slot.idleTimer = setTimeout(() => slot.worker.terminate(), lifetime).unref()
    for (const wake of [...this.waiting]) wake()
  }

  private nextRelease(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake)
        signal?.removeEventListener('abort', wake)
        resolve()
      }
      this.waiting.add(wake)
      signal?.addEventListener('abort', wake)
    })
  }
}
