import { printable } from '@shared/display'
import type { Decoder } from '../../structure/decoder'
import { inside } from '../../structure/inside'
import { flags, type IntegerRule } from '../../structure/integers'
import { plainTable, secondsOf } from '../media/fields'
import { versionAndFlags } from './layout'
import { handlerNames } from './names'

// The boxes that describe a movie, its tracks and their codecs.

const secondsBefore1970 = 2_082_844_800
const date: IntegerRule = {
  meaning: (time) =>
    time > 0 && time < 2 ** 37
      ? new Date(1000 * (time - secondsBefore1970)).toISOString().replace('.000', '')
      : undefined,
}
const fixed = (one: number): IntegerRule => ({ meaning: (value) => String(value / one) })
const [fixed8, fixed16] = [fixed(256), fixed(65_536)]

/** Gives the size of the box's times. */
function dates(d: Decoder, meaning?: IntegerRule['meaning']): number {
  const size = versionAndFlags(d, meaning).version === 1 ? 8 : 4
  d.uint('creationTime', size, date)
  d.uint('modificationTime', size, date)
  return size
}

/** The opening of "mvhd" and "mdhd". Gives the length in seconds, if it is known. */
export function timing(d: Decoder): number | undefined {
  const size = dates(d)
  const timescale = d.u32('timescale', { unit: 'per second' })
  const seconds = (ticks: number): number | undefined =>
    ticks > 0 && ticks < 256 ** size - 1 ? secondsOf(ticks, timescale) : undefined
  return seconds(d.uint('duration', size, { meaning: (ticks) => seconds(ticks)?.toString().concat(' s') }))
}

const matrix = (d: Decoder): void =>
  plainTable(d, 'matrix', 9, 4, (d, index) =>
    d.int('abucdvxyw'[index], 4, index % 3 === 2 ? fixed(2 ** 30) : fixed16),
  )

export function tkhd(d: Decoder): number {
  const size = dates(d, flags({ 1: 'enabled', 2: 'in movie', 4: 'in preview' }))
  const id = d.u32('trackId')
  d.bytes('reserved', 4)
  d.uint('duration', size)
  d.bytes('reserved', 8)
  d.int('layer', 2)
  d.int('alternateGroup', 2)
  d.int('volume', 2, fixed8)
  d.bytes('reserved', 2)
  matrix(d)
  d.u32('width', fixed16)
  d.u32('height', fixed16)
  return id
}

export function hdlr(d: Decoder): string {
  versionAndFlags(d)
  d.tag('componentType', 4)
  const type = d.peek(4).toString('latin1')
  d.field('handlerType', 4, () => ({ value: printable(type), raw: type, meaning: handlerNames.get(type) }))
  d.bytes('reserved', Math.min(12, d.left))
  if (d.left > 1 && d.peek(1)[0] === d.left - 1) d.u8('nameLength')
  d.text('name')
  return type
}

function sampleEntry(d: Decoder): void {
  d.bytes('reserved', 6)
  d.u16('dataReferenceIndex')
}

export function videoEntry(d: Decoder): { width: number; height: number } {
  sampleEntry(d)
  d.bytes('predefined', 16)
  const size = { width: d.u16('width'), height: d.u16('height') }
  d.u32('horizontalResolution', fixed16)
  d.u32('verticalResolution', fixed16)
  d.bytes('reserved', 4)
  d.u16('framesPerSample')
  d.u8('compressorLength')
  d.text('compressor', 31)
  d.u16('depth')
  d.int('colorTable', 2)
  return size
}

export function soundEntry(d: Decoder): { channels: number; sampleRate: number } {
  sampleEntry(d)
  const version = d.u16('version')
  d.bytes('vendor', 6)
  const channels = d.u16('channels')
  d.u16('sampleSize', { unit: 'bits' })
  d.int('compressionId', 2)
  d.u16('packetSize')
  const sampleRate = Math.floor(d.u32('sampleRate', fixed16) / 65_536)
  // ISO's version 1 adds no fields, so a box follows at once.
  if (version === 1 && d.left >= 16 && !/^[^]{4}[a-z]{4}/i.test(d.peek(8).toString('latin1')))
    for (const name of ['samplesPerPacket', 'bytesPerPacket', 'bytesPerFrame', 'bytesPerSample']) d.u32(name)
  if (version !== 2) return { channels, sampleRate }
  d.u32('structSize')
  const wide = { sampleRate: d.float('exactSampleRate', 8) || 0, channels: d.u32('channelCount') }
  for (const name of ['marker', 'bitsPerChannel', 'formatFlags', 'bytesPerPacket', 'framesPerPacket'])
    d.u32(name)
  return wide
}

function fileType(d: Decoder): void {
  d.tag('majorBrand', 4)
  d.u32('minorVersion')
  plainTable(d, 'compatibleBrands', Math.floor(d.left / 4), 4, (d) => d.tag('brand', 4))
}

const descriptorNames = { 3: 'Stream', 4: 'Decoder', 5: 'Decoder settings', 6: 'Sync layer' }
const objectTypes = {
  0x20: 'MPEG-4 Visual',
  0x40: 'MPEG-4 audio',
  0x67: 'MPEG-2 AAC',
  0x69: 'MP3',
  0x6b: 'MP3',
}

