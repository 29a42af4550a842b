import { UserError } from '@shared/errors'
import { between, rangeEnd } from '@shared/range'
import type { Json } from '@shared/structure'
import type { Content } from '../../bytes/content'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'
import { endingPatches, normalPatcher } from './ascii/patches'
import { lacksOnlyLastAttribute } from './binary/problems'
import { countLimit, headerSize, recordOffset, withoutSolid, type BinaryLayout } from './binary/records'
import { layoutOf, readTriangles } from './layout'
import { normalFault } from './mesh/normals'
import type { ChangeName } from './naming'
import { floatsPerTriangle, trueNormal } from './triangle'

type Change = (source: Content, args: Json | undefined, control: Control) => Iterable<Patch>

function expectBinary(source: Content): BinaryLayout {
  const layout = layoutOf(source)
  if (layout.encoding !== 'binary' || layout.declared === null)
    throw new UserError('Only a binary STL has a header and a count.')
  return layout
}

function* normalPatches(
  source: Content,
  control: Control,
  isWanted: (floats: Float32Array, at: number) => boolean,
): Generator<Patch> {
  const layout = layoutOf(source)
  const patchAt =
    layout.encoding === 'ascii'
      ? normalPatcher(source, layout.text)
      : (offset: number, normal: Float32Array) => ({
          offset,
          length: 12,
          bytes: new Uint8Array(normal.buffer),
        })
  for (const { floats, offsets, count } of readTriangles(source, layout, control)) {
    for (let index = 0, at = 0; index < count; index++, at += floatsPerTriangle)
      if (isWanted(floats, at))
        yield patchAt(offsets[index], Float32Array.from(trueNormal(floats, at) ?? [0, 0, 0]))
  }
}

/** Differences in the last digits are not worth an edit. */
const isInexact = (floats: Float32Array, at: number): boolean =>
  (trueNormal(floats, at) ?? [0, 0, 0]).some((value, axis) => !(Math.abs(value - floats[at + axis]) < 1e-6))

export const changes: Record<ChangeName, Change> = {
  fixCount(source) {
    const { declared, triangles } = expectBinary(source)
    if (triangles > countLimit) throw new UserError('The file holds more triangles than its count can say.')
    const bytes = Buffer.alloc(4)
    bytes.writeUInt32LE(triangles)
    if (declared === triangles) return []
    // Some programs refuse a file whose size does not fit its count, so what is left of a cut record goes too.
    const stub = between(recordOffset(triangles), (declared ?? 0) > triangles ? source.size : 0)
    return [
      { offset: headerSize, length: 4, bytes },
      ...(stub.length ? [{ ...stub, bytes: Buffer.alloc(0) }] : []),
    ]
  },

  clearHeader(source) {
    const { header } = expectBinary(source)
    const bytes = withoutSolid(header)
    return bytes.equals(header) ? [] : [{ offset: 0, length: headerSize, bytes }]
  },

  padLastRecord(source) {
    const layout = expectBinary(source)
    if (!lacksOnlyLastAttribute(source.size, layout)) return []
    return [
      {
        offset: source.size,
        length: 0,
        bytes: Buffer.alloc(recordOffset(layout.triangles + 1) - source.size),
      },
    ]
  },

  mendNormals: (source, _, control) =>
    normalPatches(source, control, (floats, at) => normalFault(floats, at) !== null),

  recomputeNormals: (source, _, control) => normalPatches(source, control, isInexact),

  endSolids(source, _, control) {
    const layout = layoutOf(source)
    return layout.encoding === 'ascii' ? endingPatches(source, layout.text, control) : []
  },

  remove(source, args) {
    const { offset, length } = Object(args) as Record<'offset' | 'length', number>
    const isRange = [offset, length].every((value) => Number.isSafeInteger(value) && value >= 0)
    if (!isRange || rangeEnd({ offset, length }) > source.size)
      throw new UserError('Those bytes are no longer in the file.')
    return [{ offset, length, bytes: Buffer.alloc(0) }]
  },
}
