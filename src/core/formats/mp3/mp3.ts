import { formatCount, formatSize, plural } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { zerosStart } from '../../structure/search'
import { id3Length, mpegFrameAt, type MpegFrame } from '../media/audio-headers'
import { crcOver } from '../media/checksums'
import { secondsOf, sumUp, textAt } from '../media/fields'
import { tagAt, takeTag } from '../media/id3'
import { crcHolds, frameFields, indexAt, lameCrc, type Index } from './frame'

const framesNeeded = 3
/** How far the first frame is looked for. */
const openingReach = 2 ** 20

const frameAt = (d: Decoder, offset: number): MpegFrame | null => mpegFrameAt(d.reader.bytes(offset, 4))

/** Other bytes pass for one header all the time, but not for several that lead to each other. */
function startsRun(d: Decoder, offset: number, leastAtEnd = 2): boolean {
  const first = frameAt(d, offset)
  for (let at = offset, count = 0; first && count < framesNeeded; count++) {
    const frame = frameAt(d, at)
    if (frame?.layer !== first.layer || frame.sampleRate !== first.sampleRate)
      return count >= leastAtEnd && (at === d.limit || tagAt(d, at) !== undefined)
    at += frame.length
  }
  return first !== null
}

/** Where the next run of frames starts, or -1. */
function nextRun(d: Decoder, from: number, end: number): number {
  for (let start = from, step = 1024; start < end; start += step, step = Math.min(2 * step, 65_536)) {
    d.control.progress(start, d.limit)
    const bytes = d.reader.bytes(start, Math.min(step, end - start))
    for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1))
      if (!(bytes[at + 1] < 0xe0) && startsRun(d, start + at)) return start + at
  }
  return -1
}

interface Stream {
  first: MpegFrame & ByteRange
  index?: Index
  /** Where the tags that close the file start. */
  soundLimit: number
  frames: number
  samples: number
  bytes: number
  end: number
}

/** Encoders and cutters often leave a last frame short, with the tags right behind it. */
function closingTags(d: Decoder): number {
  let end = d.limit
  if (end >= 128 && textAt(d, end - 128, 3) === 'TAG') end -= 128
  if (end >= 32 && textAt(d, end - 32, 8) === 'APETAGEX') {
    const start = end - d.reader.uint(end - 20, 4, true) - (d.reader.byte(end - 9)! & 0x80 ? 32 : 0)
    if (start > 0 && tagAt(d, start)) return start
  }
  return end
}

function gap(d: Decoder): void | 'none' {
  const next = d.measuring ? -1 : nextRun(d, d.offset + 1, d.limit)
  if (next < 0) return 'none'
  d.bytes('Unreadable data', next - d.offset)
  d.error(
    'unreadable',
    d.last,
    `No frame starts in these ${formatSize(d.last.length)}, so the sound skips here.`,
  )
}

function frame(d: Decoder, stream: Stream): void | 'none' | 'last' {
  const { first, index, soundLimit } = stream
  const { offset } = d
  const found = frameAt(d, offset)
  if (!found) return !d.measuring && takeTag(d) ? undefined : gap(d)
  if ((found.layer !== first.layer || found.sampleRate !== first.sampleRate) && !startsRun(d, offset, 1))
    return gap(d)
  const isOverTag =
    offset < soundLimit && offset + found.length > soundLimit && offset + found.length !== d.limit
  const length = Math.min(found.length, (isOverTag ? soundLimit : d.limit) - offset)
  if (!d.checking) {
    // LAME's sum of all the sound would not follow an edit.
    d.isLocked ||= index?.lame !== undefined && offset !== first.offset
    return d.part(
      'Frame',
      length,
      (d) => frameFields(d, found),
      () => ({ value: `${found.bitRate} kbit/s` }),
    )
  }
  const range = { offset, length }
  const isIndex = index && offset === first.offset
  if (length < found.length) {
    const isCounted = stream.frames < (index?.frames ?? 0)
    d.problem(
      isCounted || d.measuring || stream.frames === 0 ? 'error' : 'warning',
      'cut',
      range,
      `The last frame lacks ${formatSize(found.length - length)}, so the file is truncated.`,
    )
  } else if (found.hasCrc && found.layer === 3 && !isIndex && !crcHolds(d, found))
    d.warning('crc', range, () => `The CRC of frame ${formatCount(stream.frames)} is wrong.`)
  d.skip(length)
  stream.end = d.offset
  if (!isIndex) {
    stream.frames++
    stream.samples += found.samples * (first.sampleRate / found.sampleRate)
    stream.bytes += found.length
  }
  if (d.measuring && stream.frames === index?.frames) return 'last'
}

