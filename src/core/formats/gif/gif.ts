import { formatCount, hexDigits, plural, printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import type { IntegerRule } from '../../structure/integers'
import { countPixels } from './lzw'

interface Screen {
  width: number
  height: number
  flags: number
}

interface Totals {
  frames: number
  durationMs: number
  loopCount: number | null
}

const [extensionByte, imageByte, trailerByte] = [0x21, 0x2c, 0x3b]
const hex = { hex: true }

/** The number of colours in the table that a flags byte announces. */
const colorCount = (flags: number): number => (flags & 0x80 ? 2 << (flags & 7) : 0)

const tableMeaning = (kind: string, flags: number): string =>
  colorCount(flags) ? `${kind} table of ${colorCount(flags)} colours` : `No ${kind.toLowerCase()} table`

const disposals = ['Disposal unspecified', 'Keep', 'Restore background', 'Restore previous']
const flagRule = (meaning: (flags: number) => string): IntegerRule => ({ hex: true, meaning })
const screenFlags = flagRule((flags) => tableMeaning('Global', flags))
const imageFlags = flagRule((flags) => tableMeaning('Local', flags) + (flags & 0x40 ? ', interlaced' : ''))
const controlFlags = flagRule(
  (flags) => (disposals[(flags >> 2) & 7] ?? 'Reserved disposal') + (flags & 1 ? ', transparent' : ''),
)

function header(d: Decoder): Screen {
  d.called = 'its header'
  if (!/^GIF8[79]a/.test(d.peek(6).toString('latin1')))
    d.error('signature', between(0, 6), 'A GIF starts with "GIF87a" or "GIF89a", and this does not.')
  d.tag('signature', 6)
  const screen = { width: d.u16('width'), height: d.u16('height'), flags: d.u8('flags', screenFlags) }
  d.u8('backgroundIndex')
  d.u8('aspectRatio', { meaning: (ratio) => (ratio ? `${(ratio + 15) / 64} : 1` : undefined) })
  d.describe(() => ({ value: `${screen.width} × ${screen.height}` }))
  return screen
}

function colorTable(d: Decoder, name: string, flags: number): void {
  const count = Math.min(colorCount(flags), Math.floor(d.left / 3))
  const facts = (): object => ({ value: plural(count, 'colour') })
  // Any three bytes are a colour, so the check has no need to visit them.
  if (d.showing) d.table(name, count, 3, (d, index) => d.rgb(String(index)), facts)
  else d.skip(3 * count)
  if (count < colorCount(flags)) d.cut(name)
}

/** Data comes as a chain of sub-blocks, each after its length. This is where the empty one that ends it stands. */
function terminatorOffset({ reader, offset }: Decoder): number {
  for (let size; (size = reader.byte(offset)); offset += size + 1);
  return offset
}

function* subBlocks({ reader }: Decoder, offset: number): Generator<Buffer> {
  for (let size; (size = reader.byte(offset)); offset += size + 1) yield reader.bytes(offset + 1, size)
}

function image(d: Decoder, screen: Screen, number: number): void {
  d.name = 'Image'
  d.called = `frame ${number}`
  d.u8('separator', hex)
  const [left, top, width, height] = ['left', 'top', 'width', 'height'].map((name) => d.u16(name))
  const flags = d.u8('flags', imageFlags)
  const descriptor = d.range
  d.describe(() => ({ value: `${width} × ${height} at ${left}, ${top}` }))
  colorTable(d, 'localColors', flags)
  const codeSize = d.u8('lzwCodeSize')
  d.bytes('imageData', terminatorOffset(d) + 1 - d.offset)
  if (!d.checking) return

  const frame = `Frame ${number}`
  if (left + width > screen.width || top + height > screen.height)
    d.warning(
      'outside',
      descriptor,
      `${frame} reaches outside the ${screen.width} × ${screen.height} canvas.`,
    )
  if (colorCount(flags) + colorCount(screen.flags) === 0)
    d.warning('colours', descriptor, `${frame} has no colour table, and there is no global one.`)
  if (codeSize < 1 || codeSize > 11) {
    const message = `${frame} has an LZW code size of ${codeSize}, which should be from 2 to 8.`
    return d.error('code size', d.placeOf('lzwCodeSize'), message)
  }
  const { pixels, end } = countPixels(subBlocks(d, d.last.offset), codeSize, width * height)
  // Decoders stop at the last pixel and say nothing, but a changed code mostly shows as a wrong count.
  if (pixels > width * height && (end === 'code' || end === 'excess') && !d.measuring)
    d.error(
      'excess',
      d.last,
      `${frame} has data for more than its ${plural(width * height, 'pixel')}, so it is probably damaged.`,
    )
  if (pixels >= width * height) return
  const fault = `${end === 'damage' ? 'is damaged' : 'ends'} after ${formatCount(pixels)}`
  d.error('pixels', d.last, `${frame} has data that ${fault} of its ${plural(width * height, 'pixel')}.`)
}

function graphicControl(d: Decoder): number {
  d.u8('blockSize')
  d.u8('flags', controlFlags)
  const delay = d.u16('delay', { meaning: (delay) => `${delay * 10} ms` })
  d.u8('transparentIndex')
  return delay * 10
}

/** Gives the play count, if this is the extension that has one. */
function application(d: Decoder): number | undefined {
  const isLooping = d.peek(14).toString('latin1') === '\x0bNETSCAPE2.0\x03\x01'
  d.u8('blockSize')
  d.tag('identifier', 11)
  if (!isLooping) return undefined
  d.u8('subBlockSize')
  d.u8('subBlockId')
  return d.u16('loopCount', { names: { 0: 'Forever' } })
}

const labels: Record<number, string> = {
  0x01: 'Plain text',
  0xf9: 'Graphic control',
  0xfe: 'Comment',
  0xff: 'Application',
}

function extension(d: Decoder, totals: Totals): void {
  d.name = 'Extension'
  d.called = 'an extension block'
  d.u8('introducer', hex)
  const name = (d.name = labels[d.u8('label', hex)] ?? 'Extension')
  const { offset } = d
  const end = terminatorOffset(d)
  if (name === 'Application' || name === 'Comment')
    d.describe(() => ({ value: printable(subBlocks(d, offset).next().value?.toString('latin1') ?? '') }))
  const value = d.within(end - offset, (d) => {
    d.onCut = 'quiet'
    return name === 'Graphic control'
      ? graphicControl(d)
      : name === 'Application'
        ? application(d)
        : undefined
  })
  if (name === 'Graphic control') d.describe(() => ({ value: `${value ?? 0} ms` }))
  d.field('terminator', 1)
  if (name === 'Application') totals.loopCount ??= value ?? null
  else if (name !== 'Graphic control') return
  else if (d.reader.byte(offset) === 4) totals.durationMs += value ?? 0
  else d.error('control', d.range, 'A graphic control extension should hold 4 bytes.')
}

function ending(d: Decoder, { frames }: Totals): void {
  const [byte] = d.peek(1)
  const here = { offset: d.offset, length: d.peek(1).length }
  const note = `Any frame after frame ${frames} is lost.`
  const patch = { ...here, bytes: Buffer.of(trailerByte) }
  const canEnd = frames > 0 && d.left <= 1 && !d.hasError
  const fix = canEnd ? patchFix('Add the trailer', [patch], { kind: 'salvage', note }) : undefined
  if (byte === undefined)
    d.stop('trailer', here, 'The file ends without its trailer, so it may be truncated.', fix)
  if (byte !== trailerByte)
    d.stop('block', here, `A block should start here, but 0x${hexDigits(byte, 2)} starts none.`, fix)
  d.field('Trailer', 1)
  const endsAgain = d.left > 2 && d.reader.uint(d.limit - 2, 2, false) === trailerByte
  if (endsAgain && !d.measuring && !d.peek(1024).includes('GIF8'))
    d.error(
      'early',
      here,
      'This ends the GIF, but more of its blocks seem to follow, so it is probably damaged.',
    )
  if (frames === 0) d.warning('empty', here, 'The file holds no image.')
  if (frames > 0 || !d.measuring) d.finish('the GIF trailer')
}

export function decodeGif(d: Decoder): void {
  d.order = 'little'
  d.gapName = 'Unreadable data'
  const screen = d.group('Header', header)
  const totals: Totals = { frames: 0, durationMs: 0, loopCount: null }
  d.within(d.left, (d) => {
    d.called = 'the global colour table'
    colorTable(d, 'Global colours', screen.flags)
    d.repeatToEnd(
      (d) => {
        const [byte] = d.peek(1)
        return byte === imageByte
          ? image(d, screen, ++totals.frames)
          : byte === extensionByte
            ? extension(d, totals)
            : 'none'
      },
      (d) => ending(d, totals),
    )
  })
  const { width, height, flags } = screen
  const { frames, durationMs, loopCount } = totals
  d.report.headline = `${width} × ${height}${frames > 1 ? `, ${plural(frames, 'frame')}` : ''}`
  d.report.summary = { width, height, frames, colors: colorCount(flags), durationMs, loopCount }
}
