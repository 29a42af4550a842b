import { lastAtOrBefore } from '@shared/range'
import { readBytesSync, type ByteSource } from '../../../bytes/byte-source'
import type { Patch } from '../../../bytes/patches'
import { areaVector, floatsPerTriangle } from '../triangle'

export const headerSize = 80
export const recordsStart = 84
export const recordSize = 50
export const attributeAt = 48
export const countLimit = 2 ** 32 - 1

export const recordOffset = (index: number): number => recordsStart + index * recordSize

/** How many whole records a file of this size has room for. */
export const recordRoom = (size: number): number =>
  Math.max(0, Math.floor((size - recordsStart) / recordSize))

export const recordFloats = (bytes: Buffer, at = 0): number[] =>
  Array.from({ length: floatsPerTriangle }, (_, index) => bytes.readFloatLE(at + 4 * index))

/** The floats of each whole record in `bytes`. */
export const recordsIn = (bytes: Buffer): number[][] =>
  Array.from({ length: Math.floor(bytes.length / recordSize) }, (_, index) =>
    recordFloats(bytes, index * recordSize),
  )

export const shareOf = (records: number[][], test: (floats: number[]) => boolean): number =>
  records.filter(test).length / Math.max(1, records.length)

/** Whether the vertices differ, and are of a size that a model could have. */
export function hasSaneVertices(floats: number[]): boolean {
  const coordinates = floats.slice(3)
  const largest = Math.max(...coordinates.map(Math.abs))
  return largest > 1e-9 && largest < 1e9 && coordinates.some((value, at) => value !== coordinates[at % 3])
}

/** Whether the normal, too, is one that an exporter would write: of unit length, zero, or not yet scaled. */
export function looksLikeTriangle(floats: number[]): boolean {
  if (!hasSaneVertices(floats)) return false
  const normal = Math.hypot(floats[0], floats[1], floats[2])
  const area = Math.hypot(...areaVector(floats))
  return Math.abs(normal - 1) < 0.01 || (normal === 0 && area > 1e-18) || Math.abs(normal / area - 1) < 0.01
}

/** The bytes to put in or take out before the first record, if the count then fits the size exactly. */
export function countAfterSlip(head: Buffer, size: number): Patch | null {
  const shift = (size - recordsStart) % recordSize
  for (const surplus of shift > 0 ? [shift, shift - recordSize] : []) {
    const triangles = recordRoom(size - surplus)
    if (triangles === 0 || triangles > countLimit) continue
    const count = Buffer.alloc(4)
    count.writeUInt32LE(triangles)
    const [length, missing] = [Math.max(0, surplus), Math.max(0, -surplus)]
    // The end of the header stands for all of it. Only a single byte is looked for within the count.
    const patches = [{ offset: headerSize - missing, length, bytes: Buffer.alloc(missing) }]
    if (Math.abs(surplus) === 1)
      for (let at = 0; at < 4; at++)
        patches.push({ offset: headerSize + at, length, bytes: count.subarray(at, at + missing) })
    const fitting = patches.find(({ offset, bytes }) =>
      Buffer.concat([head.subarray(0, offset), bytes, head.subarray(offset + length)], recordsStart)
        .subarray(headerSize)
        .equals(count),
    )
    if (fitting) return fitting
  }
  return null
}

export interface BinaryLayout {
  encoding: 'binary'
  header: Buffer
  /** What the count field says, or null if the file ends before it does. */
  declared: number | null
  /** How many whole records the file really holds. */
  triangles: number
}

export function binaryLayout(source: ByteSource): BinaryLayout {
  const start = readBytesSync(source, 0, recordsStart)
  const declared = start.length === recordsStart ? start.readUInt32LE(headerSize) : null
  const triangles = declared === null ? 0 : countRecords(source, declared)
  return { encoding: 'binary', header: start.subarray(0, headerSize), declared, triangles }
}

/** Bytes past the declared records are more triangles if they look like triangles, and otherwise trailing data. */
function countRecords(source: ByteSource, declared: number): number {
  const room = recordRoom(source.size)
  if (declared >= room) return room
  const sample = (index: number): number[][] =>
    recordsIn(readBytesSync(source, recordOffset(index), 32 * recordSize))
  const goesOn = (index: number): boolean => sample(index).some(looksLikeTriangle)
  if (!goesOn(declared)) return declared
  return declared + 1 + lastAtOrBefore(room - declared, (index) => (goesOn(declared + index) ? 0 : 1), 0)
}

export const startsWithSolid = (header: Buffer): boolean => /^\s*solid/i.test(header.toString('latin1'))

/** A copy in which spaces stand for a leading "solid". The rest, colours included, keeps its place. */
export const withoutSolid = (header: Buffer): Buffer =>
  Buffer.from(
    header.toString('latin1').replace(/^(?:\s*solid)+/i, (word) => ' '.repeat(word.length)),
    'latin1',
  )
