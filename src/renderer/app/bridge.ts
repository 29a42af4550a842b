import { getCurrentScope, onScopeDispose, toRaw } from 'vue'
import type { Bridge, BridgeEvent, Call } from '@shared/bridge/contract'
import { CancelledError, unpackError } from '@shared/errors'

declare global {
  interface Window {
    bytescope: Bridge
  }
}

export interface CallOptions<Item> {
  signal?: AbortSignal
  onProgress?: (done: number, total: number) => void
  onItem?: (item: Item) => void
}

const bridge = window.bytescope
const running = new Map<number, CallOptions<unknown>>()
const listeners = new Set<{ name: string; receive: (payload: unknown) => void }>()
let nextCallId = 1

export const isMac = bridge.platform === 'darwin'

bridge.listen((push) => {
  if (push.kind === 'event') {
    for (const { name, receive } of [...listeners]) if (name === push.name) receive(push.payload)
    return
  }
  const options = running.get(push.callId)
  const wanted = options?.signal?.aborted ? undefined : options
  if (push.kind === 'progress') return wanted?.onProgress?.(push.done, push.total)
  try {
    wanted?.onItem?.(push.item)
  } finally {
    bridge.acknowledge(push.callId)
  }
})

/** Vue's proxies cannot be cloned, and neither should a view drag its whole buffer along. */
function cloneable(value: unknown): unknown {
  const raw = toRaw(value)
  if (raw instanceof Uint8Array) return raw.byteLength === raw.buffer.byteLength ? raw : raw.slice()
  if (Array.isArray(raw)) return raw.map(cloneable)
  if (raw === null || typeof raw !== 'object' || Object.getPrototypeOf(raw) !== Object.prototype) return raw
  return Object.fromEntries(Object.entries(raw).map(([key, entry]) => [key, cloneable(entry)]))
}

/** Asks the main process. Aborting the signal cancels the work there, and the call then throws CancelledError. */
export async function call<Args, Result, Item>(
  { name }: Call<Args, Result, Item>,
  args: NoInfer<Args>,
  options: CallOptions<Item> = {},
): Promise<Result> {
  if (options.signal?.aborted) throw new CancelledError()
  const callId = nextCallId++
  const cancel = (): void => bridge.cancel(callId)
  running.set(callId, options as CallOptions<unknown>)
  options.signal?.addEventListener('abort', cancel)
  try {
    const reply = await bridge.invoke(callId, name, cloneable(args))
    if (options.signal?.aborted) throw new CancelledError()
    if (!reply.ok) throw unpackError(reply.error)
    return reply.result as Result
  } finally {
    running.delete(callId)
    options.signal?.removeEventListener('abort', cancel)
  }
}

/** Listens for as long as the present component or store lives. */
export function onEvent<Payload>({ name }: BridgeEvent<Payload>, receive: (payload: Payload) => void): void {
  const listener = { name, receive: receive as (payload: unknown) => void }
  listeners.add(listener)
  if (getCurrentScope()) onScopeDispose(() => listeners.delete(listener))
}
