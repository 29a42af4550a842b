import { formatCount } from '@shared/display'
import type { Decoder } from '../../structure/decoder'

// What the parsers of pictures, sound and video share.

export const textAt = ({ reader }: Decoder, offset: number, length = 4): string =>
  reader.bytes(offset, length).toString('latin1')

/** A table in which any value is allowed, so that the check need only see that it fits. */
export function plainTable(
  d: Decoder,
  name: string,
  count: number,
  size: number,
  item: (d: Decoder, index: number) => unknown,
): void {
  if (d.showing) d.table(name, count, size, item, () => ({ value: formatCount(count) }))
  else d.bytes(name, count * size)
}

/** To the millisecond, or undefined if there is no rate. */
export const secondsOf = (ticks: number, rate: number): number | undefined =>
  rate > 0 && Number.isFinite(ticks) && ticks >= 0 ? Math.round((1000 * ticks) / rate) / 1000 : undefined

export interface MediaFacts {
  codec?: string
  width?: number
  height?: number
  sampleRate?: number
  channels?: number
  seconds?: number
  [key: string]: string | number | boolean | undefined
}

/** Sets the summary and the headline from what is known. */
export function sumUp(d: Decoder, facts: MediaFacts): void {
  const { codec, width, height, sampleRate, channels, seconds } = facts
  const words = [
    width && height && `${width} × ${height}`,
    codec,
    sampleRate && `${sampleRate} Hz`,
    channels && (['mono', 'stereo'][channels - 1] ?? `${channels} channels`),
    seconds && `${seconds} s`,
  ]
  d.report.headline = words.filter(Boolean).join(', ')
  d.report.summary = {}
  for (const [key, value] of Object.entries(facts)) if (value !== undefined) d.report.summary[key] = value
}
