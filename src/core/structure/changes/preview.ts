import type { ChangePreview } from '@shared/structure'
import { readBytesSync, type ByteSource } from '../../bytes/byte-source'
import type { Patch } from '../../bytes/patches'
import type { Control } from '../../jobs/job'

const shownPlaces = 4
const shownBytes = 12
/** A longer patch is shown as it is. */
const longestTrimmed = 64 * 1024

/** Leaves out the bytes at either end of a patch that it writes back as they are. */
function trimmed(source: ByteSource, patch: Patch): Patch {
  const { offset, length, bytes } = patch
  if (length > longestTrimmed) return patch
  const old = readBytesSync(source, offset, length)
  const most = Math.min(length, bytes.length)
  let [start, end] = [0, 0]
  while (start < most && old[start] === bytes[start]) start++
  while (start + end < most && old[length - 1 - end] === bytes[bytes.length - 1 - end]) end++
  return {
    offset: offset + start,
    length: length - start - end,
    bytes: bytes.subarray(start, bytes.length - end),
  }
}

/** Patches that touch count as one place. */
export function previewOf(source: ByteSource, patches: Iterable<Patch>, control: Control): ChangePreview {
  const preview: ChangePreview = { places: 0, removed: 0, inserted: 0, first: [] }
  let end = -1
  for (const patch of patches) {
    control.checkCancelled()
    const { offset, length, bytes } =
      preview.places <= shownPlaces && patch.offset !== end ? trimmed(source, patch) : patch
    if (length + bytes.length === 0) continue
    const nothing = { bytes: new Uint8Array(), length: 0 }
    if (offset !== end && ++preview.places <= shownPlaces)
      preview.first.push({ offset, before: nothing, after: nothing })
    end = offset + length
    preview.removed += length
    preview.inserted += bytes.length
    const place = preview.first.at(preview.places - 1)
    if (!place) continue
    const old = readBytesSync(source, place.offset, Math.min(shownBytes, end - place.offset))
    const fresh = Uint8Array.of(...place.after.bytes, ...bytes.subarray(0, shownBytes)).slice(0, shownBytes)
    place.before = { bytes: Uint8Array.from(old), length: end - place.offset }
    place.after = { bytes: fresh, length: place.after.length + bytes.length }
  }
  return preview
}
