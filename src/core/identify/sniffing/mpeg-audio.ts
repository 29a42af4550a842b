import { mpegFrameAt } from '../../formats/media/audio-headers'
import { claimOf, known, type Claim } from './catalogue'

/** The MPEG audio or ADTS frame whose header is at `at`. */
function frameAt(bytes: Buffer, at: number): { extension: string; length: number } | null {
  if (at + 6 > bytes.length) return null
  if (bytes[at] === 0xff && (bytes[at + 1] & 0xf6) === 0xf0) {
    const length = (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff
    return length >= 7 ? { extension: 'aac', length } : null
  }
  const frame = mpegFrameAt(bytes, at)
  return frame && { extension: `mp${frame.layer}`, length: frame.length }
}

const framesNeeded = 4

/** A frame header is only 11 fixed bits, so it counts only when more frames follow where it says. */
export function detectMpegAudio(head: Buffer, size: number): Claim | null {
  const start = head.findIndex((byte) => byte !== 0)
  const first = frameAt(head, Math.max(0, start))
  if (!first) return null
  for (let at = start, count = 0; count < framesNeeded && at !== size; count++) {
    const frame = frameAt(head, at)
    if (frame?.extension !== first.extension) return null
    at += frame.length
  }
  return claimOf(known(first.extension), 'Audio frames follow each other at their stated lengths')
}