function descriptor(d: Decoder): void {
  const tag = d.u8('tag', { names: descriptorNames })
  d.name = descriptorNames[tag as 3] ?? 'Descriptor'
  const lengthBytes = d.peek(4).subarray(0, d.peek(4).findIndex((byte) => byte < 0x80) + 1 || 4)
  const length = lengthBytes.reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0)
  d.field('length', lengthBytes.length || 1, () => ({ value: String(length), raw: length }))
  d.within(Math.min(length, d.left), (d) => {
    if (tag === 3) {
      d.u16('streamId')
      const present = d.u8('flags', { hex: true })
      if (present & 0x80) d.u16('dependsOn')
      if (present & 0x40) d.text('url', d.u8('urlLength'))
      if (present & 0x20) d.u16('clockStreamId')
    } else if (tag === 4) {
      d.u8('objectType', { hex: true, names: objectTypes })
      d.u8('streamType', { hex: true })
      d.uint('bufferSize', 3)
      bitRates(d)
    } else return d.bytes('data')
    d.repeat(descriptor)
  })
}

function bitRates(d: Decoder): void {
  d.u32('maxBitRate', { unit: 'bit/s' })
  d.u32('averageBitRate', { unit: 'bit/s' })
}

const parameterSets = (d: Decoder, name: string, count: number): unknown =>
  d.repeat((d) => {
    d.name = name
    d.bytes('data', d.u16('length'))
  }, count)

export const headers: Record<string, (d: Decoder) => unknown> = {
  ftyp: fileType,
  styp: fileType,
  tkhd,
  hdlr,
  uuid: (d) => d.hex('uuid', 16),
  frma: (d) => d.tag('format', 4),
  mvhd(d) {
    timing(d)
    d.int('rate', 4, fixed16)
    d.int('volume', 2, fixed8)
    d.bytes('reserved', 10)
    matrix(d)
    d.bytes('predefined', 24)
    d.u32('nextTrackId')
  },
  mdhd(d) {
    timing(d)
    const letters = (code: number): string =>
      String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)))
    d.u16('language', { meaning: (code) => (code >= 0x400 && code < 0x7fff ? letters(code) : undefined) })
    d.u16('quality')
  },
  vmhd(d) {
    versionAndFlags(d)
    d.u16('graphicsMode')
    d.hex('color', 6)
  },
  smhd(d) {
    versionAndFlags(d)
    d.int('balance', 2, fixed8)
  },
  'url '(d) {
    versionAndFlags(d, flags({ 1: 'in this file' }))
    d.text('location')
  },
  keys(d) {
    versionAndFlags(d)
    d.repeat((d) => {
      const size = d.u32('size')
      d.tag('namespace', 4)
      d.name = printable(d.text('name', Math.max(0, size - 8)).slice(0, 80))
    }, d.u32('count'))
  },
  data(d) {
    const kind = d.u32('kind', {
      names: { 0: 'Binary', 1: 'UTF-8', 13: 'JPEG', 14: 'PNG', 21: 'Integer', 27: 'BMP' },
    })
    d.u32('locale')
    if (kind === 1) d.text('value')
    else if ([13, 14, 27].includes(kind)) inside(d, 'picture', d.left, 'picture')
    else if (kind === 21 && d.left > 0 && d.left <= 8) d.int('value', d.left)
    else d.bytes('value')
  },
  pasp: (d) => [d.u32('horizontalSpacing'), d.u32('verticalSpacing')],
  btrt: (d) => [d.u32('bufferSize'), bitRates(d)],
  colr(d) {
    const kind = d.tag('colorType', 4)
    if (!kind.startsWith('ncl')) return inside(d, 'profile', d.left, 'profile.icc')
    d.u16('primaries', { names: { 1: 'BT.709', 6: 'BT.601', 9: 'BT.2020', 12: 'Display P3' } })
    d.u16('transfer', { names: { 1: 'BT.709', 13: 'sRGB', 16: 'PQ', 18: 'HLG' } })
    d.u16('matrix', { names: { 0: 'RGB', 1: 'BT.709', 6: 'BT.601', 9: 'BT.2020' } })
    if (d.left > 0) d.bits('fullRange', 1)
  },
  esds: (d) => [versionAndFlags(d), d.repeat(descriptor)],
  avcC(d) {
    d.u8('version')
    d.u8('profile', { names: { 66: 'Baseline', 77: 'Main', 100: 'High', 110: 'High 10', 122: 'High 4:2:2' } })
    d.u8('compatibility', { hex: true })
    d.u8('level', fixed(10))
    d.u8('lengthSize', { hex: true, meaning: (value) => `${(value & 3) + 1} bytes` })
    parameterSets(
      d,
      'Sequence parameters',
      d.u8('sequenceSets', { meaning: (value) => String(value & 31) }) & 31,
    )
    parameterSets(d, 'Picture parameters', d.u8('pictureSets'))
  },
  hvcC(d) {
    d.u8('version')
    d.bits('profileSpace', 2)
    d.bits('tier', 1, { names: ['Main', 'High'] })
    d.bits('profile', 5, {
      names: { 1: 'Main', 2: 'Main 10', 3: 'Main Still Picture', 4: 'Range extensions' },
    })
    d.u32('compatibility', { hex: true })
    d.hex('constraints', 6)
    d.u8('level', fixed(30))
    d.bytes('format', 9)
    d.repeat((d) => {
      d.name = 'Parameter sets'
      d.u8('unitType', { meaning: (value) => ['Video', 'Sequence', 'Picture'][(value & 63) - 32] })
      parameterSets(d, 'Unit', d.u16('count'))
    }, d.u8('arrays'))
  },
  av1C(d) {
    d.u8('version', { hex: true })
    d.bits('profile', 3, { names: ['Main', 'High', 'Professional'] })
    d.bits('level', 5)
    for (const name of ['tier', 'highBitDepth', 'twelveBit', 'monochrome', 'subsamplingX', 'subsamplingY'])
      d.bits(name, 1)
    d.bits('chromaPosition', 2)
    d.u8('presentationDelay')
  },
}
