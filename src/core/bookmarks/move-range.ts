import type { ByteRange, Change } from '@shared/range'

/**
 * Where a range's bytes stand after some changes. A change overwrites as many bytes as it can, and inserts or
 * deletes the rest. An insertion at either edge stays outside; a range that is deleted whole has no length left.
 */
export function moveRange({ offset, length }: ByteRange, changes: readonly Change[]): ByteRange {
  let start = offset
  let end = offset + length
  for (const change of changes) {
    const overwritten = Math.min(change.removed, change.inserted)
    const at = change.offset + overwritten
    const growth = change.inserted - change.removed
    // Replacing a range's last bytes with more of them is no insertion at its edge.
    if (end > at || (end === at && overwritten > 0)) end = Math.max(at, end + growth)
    if (start >= at) start = Math.max(at, start + growth)
    end = Math.max(start, end)
  }
  return { offset: start, length: end - start }
}

/** Where a range stands after changes that all keep clear of it, or null if one touches it. */
export function shiftRange({ offset, length }: ByteRange, changes: readonly Change[]): ByteRange | null {
  let start = offset
  for (const change of changes) {
    if (change.removed === change.inserted || change.offset > start + length) continue
    if (change.offset + change.removed >= start) return null
    start += change.inserted - change.removed
  }
  return { offset: start, length }
}
