import { formatCount, hexDigits, plural } from '@shared/display'
import type { Report } from '@shared/structure'
import { patchFix, type Findings } from '../../structure/problems'
import type { Struct } from '../../structure/struct'
import type { Chunk, RiffReader } from './chunks'
import { audioCodecs, losslessSize } from './layouts'

/** What a walk through all chunks found: the first one of each id or list type, and how many there are. */
export interface Contents {
  riff: RiffReader
  root: Chunk
  seen: Map<string, { first: Chunk; count: number }>
  findings: Findings
}

type Description = Pick<Report, 'headline' | 'summary'>

function need({ seen, root, findings }: Contents, id: string): Chunk | undefined {
  if (!seen.has(id)) findings.error({ offset: root.offset + 8, length: 4 }, `The "${id}" chunk is missing.`)
  return seen.get(id)?.first
}

function readBody<Name extends string>(
  { riff, findings }: Contents,
  chunk: Chunk | undefined,
  layout: Struct<Name>,
): Record<Name, number> | null {
  if (!chunk) return null
  if (chunk.body.length >= layout.size) return layout.read(riff.reader, chunk.body.offset)
  findings.error(chunk, `The "${chunk.id}" chunk should hold at least ${plural(layout.size, 'byte')}.`)
  return null
}

const rounded = (seconds: number): number => Math.round(seconds * 1000) / 1000

function durationText(seconds: number): string {
  if (seconds < 60) return `${Number(seconds.toPrecision(3))} s`
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) =>
    String(Math.floor(part)).padStart(2, '0'),
  )
  return parts.join(':').replace(/^(00:)?0?/, '')
}

function describeWave(contents: Contents): Description | null {
  const { riff, findings } = contents
  const [chunk, data] = [need(contents, 'fmt '), need(contents, 'data')]
  const layout = riff.layouts['fmt ']
  const format = readBody(contents, chunk, layout)
  if (!chunk || !format) return null
  const { channels, sampleRate, bitsPerSample, blockAlign } = format
  let { byteRate } = format
  if (channels === 0 || sampleRate === 0)
    findings.error(chunk, 'The channel count and sample rate must not be 0.')
  else if ([1, 3].includes(format.format) && blockAlign === channels * Math.ceil(bitsPerSample / 8)) {
    const expected = sampleRate * blockAlign
    if (byteRate !== expected && expected < 2 ** 32) {
      const patch = layout.patch('byteRate', chunk.body.offset, expected)
      const message = `The byte rate is ${formatCount(byteRate)}, but the format gives ${formatCount(expected)}.`
      findings.warning(patch, message, patchFix('Correct the byte rate', [patch]))
      byteRate = expected
    }
  } else if ([1, 3].includes(format.format)) {
    findings.warning(
      layout.rangeOf('blockAlign', chunk.body.offset),
      'The block size does not fit the channels and sample size.',
    )
  }
  const seconds = byteRate > 0 ? (data?.body.length ?? 0) / byteRate : 0
  const codec = audioCodecs[format.format] ?? `format 0x${hexDigits(format.format, 4)}`
  const layoutName = ['', 'mono', 'stereo'][channels] || plural(channels, 'channel')
  return {
    headline: `${sampleRate / 1000} kHz, ${layoutName}, ${durationText(seconds)}`,
    summary: { codec, channels, sampleRate, bitsPerSample, seconds: rounded(seconds) },
  }
}

function describeWebp(contents: Contents): Description | null {
  const { riff, seen, findings, root } = contents
  const [extended, lossy, lossless] = ['VP8X', 'VP8 ', 'VP8L'].map((id) => seen.get(id)?.first)
  const frames = seen.get('ANMF')?.count ?? 0
  if (!lossy && !lossless && frames === 0)
    findings.error({ offset: root.offset + 8, length: 4 }, 'No chunk holds an image.')
  const canvas = readBody(contents, extended, riff.layouts.VP8X)
  const keyFrame = readBody(contents, lossy, riff.layouts['VP8 '])
  const packed = readBody(contents, lossless, riff.layouts.VP8L)
  if (lossy && keyFrame && riff.reader.bytes(lossy.body.offset + 3, 3).toString('hex') !== '9d012a')
    findings.error({ offset: lossy.body.offset + 3, length: 3 }, 'The VP8 start code should be 9D 01 2A.')
  if (lossless && packed && packed.signature !== 0x2f)
    findings.error({ offset: lossless.body.offset, length: 1 }, 'The VP8L signature should be 2F.')
  const size =
    (canvas && { width: canvas.widthMinusOne + 1, height: canvas.heightMinusOne + 1 }) ??
    (keyFrame && { width: keyFrame.width & 0x3fff, height: keyFrame.height & 0x3fff }) ??
    (packed && losslessSize(packed.dimensions))
  if (!size) return null
  const compression = lossless ? 'lossless' : lossy ? 'lossy' : null
  return {
    headline: `${size.width} × ${size.height}, ${compression ?? plural(frames, 'frame')}`,
    summary: { ...size, compression, frames: frames || 1 },
  }
}

function describeAvi(contents: Contents): Description | null {
  need(contents, 'movi')
  const header = readBody(contents, need(contents, 'avih'), contents.riff.layouts.avih)
  if (!header) return null
  const { width, height, totalFrames: frames, streams } = header
  const seconds = (frames * header.microsecondsPerFrame) / 1e6
  return {
    headline: `${width} × ${height}, ${durationText(seconds)}`,
    summary: { width, height, frames, streams, seconds: rounded(seconds) },
  }
}

/** Each checks what its form requires, and sums the file up. */
export const formDescribers = new Map([
  ['WAVE', describeWave],
  ['WEBP', describeWebp],
  ['AVI ', describeAvi],
])
