import { formatSize } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { inside } from '../../structure/inside'
import { vorbisComments } from '../media/comments'
import { plainTable } from '../media/fields'
import { pictureTypes } from '../media/id3'

const blockNames = [
  'STREAMINFO',
  'PADDING',
  'APPLICATION',
  'SEEKTABLE',
  'VORBIS_COMMENT',
  'CUESHEET',
  'PICTURE',
]

export interface StreamInfo {
  blockSize: number
  sampleRate: number
  channels: number
  bitsPerSample: number
  /** 0 if it is not known. */
  samples: number
}

export function streamInfo(d: Decoder): StreamInfo {
  const plusOne = { meaning: (value: number) => String(value + 1) }
  const unknown = { names: ['Unknown'] }
  d.u16('minBlockSize', { unit: 'samples' })
  const blockSize = d.u16('maxBlockSize', { unit: 'samples' })
  d.uint('minFrameSize', 3, unknown)
  d.uint('maxFrameSize', 3, unknown)
  const sampleRate = d.bits('sampleRate', 20, { unit: 'Hz' })
  const channels = d.bits('channelsLessOne', 3, plusOne) + 1
  const bitsPerSample = d.bits('bitsPerSampleLessOne', 5, plusOne) + 1
  const samples = d.bits('totalSamples', 36, unknown)
  d.hex('md5', 16)
  return { blockSize, sampleRate, channels, bitsPerSample, samples }
}

function seekTable(d: Decoder): void {
  plainTable(d, 'points', Math.floor(d.left / 18), 18, (d) => {
    d.u64('sample', { meaning: (sample) => (sample >= 2 ** 64 ? 'Placeholder' : undefined) })
    d.u64('offset')
    d.u16('samples')
  })
}

function cueSheet(d: Decoder): void {
  d.text('catalogNumber', 128, { padded: true })
  d.u64('leadIn', { unit: 'samples' })
  d.u8('flags', { hex: true, names: { 0x80: 'Compact disc' } })
  d.bytes('reserved', 258)
  d.repeat((d) => {
    d.u64('offset', { unit: 'samples' })
    d.name = `Track ${d.u8('number')}`
    d.text('isrc', 12, { padded: true })
    d.u8('flags', { hex: true })
    d.bytes('reserved', 13)
    plainTable(d, 'indexes', d.u8('indexCount'), 12, (d) => [
      d.u64('offset'),
      d.u8('number'),
      d.bytes('reserved', 3),
    ])
  }, d.u8('trackCount'))
}

function picture(d: Decoder): void {
  d.u32('pictureType', { names: pictureTypes })
  d.text('mimeType', d.u32('mimeTypeLength'))
  d.text('description', d.u32('descriptionLength'))
  for (const name of ['width', 'height', 'bitsPerPixel', 'colors']) d.u32(name)
  inside(d, 'picture', d.u32('pictureLength'), 'picture')
}

const bodies: (((d: Decoder) => unknown) | undefined)[] = [
  streamInfo,
  undefined,
  (d) => d.tag('applicationId', 4),
  seekTable,
  vorbisComments,
  cueSheet,
  picture,
]

export function metadataBlock(d: Decoder): void | 'last' {
  d.name = blockNames[d.peek(1)[0] & 0x7f] ?? 'Block'
  const isLast = d.bits('isLast', 1)
  const type = d.bits('type', 7, { names: blockNames, max: 126 })
  const length = d.uint('length', 3)
  const [name, place] = [d.name, between(d.start, d.offset + length)]
  const isWhole = length <= d.left
  d.describe(() => ({ value: formatSize(length) }))
  d.within(length, (d) => {
    if (isWhole)
      d.onCut = (field) =>
        d.problem(
          type === 0 ? 'error' : 'warning',
          'short',
          place,
          `The ${name} block is too short for its ${field}.`,
        )
    bodies[type]?.(d)
  })
  if (isLast || !isWhole) return 'last'
}
