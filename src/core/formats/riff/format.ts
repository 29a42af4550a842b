import { described, type Format } from '../../structure/format'

const forms = new Map<string, [name: string, mime: string, extension: string]>([
  ['WAVE', ['WAV audio', 'audio/wav', 'wav']],
  ['WEBP', ['WebP image', 'image/webp', 'webp']],
  ['AVI ', ['AVI video', 'video/x-msvideo', 'avi']],
  ['QLCM', ['QCELP audio', 'audio/qcelp', 'qcp']],
  ['ACON', ['Windows animated cursor', 'application/x-navi-animation', 'ani']],
  ['RMID', ['RIFF MIDI sequence', 'audio/midi', 'rmi']],
  ['sfbk', ['SoundFont', 'audio/x-sfbk', 'sf2']],
])

const riff: Format = {
  id: 'riff',
  label: 'RIFF (WAV, WebP, AVI)',
  extensions: ['wav', 'webp', 'avi'],
  unverified: 'its samples, or its coded pixels or video',
  detect({ head }) {
    const [, id, size, form] =
      /^(RIFF|RIFX|RF64|BW64)([^]{4})([ -~]{4})/.exec(head.toString('latin1', 0, 12)) ?? []
    if (!form || (!forms.has(form) && /^[ -~]+$/.test(size))) return null
    const [name, mime, extension] = forms.get(form) ?? ['RIFF container', 'application/x-riff', 'riff']
    const evidence = `Starts with "${id}", of form "${form}"`
    return { name, mime, extension, evidence, confidence: forms.has(form) ? 'certain' : 'likely' }
  },
  ...described(async () => (await import('./riff')).decodeRiff),
}

export default riff
