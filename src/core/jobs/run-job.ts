import { CancelledError } from '@shared/errors'
import type { JobOptions, JobType } from './job'
import { WorkerPool } from './worker-pool'

let pool: WorkerPool | null = null

/** Names the built worker script. Until then jobs run on the calling thread, which suits unit tests. */
export function useWorkers(script: string): WorkerPool {
  return (pool = new WorkerPool(script))
}

export function runJob<Params extends object, Result, Item>(
  type: JobType<Params, Result, Item>,
  params: Params,
  options: JobOptions<Item> = {},
): Promise<Result> {
  const untyped = options as JobOptions<unknown>
  return (
    pool ? pool.run(type.name, params, untyped) : runHere(type.name, params, untyped)
  ) as Promise<Result>
}

async function runHere(name: string, params: object, options: JobOptions<unknown>): Promise<unknown> {
  const run = await (await import('./job-registry')).loadJob(name)
  const itemsRead: unknown[] = []
  const checkCancelled = (): void => {
    if (options.signal?.aborted) throw new CancelledError()
  }
  checkCancelled()
  const result = await run(params, {
    checkCancelled,
    progress(done, total) {
      options.onProgress?.(done, total)
      checkCancelled()
    },
    emit(item, transfer) {
      checkCancelled()
      itemsRead.push(options.onItem?.(structuredClone(item, { transfer })))
    },
  })
  await Promise.all(itemsRead)
  return result
}
