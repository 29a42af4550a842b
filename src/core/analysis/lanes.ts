import { availableParallelism } from 'node:os'
import { CancelledError } from '@shared/errors'
import { clamp, type ByteRange } from '@shared/range'
import type { JobControl, JobType, Supervision } from '../jobs/job'
import { runJob } from '../jobs/run-job'

/** Past four threads, a scan waits for memory or the disk, and other jobs need workers too. */
export const laneCount = Math.min(availableParallelism(), 4)

/** A range cut into blocks, which may be bytes or any other unit. */
export interface Blocks {
  range: ByteRange
  blockSize: number
  backwards?: boolean
}

export interface LaneParams {
  blocks: Blocks
  /** Shared by the lanes: how many blocks have been taken. */
  taken: Int32Array
}

export interface LaneItem<Item> {
  block: number
  item: Item | undefined
  endsBlock: boolean
}

const blockCount = ({ range, blockSize }: Blocks): number => Math.ceil(range.length / blockSize)

function blockAt({ range, blockSize, backwards }: Blocks, index: number): ByteRange {
  const before = index * blockSize
  const length = Math.min(blockSize, range.length - before)
  return { offset: range.offset + (backwards ? range.length - before - length : before), length }
}

export function* eachBlock(blocks: Blocks): Generator<ByteRange> {
  for (let index = 0; index < blockCount(blocks); index++) yield blockAt(blocks, index)
}

/** A job's half of `inLanes`: takes blocks until none is left, and emits what `work` gives for each. Bytes are handed over. */
export function serveBlocks<Item>(
  { blocks, taken }: LaneParams,
  control: JobControl<LaneItem<Item>>,
  work: (block: ByteRange) => Iterable<Item>,
): void {
  const emit = (block: number, item: Item | undefined, endsBlock: boolean): void =>
    control.emit({ block, item, endsBlock }, item instanceof Uint8Array ? [item.buffer as ArrayBuffer] : [])
  for (let block; (block = Atomics.add(taken, 0, 1)) < blockCount(blocks);) {
    let held: Item | undefined
    for (const item of work(blockAt(blocks, block))) {
      if (held !== undefined) emit(block, held, false)
      held = item
    }
    emit(block, held, true)
  }
}

/**
 * Runs one job on several threads, which share out the blocks, and gives its items in the order of the blocks.
 * A lane that runs ahead is held back, so memory stays bounded. Leaving the loop stops them all.
 */
export async function* inLanes<Params extends object, Item>(
  type: JobType<Params & LaneParams, void, LaneItem<Item>>,
  params: Params,
  blocks: Blocks,
  { signal, onProgress }: Supervision = {},
): AsyncGenerator<Item> {
  const total = blockCount(blocks)
  const stopper = new AbortController()
  const stopped = signal ? AbortSignal.any([signal, stopper.signal]) : stopper.signal
  const waiting: (LaneItem<Item> & { release(): void })[] = []
  let failure: unknown
  let wake = (): void => undefined

  const onItem = (item: LaneItem<Item>): Promise<void> =>
    new Promise((release) => {
      if (stopped.aborted) return release()
      waiting.push({ ...item, release })
      wake()
    })
  const fail = (error: unknown): void => {
    failure ??= error
    wake()
  }
  // Node keeps a combined signal, and so the source's files, for as long as it has a listener.
  stopped.addEventListener(
    'abort',
    () => {
      for (const { release } of waiting.splice(0)) release()
      wake()
    },
    { once: true },
  )
  const laneParams = { ...params, blocks, taken: new Int32Array(new SharedArrayBuffer(4)) }
  // Even with no block one lane runs, so that a bad query is refused on an empty source too.
  const lanes = Array.from({ length: clamp(total, 1, laneCount) }, () =>
    runJob(type, laneParams, { signal: stopped, onItem }).catch(fail),
  )

  try {
    if (total === 0) await Promise.all(lanes)
    if (failure !== undefined) throw failure
    let reportedAt = Date.now()
    for (let block = 0; block < total;) {
      if (stopped.aborted) throw new CancelledError()
      if (failure !== undefined) throw failure
      const index = waiting.findIndex((entry) => entry.block === block)
      if (index < 0) {
        await new Promise<void>((resolve) => (wake = resolve))
        continue
      }
      const [{ item, endsBlock, release }] = waiting.splice(index, 1)
      release()
      if (item !== undefined) yield item
      if (endsBlock) block++
      if (Date.now() - reportedAt >= 80) {
        reportedAt = Date.now()
        onProgress?.(block, total)
      }
    }
  } finally {
    stopper.abort()
    await Promise.all(lanes)
  }
}

/**
 * Runs pieces of work side by side, and settles only once all have stopped. The first failure cancels the others,
 * and is the one that is thrown.
 */
export async function together<Result>(
  works: ((signal: AbortSignal) => Promise<Result>)[],
  signal: AbortSignal | undefined,
): Promise<Result[]> {
  const stopper = new AbortController()
  const stopped = signal ? AbortSignal.any([signal, stopper.signal]) : stopper.signal
  const running = works.map((work) =>
    work(stopped).catch((error: unknown) => {
      stopper.abort(error)
      throw error
    }),
  )
  await Promise.allSettled(running)
  stopper.signal.throwIfAborted()
  return Promise.all(running)
}
