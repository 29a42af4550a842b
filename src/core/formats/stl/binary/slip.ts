import { formatCount, plural } from '@shared/display'
import { lastAtOrBefore } from '@shared/range'
import type { Problem } from '@shared/structure'
import { readBytesSync, type ByteSource } from '../../../bytes/byte-source'
import type { Patch } from '../../../bytes/patches'
import { patchFix } from '../../../structure/findings'
import { trueNormal } from '../triangle'
import {
  attributeAt,
  countAfterSlip,
  hasSaneVertices,
  looksLikeTriangle,
  recordFloats,
  recordOffset,
  recordRoom,
  recordSize,
  recordsIn,
  recordsStart,
  shareOf,
  type BinaryLayout,
} from './records'

/** A long sample outvotes odd triangles, and a short one sees a slip near the end. */
const sampleLengths = [32, 8, 2, 1]
/** So many records are tried as the damaged one, and so many on either side are searched for shared vertices. */
const [triedRecords, neighbourhood] = [4, 2048]
const attributeWeight = 0.001

/** The last record that is in step, if those after it line up with the end of the file instead. */
function lastInStep(source: ByteSource, triangles: number): number | null {
  const shift = (source.size - recordsStart) % recordSize
  const share = (index: number, count: number, by: number): number =>
    shareOf(recordsIn(readBytesSync(source, recordOffset(index) + by, count * recordSize)), looksLikeTriangle)
  const isShifted = (index: number, count: number): boolean =>
    share(index, count, 0) <= 0.25 && share(index, count, shift) >= 0.75
  const length = sampleLengths.find((count) => count <= triangles && isShifted(triangles - count, count))
  if (length === undefined) return null
  return Math.max(
    0,
    lastAtOrBefore(triangles - length + 1, (index) => (isShifted(index, 1) ? 1 : 0), 0),
  )
}

const vertexKeys = (record: Buffer): string[] =>
  [12, 24, 36].map((at) => record.toString('latin1', at, at + 12))

/** Gives a score for how well a record suits those around it: by shared vertices, its normal and its attribute. */
function fitAmong(neighbours: Buffer[]): (record: Buffer) => number {
  const known = new Set(neighbours.flatMap(vertexKeys))
  const attributes = new Set(neighbours.map((record) => record.readUInt16LE(attributeAt)))
  return (record) => {
    const floats = recordFloats(record)
    const normal = hasSaneVertices(floats) ? trueNormal(floats) : null
    if (!normal) return -1
    const isBlank = floats.slice(0, 3).every((value) => value === 0)
    const error = isBlank ? 0 : Math.hypot(...normal.map((value, axis) => value - floats[axis]))
    const isUsual = attributes.size === 1 && attributes.has(record.readUInt16LE(attributeAt))
    const shared = vertexKeys(record).filter((key) => known.has(key)).length
    return shared - (error < 1 ? error : 1) + (isUsual ? attributeWeight : 0)
  }
}

/** Each way to take one byte out of `damaged`, or to put one in, as a patch and the record that it gives. */
function* mendings(damaged: Buffer, offset: number): Generator<[Patch, Buffer]> {
  const length = damaged.length > recordSize ? 1 : 0
  for (let at = 0; at + length <= damaged.length; at++) {
    const record = Buffer.concat([
      damaged.subarray(0, at),
      Buffer.alloc(1 - length),
      damaged.subarray(at + length),
    ])
    if (length > 0) yield [{ offset: offset + at, length, bytes: Buffer.alloc(0) }, record]
    else
      for (let byte = 0; byte < 256; byte++)
        yield [{ offset: offset + at, length, bytes: Uint8Array.of(byte) }, record.fill(byte, at, at + 1)]
  }
}

