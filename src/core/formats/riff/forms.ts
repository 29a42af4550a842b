import { hexDigits, plural } from '@shared/display'
import type { Report } from '@shared/structure'
import type { Decoder } from '../../structure/decoder'
import type { bodies } from './chunks'
import { audioCodecs } from './wave-format'

/** Of each chunk or list that a form asks for: how many there are, and the length and values of the first. */
export type Seen = Record<string, { count: number; length: number; values?: unknown } | undefined>

export interface Form {
  /** The chunks and lists that it asks for, with the least size of each. In other forms, an id may mean something else. */
  chunks: Record<string, number | undefined>
  required: string[]
  sumUp(seen: Seen, d: Decoder): Pick<Report, 'headline' | 'summary'> | undefined
}

export const formType = { offset: 8, length: 4 }

export const valuesOf = <Id extends keyof typeof bodies>(
  seen: Seen,
  id: Id,
): ReturnType<(typeof bodies)[Id]> | undefined =>
  seen[id]?.values as ReturnType<(typeof bodies)[Id]> | undefined

const rounded = (seconds: number): number => Math.round(seconds * 1000) / 1000

function durationText(seconds: number): string {
  if (seconds < 60) return `${Number(seconds.toPrecision(3))} s`
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  )
  return parts.join(':').replace(/^(00:)?0?/, '')
}

const wave: Form = {
  chunks: { 'fmt ': 16, data: 0 },
  required: ['fmt ', 'data'],
  sumUp(seen) {
    const found = valuesOf(seen, 'fmt ')
    if (!found) return undefined
    const { format, channels, sampleRate, byteRate, bitsPerSample } = found
    const seconds = byteRate > 0 ? (seen.data?.length ?? 0) / byteRate : 0
    const codec = audioCodecs[format] ?? `format 0x${hexDigits(format, 4)}`
    const layout = ['', 'mono', 'stereo'][channels] || plural(channels, 'channel')
    return {
      headline: `${sampleRate / 1000} kHz, ${layout}, ${durationText(seconds)}`,
      summary: { codec, channels, sampleRate, bitsPerSample, seconds: rounded(seconds) },
    }
  },
}

const webp: Form = {
  chunks: { VP8X: 10, 'VP8 ': 10, VP8L: 5, ANMF: 0, EXIF: 0 },
  required: [],
  sumUp(seen, d) {
    const frames = seen.ANMF?.count ?? 0
    const compression = seen.VP8L ? 'lossless' : seen['VP8 '] ? 'lossy' : null
    if (!compression && frames === 0) d.error('no image', formType, 'No chunk holds an image.')
    const image = valuesOf(seen, 'VP8 ') ?? valuesOf(seen, 'VP8L')
    const size = valuesOf(seen, 'VP8X') ?? image
    if (!size) return undefined
    if (image && frames === 0 && (image.width !== size.width || image.height !== size.height) && !d.measuring)
      d.error(
        'canvas',
        formType,
        `The image is ${image.width} × ${image.height}, which is not the size of its canvas.`,
      )
    return {
      headline: `${size.width} × ${size.height}, ${compression ?? plural(frames, 'frame')}`,
      summary: { ...size, compression, frames: frames || 1 },
    }
  },
}

const avi: Form = {
  chunks: { avih: 40, movi: 0 },
  required: ['movi', 'avih'],
  sumUp(seen) {
    const header = valuesOf(seen, 'avih')
    if (!header) return undefined
    return {
      headline: `${header.width} × ${header.height}, ${durationText(header.seconds)}`,
      summary: { ...header, seconds: rounded(header.seconds) },
    }
  },
}

export const forms: Record<string, Form | undefined> = { WAVE: wave, WEBP: webp, 'AVI ': avi }
