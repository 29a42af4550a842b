import type { Decoder } from '../../structure/decoder'
import { metadataBlock, streamInfo } from '../flac/metadata'
import { vorbisComments } from '../media/comments'
import type { MediaFacts } from '../media/fields'

/** What a stream's first packet says. Granule positions, less `skipped`, count at `granuleRate` a second. */
export interface Codec {
  facts: MediaFacts
  granuleRate?: number
  skipped?: number
}

const hertz = { unit: 'Hz' }

function vorbis(d: Decoder): Codec {
  d.u32('version')
  const channels = d.u8('channels')
  const sampleRate = d.u32('sampleRate', hertz)
  for (const name of ['maxBitRate', 'nominalBitRate', 'minBitRate'])
    d.int(name, 4, { unit: 'bit/s', names: ['Not given'] })
  for (const name of ['shortBlock', 'longBlock'])
    d.bits(name, 4, { meaning: (power) => `${2 ** power} samples` })
  d.u8('framing')
  return { facts: { codec: 'Vorbis', sampleRate, channels }, granuleRate: sampleRate }
}

function opus(d: Decoder): Codec {
  d.u8('version')
  const channels = d.u8('channels')
  const skipped = d.u16('preSkip', { unit: 'samples' })
  d.u32('inputSampleRate', hertz)
  d.int('outputGain', 2, { meaning: (gain) => `${gain / 256} dB` })
  d.u8('mappingFamily', { names: { 0: 'Mono or stereo', 1: 'Surround', 255: 'Unspecified' } })
  return { facts: { codec: 'Opus', sampleRate: 48_000, channels }, granuleRate: 48_000, skipped }
}

function speex(d: Decoder): Codec {
  d.text('encoder', 20, { padded: true })
  d.u32('version')
  d.u32('headerSize')
  const sampleRate = d.u32('sampleRate', hertz)
  d.u32('mode', { names: ['Narrowband', 'Wideband', 'Ultra-wideband'] })
  d.u32('modeVersion')
  const channels = d.u32('channels')
  for (const name of ['bitRate', 'frameSize', 'isVariable', 'framesPerPacket', 'extraHeaders']) d.int(name, 4)
  return { facts: { codec: 'Speex', sampleRate, channels }, granuleRate: sampleRate }
}

function flac(d: Decoder): Codec {
  d.order = 'big'
  d.u8('majorVersion')
  d.u8('minorVersion')
  d.u16('headerPackets')
  d.tag('nativeSignature', 4)
  d.hex('blockHeader', 4)
  const { sampleRate, channels } = streamInfo(d)
  return { facts: { codec: 'FLAC', sampleRate, channels }, granuleRate: sampleRate }
}

function theora(d: Decoder): Codec {
  d.order = 'big'
  d.hex('version', 3)
  d.u16('macroblocksAcross')
  d.u16('macroblocksDown')
  const [width, height] = [d.uint('width', 3), d.uint('height', 3)]
  d.u8('left')
  d.u8('bottom')
  d.u32('frameRateNumerator')
  d.u32('frameRateDenominator')
  return { facts: { codec: 'Theora', width, height } }
}

const headers: [signature: string, name: string, body: (d: Decoder) => Codec | void][] = [
  ['\x01vorbis', 'Vorbis header', vorbis],
  ['OpusHead', 'Opus header', opus],
  ['Speex   ', 'Speex header', speex],
  ['\x7fFLAC', 'FLAC header', flac],
  ['\x80theora', 'Theora header', theora],
  ['\x03vorbis', 'Comments', vorbisComments],
  ['OpusTags', 'Comments', vorbisComments],
  ['\x81theora', 'Comments', vorbisComments],
  ['\x05vorbis', 'Codebooks', () => {}],
  ['\x82theora', 'Codebooks', () => {}],
  ['fishead\0', 'Skeleton header', () => {}],
  ['fisbone\0', 'Skeleton track', () => {}],
]

/** The name and description of the packet at the cursor, if it is a header. `codec` is that of its stream. */
export function headerPacket(
  d: Decoder,
  codec?: string,
): { name: string; body(d: Decoder): Codec | void } | undefined {
  const opening = d.peek(8).toString('latin1')
  const [signature, name, body] = headers.find(([signature]) => opening.startsWith(signature)) ?? []
  if (signature && name && body) return { name, body: (d) => (d.tag('signature', signature.length), body(d)) }
  if (codec === 'Speex') return { name: 'Comments', body: vorbisComments }
  if (codec !== 'FLAC' || opening[0] === '\xff') return undefined
  return { name: 'Metadata', body: (d) => void ((d.order = 'big'), metadataBlock(d)) }
}
