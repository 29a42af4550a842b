import type { PackedError } from '@shared/errors'
import type { PackedParams } from './pack-params'

/** Slots of the shared Int32Array through which a blocked or busy job still hears from its starter. */
export const cancelledSlot = 0
export const unreadItemsSlot = 1

export interface JobRequest {
  name: string
  params: PackedParams
  flags: Int32Array
}

export type JobMessage =
  | { kind: 'progress'; done: number; total: number }
  | { kind: 'item'; item: unknown }
  | { kind: 'result'; result: unknown }
  | { kind: 'error'; error: PackedError }
