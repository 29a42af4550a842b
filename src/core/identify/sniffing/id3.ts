import { formatSize } from '@shared/display'
import { readBytesSync } from '../../bytes/byte-source'
import type { Content } from '../../bytes/content'
import { hasSignature, probeSize } from '../../structure/probe'
import { askFileType } from './ask-file-type'
import type { Claim } from './catalogue'
import { detectMpegAudio } from './mpeg-audio'

const headerSize = 10
/** Taggers now and then put a new tag before the old one. */
const mostTags = 16

/** With its header and footer, or 0 if these bytes start no tag. */
function tagLength(header: Buffer): number {
  if (header.length < headerSize || !hasSignature(header, 'ID3') || header[3] < 2 || header[3] > 4) return 0
  const length = header.subarray(6, headerSize).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0)
  return headerSize + length + (header[3] === 4 && header[5] & 0x10 ? headerSize : 0)
}

/** An ID3 tag may stand before any audio, and with a cover picture it is longer than the probe. */
export async function detectBehindId3(source: Content, head: Buffer): Promise<Claim | null> {
  let start = 0
  let bytes = head
  for (let count = 0; count < mostTags && tagLength(bytes) > 0; count++) {
    start += tagLength(bytes)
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
