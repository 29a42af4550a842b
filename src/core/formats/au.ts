import type { Decoder } from '../structure/decoder'
import { described, type Format } from '../structure/format'
import { hasSignature } from '../structure/probe'

const unknown = 0xffffffff
const encodings = {
  1: 'µ-law',
  2: '8-bit PCM',
  3: '16-bit PCM',
  4: '24-bit PCM',
  5: '32-bit PCM',
  27: 'A-law',
}

function decodeAu(d: Decoder): void {
  const size = d.group('Header', (d) => {
    d.magic('signature', '.snd')
    const start = d.u32('dataOffset', { min: 24 })
    const size = d.u32('dataSize', { names: { [unknown]: 'Unknown' } })
    d.u32('encoding', { names: encodings, min: 1, max: 27 })
    const sampleRate = d.u32('sampleRate', { min: 1, unit: 'Hz' })
    const channels = d.u32('channels', { min: 1 })
    d.report.headline = `${sampleRate} Hz`
    d.report.summary = { sampleRate, channels }
    d.text('note', Math.max(0, start - d.offset), { padded: true })
    return size
  })
  if (size === unknown) return d.bytes('Samples')
  d.bytes('Samples', size)
  d.finish('its samples')
}

const au: Format = {
  id: 'au',
  label: 'Sun audio',
  detect({ head }) {
    if (!hasSignature(head, '.snd\0')) return null
    const evidence = 'Starts with ".snd"'
    return { name: 'Sun audio', mime: 'audio/basic', extension: 'au', evidence, confidence: 'certain' }
  },
  ...described(() => decodeAu),
}

export default au
