import { parentPort } from 'node:worker_threads'
import { CancelledError, packError } from '@shared/errors'
import type { JobControl } from './job'
import { loadJob } from './job-registry'
import { unpackParams } from './pack-params'
import { cancelledSlot, unreadItemsSlot, type JobMessage, type JobRequest } from './protocol'

const progressIntervalMs = 80
const unreadItemLimit = 4

const post = (message: JobMessage, transfer?: ArrayBuffer[]): void =>
  parentPort?.postMessage(message, transfer)

function controlOver(flags: Int32Array): JobControl<unknown> {
  let reportedAt = Date.now()
  const checkCancelled = (): void => {
    if (Atomics.load(flags, cancelledSlot)) throw new CancelledError()
  }
  return {
    checkCancelled,
    progress(done, total) {
      checkCancelled()
      if (Date.now() - reportedAt < progressIntervalMs) return
      reportedAt = Date.now()
      post({ kind: 'progress', done, total })
    },
    emit(item, transfer) {
      checkCancelled()
      while (Atomics.wait(flags, unreadItemsSlot, unreadItemLimit, 20) !== 'not-equal') checkCancelled()
      Atomics.add(flags, unreadItemsSlot, 1)
      post({ kind: 'item', item }, transfer)
    },
  }
}

parentPort?.on('message', async ({ name, params, flags }: JobRequest) => {
  try {
    const run = await loadJob(name)
    post({ kind: 'result', result: await run(unpackParams(params), controlOver(flags)) })
  } catch (error) {
    post({ kind: 'error', error: packError(error) })
  }
})
