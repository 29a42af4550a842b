import { formatSize, hexBytes } from '@shared/display'
import { rangeEnd } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import type { Field } from '../../structure/field-list'
import { inside } from '../../structure/inside'
import { flags, integerFacts, type IntegerRule } from '../../structure/integers'
import { find, numberIn, textIn, variableAt, type Element } from './layout'
import { definitions, valueNames } from './schema'

// The contents of elements that hold no others.

const blockFlags = flags({ 0x80: 'key frame', 8: 'invisible', 1: 'discardable' })
const lacings = [undefined, 'Xiph lacing', 'fixed lacing', 'EBML lacing']
const millisecondsTo2001 = 978_307_200_000

/** A block's track, and the sizes of its frames, which start at `start`. Undefined if they do not fit. */
export function blockLayout(
  d: Decoder,
  block: Element,
): { track: number; start: number; sizes: number[] } | undefined {
  const end = rangeEnd(block)
  const track = variableAt(d, block.start, end)
  let at = block.start + (track?.length ?? Infinity) + 3
  if (!track || at > end) return undefined
  const lacing = (d.reader.byte(at - 1)! >> 1) & 3
  const count = lacing ? (d.reader.byte(at++) ?? 0) + 1 : 1
  const sizes: number[] = []
  while (sizes.length < count - 1 && at <= end) {
    if (lacing === 2) sizes.push((end - at) / count)
    else if (lacing === 1) {
      let size = 0
      for (let byte = 255; byte === 255 && at <= end; size += byte) byte = d.reader.byte(at++) ?? 0
      sizes.push(size)
    } else {
      const coded = variableAt(d, at, end)
      if (!coded) return undefined
      at += coded.length
      sizes.push(sizes.length ? sizes.at(-1)! + coded.value - (2 ** (7 * coded.length - 1) - 1) : coded.value)
    }
  }
  sizes.push(sizes.reduce((rest, size) => rest - size, end - at))
  return sizes.every((size) => size >= 0 && Number.isInteger(size))
    ? { track: track.value, start: at, sizes }
    : undefined
}

function block(d: Decoder, found: Element): void {
  const track = variableAt(d, d.offset, d.limit)
  if (!track) return
  d.field('track', track.length, () => ({ value: String(track.value), raw: track.value }))
  d.int('timestamp', 2, { unit: 'from its cluster' })
  d.u8('flags', {
    hex: true,
    meaning: (bits) => [blockFlags(bits), lacings[(bits >> 1) & 3]].filter(Boolean).join(', ') || undefined,
  })
  const layout = blockLayout(d, found)
  if (!layout) return
  d.bytes('lacing', layout.start - d.offset)
  for (const size of layout.sizes) d.bytes('frame', size)
}

function ruleFor(name = ''): IntegerRule {
  if (name === 'SeekID') return { hex: true, meaning: (id) => definitions.get(id)?.name }
  if (name === 'DateUTC')
    return { meaning: (time) => new Date(millisecondsTo2001 + time / 1e6).toISOString() }
  const isTime = /^(TimestampScale|DefaultDuration|CodecDelay|SeekPreRoll|ChapterTime|DiscardPadding)/.test(
    name,
  )
  return { names: valueNames[name], unit: isTime ? 'ns' : undefined }
}

export function contents(d: Decoder, found: Element, parent: Element | undefined): unknown {
  const { name, kind } = found
  const size = d.left
  if (name === 'SimpleBlock' || name === 'Block') return block(d, found)
  if (found.lacks || size === 0) return
  if (kind === 'unsigned' && size <= 8) return d.uint('value', size, ruleFor(name))
  if (kind === 'signed' && size <= 8) return d.int('value', size, ruleFor(name))
  if (kind === 'float' && (size === 4 || size === 8)) return d.float('value', size)
  if (kind === 'text') return d.text('value', size, { padded: true })
  if (name === 'FileData')
    return inside(d, 'file', size, textIn(d, find(d, parent, 'FileName')) ?? 'attachment')
  if (name !== 'CRC-32' || size !== 4) return d.bytes('data')
  d.order = 'little'
  return d.u32('value', { hex: true })
}

/** The child whose value stands for each of these. */
const headings: Record<string, string | undefined> = {
  TrackEntry: 'CodecID',
  SimpleTag: 'TagName',
  AttachedFile: 'FileName',
  Cluster: 'Timestamp',
  CuePoint: 'CueTime',
  Seek: 'SeekID',
  EBML: 'DocType',
}

export function factsOf(d: Decoder, found: Element): Partial<Field> {
  const { name = '', kind, start } = found
  const size = rangeEnd(found) - start
  const heading = headings[name] && find(d, found, headings[name])
  if (heading) return { ...factsOf(d, heading), raw: undefined }
  if (kind === 'text') return { value: textIn(d, found), raw: textIn(d, found) }
  if (kind === 'float')
    return { value: String(numberIn(d, found) ?? formatSize(size)), raw: numberIn(d, found) }
  if ((kind === 'unsigned' || kind === 'signed') && size <= 8 && !found.lacks) {
    const exact = d.probe(start, (d) => d.exact('value', size, {}, kind === 'signed' && size > 0)) ?? 0n
    return integerFacts(size > 6 ? exact : Number(exact), 8 * size, ruleFor(name))
  }
  if (name.endsWith('UUID') && size === 16) return { value: hexBytes(d.reader.bytes(start, size)) }
  const track = /^(Simple)?Block$/.test(name) ? variableAt(d, start, rangeEnd(found)) : undefined
  return { value: formatSize(size), meaning: track && `Track ${track.value}` }
}
