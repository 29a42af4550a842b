import { rangeEnd } from '@shared/range'
import type { Control } from '../../../jobs/job'
import { batchCapacity, TriangleBatch } from '../batch'
import { floatsPerTriangle } from '../triangle'
import type { Outline } from './outline'
import { PlainFacetReader } from './plain-facet'
import { decimalCommaIn, Scanner, triangleBits, type Facet } from './scanner'
import type { Statement } from './statements'
import { TextCursor } from './text-cursor'

/** Hears of all that is not a plain facet, before the outline takes it in. */
export interface SyntaxListener {
  boundary?(statement: Statement): void
  facet?(facet: Facet, isTriangle: boolean): void
  stray?(statement: Statement): void
}

const windowSize = 512 * 1024

/** Reads every triangle, filling an empty outline on the way. A batch never spans two solids. */
export function* readAscii(
  outline: Outline,
  control: Control,
  listener: SyntaxListener = {},
): Generator<TriangleBatch> {
  const cursor = new TextCursor(outline.source, outline.text, undefined, control, windowSize)
  const scanner = new Scanner(cursor, (statement) => listener.stray?.(statement))
  const batch = new TriangleBatch()
  const plain = new PlainFacetReader(cursor, batch)

  /** Stops when the batch is full, or at what ends it: a solid's boundary, or null for the end of the file. */
  function fillBatch(): Statement | null | 'full' {
    while (batch.count < batchCapacity) {
      if (outline.open && scanner.isBetweenItems && plain.read()) {
        batch.offsets[batch.count++] = plain.offset
        outline.addFacet(plain.offset, cursor.offset, plain.line, true)
        continue
      }
      const item = scanner.next()
      if (item?.kind !== 'facet') return item?.statement ?? null
      const bits = triangleBits(item)
      listener.facet?.(item, bits !== null)
      outline.addFacet(item.offset, rangeEnd(item), item.line, bits !== null)
      if (!bits) continue
      plain.takesCommas ||= decimalCommaIn(item) !== undefined
      batch.bits.set(bits, batch.count * floatsPerTriangle)
      batch.offsets[batch.count++] = item.offset
    }
    return 'full'
  }

  for (;;) {
    const stop = fillBatch()
    if (batch.count > 0) yield batch
    batch.first += batch.count
    batch.count = 0
    if (stop === null) return
    if (stop === 'full') continue
    listener.boundary?.(stop)
    if (stop.keyword === 'solid') outline.openSolid(stop, stop)
    else outline.closeSolid(stop)
  }
}

/** Fills an outline, for a caller that has no use for the triangles. */
export function scanAscii(outline: Outline, control: Control, listener?: SyntaxListener): void {
  const batches = readAscii(outline, control, listener)
  while (!batches.next().done) control.checkCancelled()
}
