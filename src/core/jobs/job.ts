/**
 * A job's name and types. The name tells its file under src/core, which loads when first needed: `x` is the default
 * export of `x.job.ts`, and `x.y` is in the array that is the default export of `x.jobs.ts`.
 */
export interface JobType<Params, Result, Item = never> {
  readonly name: string
  /** Never set: it only carries the types. */
  readonly signature?: (params: Params) => { result: Result; item: Item }
}

/** `Params` are cloned to the worker. A Content may stand at their top level, alone or in an array. */
export const jobType = <Params extends object, Result, Item = never>(
  name: string,
): JobType<Params, Result, Item> => ({
  name,
})

/** What long work holds. Both calls are cheap, and throw CancelledError once the work is cancelled. */
export interface Control {
  progress(done: number, total: number): void
  checkCancelled(): void
}

export interface JobControl<Item> extends Control {
  /** Streams a result, such as a batch of matches. Waits while the receiver is behind. */
  emit(item: Item, transfer?: ArrayBuffer[]): void
}

/** What the starter of long work holds. */
export interface Supervision {
  signal?: AbortSignal
  onProgress?: (done: number, total: number) => void
}

export interface JobOptions<Item> extends Supervision {
  /** The job is held back while a few returned promises are pending. */
  onItem?: (item: Item) => void | Promise<void>
  /** Jobs with the same key queue on one worker, and so find what earlier ones cached there, in an `Lru`. */
  affinity?: string
}

type JobFunction<Params, Result, Item> = (
  params: Params,
  control: JobControl<Item>,
) => Result | Promise<Result>

export interface Job {
  name: string
  run: JobFunction<object, unknown, unknown>
}

export const implementJob = <Params, Result, Item>(
  { name }: JobType<Params, Result, Item>,
  run: JobFunction<Params, Result, Item>,
): Job => ({ name, run: run as Job['run'] })

/** For work that nobody watches or cancels. */
export const unsupervised: Control = { progress: () => undefined, checkCancelled: () => undefined }

/** A control whose whole progress is `steps` of `count` in another's, from step `index`. */
export const stage = (control: Control, index: number, count: number, steps = 1): Control => ({
  checkCancelled: () => control.checkCancelled(),
  progress: (done, total) => control.progress(index + steps * Math.min(1, done / Math.max(1, total)), count),
})

/** For a side errand, whose own progress would make the bar jump about. It can still be cancelled. */
export const quietly = (control: Control): Control => ({
  checkCancelled: () => control.checkCancelled(),
  progress: () => control.checkCancelled(),
})
