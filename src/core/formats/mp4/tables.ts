import type { Decoder } from '../../structure/decoder'
import { flags } from '../../structure/integers'
import { plainTable } from '../media/fields'
import { versionAndFlags } from './layout'

// The boxes that say where samples are, in a movie and in fragments.

/** Where a box's records are. They all fit. */
export interface Table {
  offset: number
  count: number
  size: number
}

function table(d: Decoder, count: number, size: number, item: (d: Decoder) => unknown): Table {
  const { offset } = d
  plainTable(d, 'entries', count, size, item)
  return { offset, count, size }
}

/** A counted table whose records are numbers of one size. */
const numbers =
  (size: number, ...names: string[]) =>
  (d: Decoder): Table => {
    versionAndFlags(d)
    return table(d, d.u32('count'), size * names.length, (d) => names.map((name) => d.uint(name, size)))
  }

/** `bits` is 0 if all samples have the size `each`. */
export type Sizes = Table & { each: number; bits: number }

function stsz(d: Decoder): Sizes {
  versionAndFlags(d)
  const each = d.u32('sampleSize', { names: { 0: 'Each has its own' } })
  const count = d.u32('count')
  return { ...table(d, each ? 0 : count, 4, (d) => d.u32('size')), count, each, bits: each ? 0 : 32 }
}

function stz2(d: Decoder): Sizes | undefined {
  versionAndFlags(d)
  d.bytes('reserved', 3)
  const bits = d.u8('fieldSize', {
    names: { 4: 'half a byte', 8: 'one byte', 16: 'two bytes', 32: 'four bytes' },
    onlyNamed: true,
  })
  const count = d.u32('count')
  if (![4, 8, 16, 32].includes(bits)) return undefined
  const found =
    bits === 4
      ? table(d, Math.ceil(count / 2), 1, (d) => [d.bits('size', 4), d.bits('nextSize', 4)])
      : table(d, count, bits / 8, (d) => d.uint('size', bits / 8))
  return { ...found, count, each: 0, bits }
}

export interface Defaults {
  track: number
  duration?: number
  size?: number
}

function trex(d: Decoder): Defaults {
  versionAndFlags(d)
  const track = d.u32('trackId')
  d.u32('descriptionIndex')
  const defaults = { track, duration: d.u32('sampleDuration'), size: d.u32('sampleSize') }
  d.u32('sampleFlags', { hex: true })
  return defaults
}

const headerFlags = flags({ 0x10000: 'empty', 0x20000: 'offsets count from the fragment' })

function tfhd(d: Decoder): Defaults & { base?: number; isFromFragment: boolean } {
  const { flags } = versionAndFlags(d, headerFlags)
  const track = d.u32('trackId')
  const base = flags & 1 ? d.u64('baseOffset') : undefined
  if (flags & 2) d.u32('descriptionIndex')
  const duration = flags & 8 ? d.u32('sampleDuration') : undefined
  const size = flags & 0x10 ? d.u32('sampleSize') : undefined
  if (flags & 0x20) d.u32('sampleFlags', { hex: true })
  return { track, base, duration, size, isFromFragment: (flags & 0x20000) !== 0 }
}

function trun(d: Decoder): Table & { dataOffset?: number; columns: string[] } {
  const { version, flags } = versionAndFlags(d)
  const count = d.u32('count')
  const dataOffset = flags & 1 ? d.int('dataOffset', 4) : undefined
  if (flags & 4) d.u32('firstSampleFlags', { hex: true })
  const columns = ['duration', 'size', 'flags', 'compositionOffset'].filter(
    (_, index) => flags & (0x100 << index),
  )
  const found = table(d, count, 4 * columns.length, (d) => {
    for (const name of columns)
      if (name === 'compositionOffset' && version > 0) d.int(name, 4)
      else d.u32(name, { hex: name === 'flags' })
  })
  return { ...found, dataOffset, columns }
}

const timeSize = (d: Decoder): number => (versionAndFlags(d).version === 1 ? 8 : 4)

export const tables = {
  stts: numbers(4, 'sampleCount', 'duration'),
  stss: numbers(4, 'sample'),
  stsc: numbers(4, 'firstChunk', 'samplesPerChunk', 'descriptionIndex'),
  stco: numbers(4, 'offset'),
  co64: numbers(8, 'offset'),
  stsz,
  stz2,
  trex,
  tfhd,
  trun,
  mehd: (d) => d.uint('duration', timeSize(d)),
  tfdt: (d) => d.uint('decodeTime', timeSize(d)),
  mfhd: (d) => [versionAndFlags(d), d.u32('sequenceNumber')],
  mfro: (d) => [versionAndFlags(d), d.u32('indexSize')],
  ctts(d) {
    versionAndFlags(d)
    table(d, d.u32('count'), 8, (d) => [d.u32('sampleCount'), d.int('offset', 4)])
  },
  elst(d) {
    const size = timeSize(d)
    table(d, d.u32('count'), 2 * size + 4, (d) => {
      d.uint('duration', size)
      d.int('mediaTime', size, { names: { [-1]: 'Empty' } })
      d.int('rate', 4, { meaning: (rate) => String(rate / 65_536) })
    })
  },
  sidx(d) {
    const size = timeSize(d)
    d.u32('trackId')
    d.u32('timescale', { unit: 'per second' })
    d.uint('earliestTime', size)
    d.uint('firstOffset', size)
    d.bytes('reserved', 2)
    table(d, d.u16('count'), 12, (d) => {
      d.bits('kind', 1, { names: ['Media', 'Index'] })
      d.bits('size', 31)
      d.u32('duration')
      d.bits('startsWithAccessPoint', 1)
      d.bits('accessPointType', 3)
      d.bits('accessPointDelta', 28)
    })
  },
  tfra(d) {
    const size = timeSize(d)
    d.u32('trackId')
    const widths = d.u32('numberSizes', { hex: true })
    const [traf, trun, sample] = [4, 2, 0].map((shift) => ((widths >> shift) & 3) + 1)
    table(d, d.u32('count'), 2 * size + traf + trun + sample, (d) => {
      d.uint('time', size)
      d.uint('fragmentOffset', size)
      d.uint('trackFragment', traf)
      d.uint('run', trun)
      d.uint('sample', sample)
    })
  },
} satisfies Record<string, (d: Decoder) => unknown>
