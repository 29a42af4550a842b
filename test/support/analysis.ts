import { createCipheriv } from 'node:crypto'
import { Content } from '@core/bytes/content'
import type { Random } from './random'

export const KiB = 1024
export const MiB = 1024 * KiB

/** Pseudo-random bytes in bulk, the same for the same seed. */
export const noise = (length: number, seed = 1) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length))

/** The same bytes as a document of many pieces, each from a backing of its own or another part of one. */
export function inPieces(bytes: Uint8Array, random: Random, pieceCount = 40) {
  const cuts = Array.from({ length: pieceCount }, () => random.below(bytes.length + 1)).sort((a, b) => a - b)
  const ends = [0, ...cuts, bytes.length]
  const padded = (part: Uint8Array) =>
    Content.fromBytes(Buffer.concat([Buffer.of(0xee), part])).slice({ offset: 1, length: part.length })
  return Content.concat(ends.slice(1).map((end, index) => padded(bytes.subarray(ends[index], end))))
}

/** Overwrites, inserts and deletes, applied to a document and to plain bytes alike. */
export function editedAtRandom(original: Buffer, random: Random, count: number, make = random.bytes) {
  let [content, bytes] = [Content.fromBytes(original), original]
  const saved = content
  for (let left = count; left > 0; left--) {
    const offset = random.below(bytes.length + 1)
    const added = make(random.pick([0, 1, 3, 20, 300]))
    const length = Math.min(random.pick([0, 1, added.length, 50]), bytes.length - offset)
    content = content.splice([{ offset, length, content: Content.fromBytes(added) }])
    bytes = Buffer.concat([bytes.subarray(0, offset), added, bytes.subarray(offset + length)])
  }
  return { saved, content, bytes }
}
