import { described, type Format } from '../../structure/format'
import { hasSignature } from '../../structure/probe'

const gif: Format = {
  id: 'gif',
  label: 'GIF image',
  extensions: ['gif'],
  unverified: null,
  detect({ head }) {
    const signature = ['GIF87a', 'GIF89a'].find((candidate) => hasSignature(head, candidate))
    // Prose may start with the same word, but a GIF's next few bytes are not all printable.
    if (!signature || /^[\t\n\r -~]{14}/.test(head.toString('latin1', 0, 14))) return null
    return {
      name: 'GIF image',
      mime: 'image/gif',
      extension: 'gif',
      evidence: `Starts with "${signature}"`,
      confidence: 'certain',
    }
  },
  ...described(async () => (await import('./gif')).decodeGif),
}

export default gif
