import { CancelledError } from '@shared/errors'
import type { JobOptions } from './job'
import { JobWorker } from './job-worker'
import { Lru } from './lru'

/** More than most machines have cores, so that a quick job need not wait behind long ones. */
const workerLimit = 8
/** Each edit brings a new affinity, so only this many workers are set aside for caches while those have time. */
const keeperLimit = 3
const affinitiesPerWorker = 8
/** How long a job of one affinity may hold up the others of its worker, before they start afresh elsewhere. */
const patienceMs = 100
const idleLifetimeMs = 20_000

interface Slot {
  worker: JobWorker
  /** Those whose caches the worker is likely to hold. */
  affinities: Lru<string, true>
  job: { affinity?: string; isLong: boolean } | null
  idleTimer?: NodeJS.Timeout
}

const isKeeper = (slot: Slot): boolean => slot.affinities.size > 0

export class WorkerPool {
  /** The one that has rested longest comes first. */
  private slots: Slot[] = []
  private readonly waiting = new Set<() => void>()

  constructor(private readonly script: string) {}

  /** Starts a worker ahead of the first job. */
  warmUp(): void {
    this.pick(undefined)
  }

  async run(name: string, params: object, options: JobOptions<unknown>): Promise<unknown> {
    const { affinity, signal } = options
    let slot: Slot | undefined
    while (!signal?.aborted && !(slot = this.pick(affinity))) await this.nextChange(signal)
    if (!slot) throw new CancelledError()
    clearTimeout(slot.idleTimer)
    const job = (slot.job = { affinity, isLong: false as boolean })
    if (affinity !== undefined) {
      for (const { affinities } of this.slots) affinities.delete(affinity)
      slot.affinities.set(affinity, true)
    }
    const patience = setTimeout(() => {
      job.isLong = true
      this.wakeAll()
    }, patienceMs)
    try {
      return await slot.worker.run(name, params, options)
    } finally {
      clearTimeout(patience)
      this.release(slot)
    }
  }

  /** Nothing, if the job had better wait. */
  private pick(affinity: string | undefined): Slot | undefined {
    this.slots = this.slots.filter(({ worker }) => worker.alive)
    const idle = this.slots.filter(({ job }) => !job)
    const free = idle.findLast((slot) => !isKeeper(slot))
    const keeper = idle.find(isKeeper)
    // Plain jobs spare the workers that hold a cache, while there is room for another.
    if (affinity === undefined) return free ?? this.start() ?? keeper

    const home = this.slots.find(({ affinities }) => affinities.has(affinity))
    if (home && !home.job) return home
    if (home?.job && (home.job.affinity === affinity || !home.job.isLong)) return undefined
    const wantsKeepers = this.slots.filter(isKeeper).length < keeperLimit
    return (wantsKeepers ? (free ?? keeper) : (keeper ?? free)) ?? this.start()
  }

  private start(): Slot | undefined {
    if (this.slots.length >= workerLimit) return undefined
    const slot: Slot = {
      worker: new JobWorker(this.script),
      affinities: new Lru(affinitiesPerWorker),
      job: null,
    }
    this.slots.push(slot)
    return slot
  }

  private release(slot: Slot): void {
    slot.job = null
    this.slots = [...this.slots.filter((other) => other !== slot), slot]
    const lifetime = isKeeper(slot) ? 15 * idleLifetimeMs : idleLifetimeMs
    slot.idleTimer = setTimeout(() => slot.worker.terminate(), lifetime).unref()
    this.wakeAll()
  }

  private wakeAll(): void {
    for (const wake of [...this.waiting]) wake()
  }

  private nextChange(signal: AbortSignal | undefined): Promise<void> {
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
