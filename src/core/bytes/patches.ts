import type { ByteRange } from '@shared/range'
import { Content, type Splice } from './content'
import { PatchedBacking, plainRunLimit, ScriptWriter, type Mark } from './patched-backing'
import type { Sink } from './sink'

/** Replaces `length` bytes at `offset` with `bytes`. A run of patches ascends and does not overlap. */
export interface Patch extends ByteRange {
  bytes: Uint8Array
}

/** A range that gives way to `inserted` bytes. */
interface Run extends ByteRange {
  inserted: number
}

/** Says what a spool holds: the bytes of the `plain` runs, and then the script that makes the `scripted` ones. */
export interface SpooledEdit {
  plain: Run[]
  scripted: Run[]
  marks: Mark[]
}

/**
 * Writes patches to `sink`, for `spooledSplices` to turn into an edit. Past a few thousand they go into a script, and
 * near neighbours share a run, so that ten million do not make ten million pieces.
 */
export function spoolPatches(sourceSize: number, patches: Iterable<Patch>, sink: Sink): SpooledEdit {
  const [plain, scripted]: Run[][] = [[], []]
  const mergeGap = Math.max(4096, sourceSize / 16_384)
  let script: ScriptWriter | undefined
  let last: Run | undefined
  for (const { offset, length, bytes } of patches) {
    const gap = last ? offset - last.offset - last.length : Infinity
    if (gap < 0) throw new RangeError(`The patch at ${offset} overlaps the one before it.`)
    if (last && gap <= (script ? mergeGap : 0)) {
      last.length += gap + length
      last.inserted += gap + bytes.length
    } else {
      if (plain.length === plainRunLimit) script ??= new ScriptWriter(sink)
      const runs = script ? scripted : plain
      runs.push((last = { offset, length, inserted: bytes.length }))
    }
    if (script) script.patch(offset, length, bytes)
    else sink.write(bytes)
  }
  return { plain, scripted, marks: script?.finish() ?? [] }
}

export function spooledSplices(source: Content, edit: SpooledEdit, spool: Content): Splice[] {
  let used = 0
  const splices = edit.plain.map(({ offset, length, inserted }) => {
    const content = spool.slice({ offset: used, length: inserted })
    used += inserted
    return { offset, length, content }
  })
  if (edit.scripted.length === 0) return splices
  const patched = new PatchedBacking(source, spool.slice({ offset: used, length: spool.size }), edit.marks)
  let shift = 0
  for (const { offset, length, inserted } of edit.scripted) {
    splices.push({ offset, length, content: Content.of(patched, offset + shift, inserted) })
    shift += inserted - length
  }
  return splices
}

export const patchSplices = (patches: Iterable<Patch>): Splice[] =>
  Array.from(patches, ({ offset, length, bytes }) => ({ offset, length, content: Content.fromBytes(bytes) }))
