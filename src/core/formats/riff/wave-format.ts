import { formatCount } from '@shared/display'
import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { isOneByte } from '../../structure/integers'
import { isFourCc, textAt } from './layout'
import { provedFix } from './proof'

// In plain audio, blockAlign is channels × the bytes of a sample, and byteRate is sampleRate × blockAlign. So the
// fields can outvote one that is wrong.

export const audioCodecs: Record<number, string> = {
  0x0001: 'PCM',
  0x0002: 'Microsoft ADPCM',
  0x0003: 'floating-point PCM',
  0x0006: 'A-law',
  0x0007: 'µ-law',
  0x0011: 'IMA ADPCM',
  0x0031: 'GSM 6.10',
  0x0050: 'MPEG audio',
  0x0055: 'MP3',
  0x2000: 'AC-3',
  0xfffe: 'extensible',
}

const labels = {
  channels: 'channel count',
  sampleRate: 'sample rate',
  byteRate: 'byte rate',
  blockAlign: 'block size',
  bitsPerSample: 'sample size',
}

type Name = keyof typeof labels
export type WaveFormat = Record<Name | 'format', number>

/** A value for one field that makes all of them agree, and how much else speaks for it. */
interface Candidate {
  name: Name
  value: number
  weight: number
}

const [pcm, floats, extensible] = [1, 3, 0xfffe]
const sampleSizes = [8, 16, 24, 32, 64]
const plainSize = 16

const isUsualRate = (rate: number): boolean =>
  [4000, 6000, 11_025].some((base) => rate >= base && Number.isInteger(Math.log2(rate / base)))

function agrees({ channels, sampleRate, byteRate, blockAlign, bitsPerSample }: WaveFormat): boolean {
  return (
    byteRate > 0 &&
    blockAlign === channels * Math.ceil(bitsPerSample / 8) &&
    byteRate === sampleRate * blockAlign
  )
}

/** The likeliest is first. */
function candidates(found: WaveFormat): Candidate[] {
  const { channels, sampleRate, byteRate, blockAlign, bitsPerSample } = found
  const sampleBytes = Math.ceil(bitsPerSample / 8)
  const values: Record<Name, number> = {
    byteRate: sampleRate * blockAlign,
    sampleRate: byteRate / blockAlign,
    blockAlign: channels * sampleBytes,
    channels: blockAlign / sampleBytes,
    bitsPerSample: (8 * blockAlign) / channels,
  }
  // Writers leave a factor out of the byte rate, or count bits.
  const isMiscounted = [1, channels, sampleBytes, 8 * blockAlign].includes(byteRate / sampleRate)
  return (Object.keys(values) as Name[])
    .flatMap((name) => {
      const value = values[name]
      const mended = { ...found, [name]: value }
      const fits = Number.isInteger(value) && value < 2 ** (name.endsWith('Rate') ? 32 : 16)
      if (!fits || !agrees(mended) || (name === 'bitsPerSample' && !sampleSizes.includes(value))) return []
      const weight =
        Number(isOneByte(value ^ found[name])) +
        2 * Number(name === 'byteRate' && isMiscounted) +
        2 * Number(isUsualRate(mended.sampleRate)) +
        2 * Number(mended.sampleRate >= 1000 && mended.sampleRate <= 1e6) +
        2 * Number(sampleSizes.includes(mended.bitsPerSample))
      return [{ name, value, weight }]
    })
    .sort((a, b) => b.weight - a.weight)
}

/** Gives the values to go by. */
function vote(d: Decoder, found: WaveFormat, chunk: ByteRange): WaveFormat {
  const [best, second] = candidates(found)
  // Samples of 24 bits are often kept in 32.
  const isPadded = found.bitsPerSample === 24 && agrees({ ...found, bitsPerSample: 32 })
  if (!best || isPadded) {
    if (found.channels === 0 || found.sampleRate === 0)
      d.error('audio format', chunk, 'The channel count and sample rate must not be 0.')
    else {
      const message = 'The block size does not fit the channels and sample size.'
      d.problem(isPadded ? 'warning' : 'error', 'block size', d.placeOf('blockAlign'), message)
    }
    return found
  }
  const { name, value } = best
  const patch = d.patch(name, value)
  const doubt = !isFourCc(textAt(d, rangeEnd(chunk)).padEnd(4))
    ? 'No chunk follows the format, so its fields may have moved.'
    : second?.weight === best.weight &&
      `Setting the ${labels[second.name]} to ${formatCount(second.value)} would fit as well.`
  const label = `Correct the ${labels[name]}`
  const fix = doubt
    ? patchFix(label, [patch], { kind: 'guess', note: doubt })
    : provedFix(d, label, patch, 'The other fields of the format agree on it.')
  const message = `The ${labels[name]} is ${formatCount(found[name])}, but the format gives ${formatCount(value)}.`
  // Players do not go by the byte rate.
  const severity = name === 'byteRate' && fix.kind === 'proved' ? 'warning' : 'error'
  d.problem(severity, labels[name], patch, message, fix)
  return name === 'byteRate' ? { ...found, byteRate: value } : found
}

export function waveFormat(d: Decoder, chunk: ByteRange): WaveFormat {
  const format = d.u16('format', { hex: true, names: audioCodecs })
  const [channels, sampleRate, byteRate] = [d.u16('channels'), d.u32('sampleRate'), d.u32('byteRate')]
  const [blockAlign, bitsPerSample] = [d.u16('blockAlign'), d.u16('bitsPerSample')]
  const found = { format, channels, sampleRate, byteRate, blockAlign, bitsPerSample }
  const codec = format === extensible ? d.probe(d.offset + 8, (d) => d.u16('subFormat'), d.limit) : format
  // Carving finds a file whose format is wrong as well as any other.
  if ((codec === pcm || codec === floats) && d.checking && !d.measuring)
    return agrees(found) ? found : vote(d, found, chunk)
  if (channels === 0 || sampleRate === 0)
    d.error('audio format', chunk, 'The channel count and sample rate must not be 0.')
  else if (
    !audioCodecs[format] &&
    d.range.length === plainSize &&
    d.left === 0 &&
    agrees(found) &&
    !d.measuring
  ) {
    const note = 'The other fields fit PCM, but other plain formats too.'
    const patch = d.patch('format', pcm)
    const message = 'The format is not a known one, and lacks the extra fields that any but PCM has.'
    d.error('codec', patch, message, patchFix('Set the format to PCM', [patch], { kind: 'guess', note }))
  }
  return found
}