function checkIndex(d: Decoder, { first, index, frames, end }: Stream): void {
  if (!index || d.hasError) return
  const { frames: stated, bytes, lame } = index
  // Some encoders count the frame that holds the count.
  const isShort =
    stated !== undefined && frames < stated && (frames + 1 < stated || end - first.offset < (bytes ?? 0))
  if (stated && (isShort || frames > stated)) {
    const counts = `header counts ${plural(stated, 'frame')}, but there ${frames === 1 ? 'is' : 'are'} ${formatCount(frames)}.`
    if (isShort)
      d.error('count', between(end, d.limit), `The file is truncated or was cut down: its ${counts}`)
    else d.warning('count', first, `The first frame's ${counts}`)
  } else if (lame && !d.measuring) {
    const { tagCrc, musicLength, musicCrc } = lame
    const music = between(rangeEnd(first), first.offset + musicLength)
    if (crcOver(d, between(first.offset, tagCrc.offset), lameCrc) !== d.reader.uint(tagCrc.offset, 2, false))
      d.warning('tag crc', tagCrc, "The CRC of LAME's header is wrong.")
    else if (rangeEnd(music) === end && crcOver(d, music, lameCrc) !== musicCrc)
      d.warning(
        'music crc',
        music,
        "LAME's CRC of the sound is wrong, so it is damaged or was changed after encoding, as MP3Gain does.",
      )
  }
}

/** Passes over what stands before the first frame, and gives that. */
function firstFrame(d: Decoder): Stream['first'] | undefined {
  d.repeat((d) => (id3Length(d.peek(10)) > 0 && takeTag(d) ? undefined : 'none'))
  const direct = frameAt(d, d.offset)
  const isDirect =
    direct &&
    (direct.length >= d.left - 128 || indexAt(d, d.offset, direct) || frameAt(d, d.offset + direct.length))
  const offset = isDirect
    ? d.offset
    : d.measuring
      ? -1
      : nextRun(d, d.offset, Math.min(d.limit, d.offset + openingReach))
  const rest = between(d.offset, d.limit)
  const head = d.peek(3)
  if (!direct && head[0] === 0xff && head[1] >= 0xe2 && head[1] & 6 && head[2] < 0x0c) {
    d.bytes('Frames')
    return void d.info('free', rest, 'The frames have a free bit rate, so they were not checked.')
  }
  if (offset < 0) return void (d.hasError || d.error('frames', rest, 'There are no frames of MPEG audio.'))
  const isBlank = zerosStart(d, d.offset, offset) === d.offset
  d.bytes(isBlank ? 'Padding' : 'Unreadable data', offset - d.offset)
  if (!isBlank)
    d.warning('opening', d.last, `${formatSize(d.last.length)} of other data stands before the first frame.`)
  return { ...frameAt(d, offset)!, offset }
}

export function decodeMp3(d: Decoder): void {
  const first = firstFrame(d)
  if (!first) return
  const index = indexAt(d, first.offset, first)
  // Only a count of the frames tells a whole file from a part of one.
  if (d.measuring && !index?.frames) return
  const soundLimit = d.measuring ? d.limit : closingTags(d)
  const stream: Stream = { first, index, soundLimit, frames: 0, samples: 0, bytes: 0, end: d.offset }
  d.repeatToEnd(
    (d) => frame(d, stream),
    (d) => {
      const { layer, sampleRate, channels } = first
      const { frames, samples, bytes } = stream
      const seconds = secondsOf(Math.max(0, samples - (index?.trimmed ?? 0)), sampleRate)
      const bitRate = samples > 0 ? Math.round((bytes * sampleRate) / samples / 125) : undefined
      sumUp(d, { sampleRate, channels, seconds, layer, bitRate, frames, encoder: index?.encoder })
      checkIndex(d, stream)
      if (d.measuring && frameAt(d, d.offset)) return
      // An ID3v2 tag here would be the start of the next file.
      if (d.measuring) d.repeat((d) => (id3Length(d.peek(10)) === 0 && takeTag(d) ? undefined : 'none'))
      else if (d.offset < soundLimit && soundLimit < d.limit) {
        d.bytes('Unreadable data', soundLimit - d.offset)
        d.warning(
          'closing',
          d.last,
          `${formatSize(d.last.length)} of other data stands between the last frame and the tags.`,
        )
        d.repeat((d) => (takeTag(d) ? undefined : 'none'))
      }
      if (d.hasError) d.bytes('Trailing data')
      else d.finish('its last frame')
    },
  )
}
