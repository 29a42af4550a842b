import { formatSize } from '@shared/display'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { id3Length } from '../../formats/media/audio-headers'
import { probeSize } from '../../structure/probe'
import { askFileType } from './ask-file-type'
import type { Claim } from './catalogue'
import { detectMpegAudio } from './mpeg-audio'

/** Taggers now and then put a new tag before the old one. */
const mostTags = 16

/** An ID3 tag may stand before any audio, and with a cover picture it is longer than the probe. */
export async function detectBehindId3(source: Content, head: Buffer): Promise<Claim | null> {
  let start = 0
  let bytes = head
  for (let count = 0; count < mostTags && id3Length(bytes) > 0; count++) {
    start += id3Length(bytes)
    if (start >= source.size) return null
    bytes = readBytesSync(source, start, probeSize)
  }
  if (start === 0) return null
  const afterPadding = bytes.subarray(
    Math.max(
      0,
      bytes.findIndex((byte) => byte !== 0),
    ),
  )
  const claim = detectMpegAudio(bytes, source.size - start) ?? (await askFileType(afterPadding))
  if (!claim?.mime.startsWith('audio/')) return null
  return { ...claim, evidence: `Behind an ID3 tag of ${formatSize(start)}: ${claim.evidence}` }
}
