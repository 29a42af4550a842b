import { detectMpegAudio } from '../../identify/sniffing/mpeg-audio'
import { described, type Format } from '../../structure/format'
import { id3Length } from '../media/audio-headers'
import { detected } from '../media/detected'

const mp3: Format = {
  id: 'mp3',
  label: 'MP3 and other MPEG audio',
  extensions: ['mp3'],
  unverified: 'its coded sound',
  // Behind a tag that is longer than the probe, `identify` looks for itself.
  detect({ head, size }) {
    const start = id3Length(head)
    const found = detectMpegAudio(head.subarray(start), size - start)
    if (!found?.extension?.startsWith('mp')) return null
    return detected(found.extension, start > 0 ? `Behind an ID3 tag: ${found.evidence}` : found.evidence)
  },
  ...described(async () => (await import('./mp3')).decodeMp3, { holdsFiles: true }),
}

export default mp3
