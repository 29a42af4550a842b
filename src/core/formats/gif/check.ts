import { formatCount, hexDigits, plural } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Report } from '@shared/structure'
import type { Content } from '../../bytes/content'
import { SourceReader } from '../../bytes/source-reader'
import type { Control } from '../../jobs/job'
import { between } from '../../structure/fields'
import { Findings, patchFix } from '../../structure/problems'
import { records } from '../../structure/record-list'
import * as gif from './blocks'
import { countPixels } from './lzw'

type Screen = { width: number; height: number; flags: number }

function checkImage(
  reader: SourceReader,
  block: gif.Block,
  screen: Screen,
  name: string,
  findings: Findings,
): void {
  const { left, top, width, height, flags } = gif.imageDescriptor.read(reader, block.offset)!
  const descriptor = { offset: block.offset, length: gif.imageDescriptor.size }
  if (left + width > screen.width || top + height > screen.height)
    findings.warning(descriptor, `${name} reaches outside the ${screen.width} × ${screen.height} canvas.`)
  if (gif.colorCount(flags) + gif.colorCount(screen.flags) === 0)
    findings.warning(descriptor, `${name} has no colour table, and there is no global one.`)
  const codeSizeRange = { offset: block.dataOffset - 1, length: 1 }
  const [codeSize] = reader.bytes(codeSizeRange.offset, 1)
  if (codeSize < 1 || codeSize > 11)
    return findings.error(
      codeSizeRange,
      `${name} has an LZW code size of ${codeSize}, which should be from 2 to 8.`,
    )
  const { pixels, sound } = countPixels(gif.subBlocks(reader, block), codeSize, width * height)
  if (pixels >= width * height) return
  const fault = sound ? 'ends' : 'is damaged'
  findings.error(
    between(block.dataOffset, rangeEnd(block)),
    `${name} has data that ${fault} after ${formatCount(pixels)} of its ${plural(width * height, 'pixel')}.`,
  )
}

/** Checks the blocks, and gives what they add up to. `end` is null if the trailer is never reached. */
function survey(
  reader: SourceReader,
  screen: Screen,
  findings: Findings,
  control: Control,
): { frames: number; durationMs: number; loopCount: number | null; end: number | null } {
  const totals = { frames: 0, durationMs: 0, loopCount: null as number | null, end: null }
  let at = gif.firstBlockOffset(reader)
  if (at > reader.size) {
    findings.error(
      between(gif.screen.size, reader.size),
      'The file is truncated within the global colour table.',
    )
    return totals
  }
  for (const block of records(between(at, reader.size), gif.blockReader(reader), control)) {
    at = rangeEnd(block)
    if (block.kind === 'image') totals.frames++
    if (block.truncated) {
      const where = block.kind === 'image' ? `frame ${totals.frames}` : 'an extension block'
      findings.error(block, `The file is truncated within ${where}.`)
      return totals
    }
    if (block.kind === 'image') {
      control.progress(at, reader.size)
      checkImage(reader, block, screen, `Frame ${totals.frames}`, findings)
    } else if (block.label === gif.labels.graphicControl) {
      const timing = gif.graphicControl.read(reader, block.dataOffset)
      if (timing?.blockSize === 4) totals.durationMs += 10 * timing.delay
      else findings.error(block, 'A graphic control extension should hold 4 bytes.')
    } else totals.loopCount ??= gif.loopCountOf(reader, block)
  }
  const [byte] = reader.bytes(at, 1)
  if (byte === gif.trailerByte) return { ...totals, end: at + 1 }
  if (at === reader.size) {
    const fix = patchFix('Add the trailer', [{ offset: at, length: 0, bytes: Buffer.of(gif.trailerByte) }])
    findings.error(
      { offset: at, length: 0 },
      'The file ends without its trailer, so it may be truncated.',
      fix,
    )
  } else {
    findings.error(
      { offset: at, length: 1 },
      `A block should start here, but 0x${hexDigits(byte, 2)} starts none.`,
    )
  }
  return totals
}

const hasGifSignature = (reader: SourceReader): boolean =>
  /^GIF8[79]a/.test(reader.bytes(0, 6).toString('latin1'))

export function checkGif(source: Content, control: Control): Report {
  const reader = new SourceReader(source)
  const findings = new Findings(source.size)
  if (!hasGifSignature(reader))
    findings.error({ offset: 0, length: 6 }, 'A GIF starts with "GIF87a" or "GIF89a", and this does not.')
  const screen = gif.screen.read(reader, 0)
  if (!screen) {
    findings.error(between(0, source.size), 'The file is truncated within its header.')
    return { headline: '', summary: {}, problems: findings.toArray() }
  }
  const { end, frames, durationMs, loopCount } = survey(reader, screen, findings, control)
  if (end !== null) {
    if (frames === 0) findings.warning({ offset: end - 1, length: 1 }, 'The file holds no image.')
    findings.trailing(end, 'the GIF trailer')
  }
  const { width, height } = screen
  return {
    headline: `${width} × ${height}${frames > 1 ? `, ${plural(frames, 'frame')}` : ''}`,
    summary: { width, height, frames, colors: gif.colorCount(screen.flags), durationMs, loopCount },
    problems: findings.toArray(),
  }
}

export function gifExtent(source: Content, control: Control): number | null {
  const reader = new SourceReader(source)
  const findings = new Findings(source.size)
  const screen = gif.screen.read(reader, 0)
  if (!screen || !hasGifSignature(reader)) return null
  const { end, frames } = survey(reader, screen, findings, control)
  return frames > 0 && !findings.hasError ? end : null
}