/** The one byte to add or remove near a record that suits the mesh best, and how much better that is than none. */
function realign(source: ByteSource, declared: number, near: number): { patch: Patch; gain: number } {
  const surplus = source.size - recordOffset(declared)
  const first = Math.max(0, Math.min(near - 1, declared - triedRecords))
  const end = Math.min(declared, first + triedRecords)
  const records = (from: number, to: number, by: number): Buffer[] => {
    const bytes = Buffer.concat(
      [readBytesSync(source, recordOffset(from) + by, (to - from) * recordSize)],
      (to - from) * recordSize,
    )
    return Array.from({ length: to - from }, (_, index) =>
      bytes.subarray(index * recordSize, (index + 1) * recordSize),
    )
  }
  // A surface that wraps around ends where it starts.
  const opening = records(0, Math.min(first, neighbourhood), 0)
  const before = records(Math.max(0, first - neighbourhood), first, 0)
  const after = records(end, Math.min(declared, end + neighbourhood), surplus)
  const fit = fitAmong([...opening, ...before, ...after])
  const total = (some: Buffer[]): number => some.reduce((sum, record) => sum + fit(record), 0)
  let best = { patch: { offset: 0, length: 0, bytes: new Uint8Array() } as Patch, score: -Infinity }
  for (let index = first; index < end; index++) {
    const others = total(records(first, index, 0)) + total(records(index + 1, end, surplus))
    const damaged = readBytesSync(source, recordOffset(index), recordSize + surplus)
    for (const [patch, record] of mendings(damaged, recordOffset(index))) {
      const score = others + fit(record)
      if (score > best.score) best = { patch, score }
    }
  }
  return { patch: best.patch, gain: best.score - total(records(first, end, 0)) }
}

function placedSlip(patch: Patch, place: string, why: string): Problem {
  const isAdded = patch.length > 0
  const count = patch.length + patch.bytes.length
  const bytes = plural(count, 'byte')
  const grounds = { kind: 'guess', note: `${why}, but no checksum confirms it.` } as const
  return {
    severity: 'error',
    message: `${place}: ${count > 1 ? 'bytes were' : 'a byte was'} ${isAdded ? 'added' : 'lost'} there. The file is ${bytes} ${isAdded ? 'longer' : 'shorter'} than its count says.`,
    offset: patch.offset,
    length: 1,
    fix: patchFix(`${isAdded ? 'Take out' : 'Put in'} ${bytes}`, [patch], grounds),
  }
}

/** Finds bytes that were added or lost, after which the records are out of step. */
export function slipProblem(source: ByteSource, { declared, triangles }: BinaryLayout): Problem | null {
  if (declared === null || (source.size - recordsStart) % recordSize === 0) return null
  const inHeader = countAfterSlip(readBytesSync(source, 0, recordOffset(1)), source.size)
  if (
    inHeader &&
    Math.abs(source.size - recordOffset(declared)) >= recordSize &&
    lastInStep(source, recordRoom(source.size)) !== null
  )
    return placedSlip(
      inHeader,
      'Every triangle is out of step, from the header or count on',
      'The count then fits the size',
    )

  const surplus = source.size - recordOffset(declared)
  const index = lastInStep(source, triangles)
  if (Math.abs(surplus) === 1 && declared > 0) {
    // With no record after it to be out of step, only its neighbours tell a slip from a cut or a trailing byte.
    const { patch, gain } = realign(source, declared, index ?? declared)
    if (index === null && gain < (surplus > 0 ? attributeWeight / 2 : 0.03)) return null
    const damaged = Math.floor((patch.offset - recordsStart) / recordSize)
    const place = `The bytes are out of step from about triangle ${formatCount(Math.min(damaged, declared - 1))} on`
    return placedSlip(patch, place, 'This suits the normal and the neighbouring triangles best')
  }
  if (index === null) return null
  const difference = `${plural(Math.abs(surplus), 'byte')} ${surplus > 0 ? 'longer' : 'shorter'} than its count says`
  return {
    severity: 'error',
    message: `The triangles after about number ${formatCount(index)} are out of step: bytes were ${surplus > 0 ? 'added' : 'lost'} there. The file is ${difference}.`,
    offset: recordOffset(index),
    length: 2 * recordSize,
  }
}
