import { formatCount, formatSize, plural, printable } from '@shared/display'
import { between, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { encodeInteger } from '../../structure/integers'
import { bodies, chunkMeanings } from './chunks'
import { forms, formType, type Seen } from './forms'

/** The range takes in the pad byte that follows data of odd length. */
interface Chunk extends ByteRange {
  id: string
  /** The type of a list, such as "movi". */
  form?: string
  declaredSize: number
  /** What is there of the data, a list's type included, and where that ends. */
  size: number
  end: number
  /** `unfinished` is a size left at 0 or all ones by a writer that never came back to fill it in. */
  fault?: 'overruns' | 'unfinished'
  parent?: Chunk
  depth: number
}

interface Riff {
  form: string
  /** RF64 keeps the sizes that outgrow 32 bits in its first chunk. */
  wideSizes?: ReturnType<typeof bodies.ds64>
  firstEnd: number
  lastEnd: number
  seen: Seen
}

const allOnes = 0xffffffff
/** Lists nested deeper than this are shown as plain data. */
const depthLimit = 12

const textAt = (d: Decoder, offset: number, length = 4): string =>
  d.reader.bytes(offset, length).toString('latin1')
const sizeAt = (d: Decoder, offset: number): number => d.reader.uint(offset + 4, 4, d.order === 'little')
const isFourCc = (text: string): boolean => /^[ -~\xa9]{4}$/.test(text)
const startsChunk = (d: Decoder, offset: number): boolean =>
  offset + 8 <= d.limit && isFourCc(textAt(d, offset)) && offset + 8 + sizeAt(d, offset) <= d.limit

/** Works out how far the next chunk really goes, which its size may not say. */
function nextChunk(d: Decoder, { wideSizes }: Riff, parent?: Chunk): Chunk | undefined {
  const { offset, limit } = d
  const [id, start] = [textAt(d, offset), offset + 8]
  // After the file's own chunk come only those that extend a large AVI.
  const belongs = parent ? isFourCc(id) : offset === 0 || (id === 'RIFF' && textAt(d, start) === 'AVIX')
  if (start > limit || !belongs) return undefined
  const stored = sizeAt(d, offset)
  const wide = !parent ? wideSizes?.riffSize : id === 'data' ? wideSizes?.dataSize : undefined
  const declaredSize = stored === allOnes ? (wide ?? stored) : stored
  const isList = !parent || id === 'LIST'
  const isBlank =
    declaredSize === allOnes || (stored === 0 && start < limit && (isList || !startsChunk(d, start)))
  const endsInEmptyData =
    !parent && !d.measuring && start + stored < limit && textAt(d, offset + stored, 8) === 'data\0\0\0\0'
  const isUnfinished = (isBlank && (isList || id === 'data')) || endsInEmptyData
  const fault = isUnfinished ? 'unfinished' : start + declaredSize > limit ? 'overruns' : undefined
  const end = fault ? limit : start + declaredSize
  const size = end - start
  // Some writers leave the pad byte out, at the end of the file and even between chunks.
  const isPadded =
    size % 2 === 1 &&
    end < limit &&
    (d.reader.byte(end) === 0 || (parent !== undefined && !startsChunk(d, end)))
  const form = isList && size >= 4 ? textAt(d, start) : undefined
  const depth = parent ? parent.depth + 1 : 0
  return {
    offset,
    length: 8 + size + Number(isPadded),
    id,
    form,
    declaredSize,
    size,
    end,
    fault,
    parent,
    depth,
  }
}

function reportSize(d: Decoder, { id, offset, declaredSize, size, end, fault }: Chunk, riff: Riff): void {
  const name = `"${printable(id)}"`
  const needed = offset + declaredSize
  if (fault === 'overruns' && end === riff.firstEnd && 8 + needed <= d.source.size && needed < allOnes) {
    const patch = { offset: 4, length: 4, bytes: encodeInteger(needed, 4, d.order) }
    const message = `The size in the RIFF header is too small to hold all of ${name}.`
    return d.error(
      'small header',
      patch,
      message,
      patchFix('Correct the size', [patch], { kind: 'proved', note: 'The chunk is all there.' }),
    )
  }
  const endsFile = end === d.source.size
  // Only data that can stop anywhere is mended by a smaller size. A cut image would just lose its warning.
  const canStop = fault === 'unfinished' || ['WAVE', 'AVI '].includes(riff.form)
  const isMendable = endsFile && canStop && !riff.wideSizes && size < allOnes
  const fix = isMendable
    ? patchFix('Set the size to what is there', [d.patch('size', size)], {
        kind: 'salvage',
        note: 'Whatever followed is lost.',
      })
    : undefined
  const sizes = (): string =>
    `${name} declares ${plural(declaredSize, 'byte')}, but has room for ${formatCount(size)}`
  if (fault === 'unfinished')
    d.error(
      fault,
      d.last,
      `The size of ${name} was never filled in, as happens when a recording is interrupted or streamed.`,
      fix,
    )
  else if (endsFile) d.error('cut', d.last, () => `The file is truncated: ${sizes()}.`, fix)
  else d.error('overrun', d.last, () => `A chunk overruns the list that holds it: ${sizes()}.`)
}

function list(d: Decoder, parent: Chunk, riff: Riff): void {
  const form = printable(parent.form ?? '')
  d.text('type', 4)
  d.repeatToEnd(
    (d) => chunk(d, riff, parent),
    (d) => {
      const rest = between(d.offset, d.limit)
      const message = (): string =>
        `The last ${plural(rest.length, 'byte')} of "${form}" should be chunks, but cannot be read as any.`
      if (d.left >= 8) d.error('unreadable', rest, message)
      else if (d.left > 0 && !parent.fault) d.warning('leftover', rest, message)
    },
  )
}

function data(d: Decoder, found: Chunk): unknown {
  d.onCut = 'quiet'
  if (found.parent?.form === 'INFO' && d.showing) return d.text('text')
  return bodies[found.id as keyof typeof bodies]?.(d, found)
}

/** The check reads only the first of each chunk that the file's form asks for. */
function checkData(d: Decoder, found: Chunk, { form, seen }: Riff): void {
  const { id, size, fault } = found
  const least = forms[form]?.chunks[found.form ?? id]
  if (least === undefined) return
  const tally = (seen[found.form ?? id] ??= { count: 0, length: size })
  if (++tally.count > 1 || found.form) return
  // What cut Exif data lacks is no further problem.
  if (fault && id === 'EXIF') return
  if (size < least)
    d.error('short', found, `The "${id}" chunk should hold at least ${plural(least, 'byte')}.`)
  else tally.values = d.within(size, (d) => data(d, found))
}

function chunk(d: Decoder, riff: Riff, parent?: Chunk): void | 'none' {
  const found = nextChunk(d, riff, parent)
  if (!found) return 'none'
  const { id, form, offset, length, size } = found
  const isList = form !== undefined && found.depth < depthLimit
  if (!parent) riff.lastEnd = found.end
  // Most chunks, such as a film's frames, hold nothing to check.
  if (!d.showing && !isList && !found.fault && forms[riff.form]?.chunks[form ?? id] === undefined)
    return d.skip(length)
  const fields = (d: Decoder): void => {
    d.tag('id', 4)
    d.u32('size')
    if (d.checking && found.fault) reportSize(d, found, riff)
    if (d.checking) checkData(d, found, riff)
    if (isList) d.gapName = 'Unreadable data'
    if (isList) d.within(size, (d) => list(d, found, riff))
    else if (d.showing) d.within(size, (d) => data(d, found))
    if (d.showing) d.bytes('padding')
  }
  d.part(printable(id.trim() || id), length, fields, () => {
    if (isList) return { value: printable(form.trim()) }
    const value =
      parent?.form === 'INFO' ? d.shownText({ offset: offset + 8, length: size }) : formatSize(size)
    return { value, meaning: chunkMeanings[id] }
  })
}

function sumUp(d: Decoder, { form, seen }: Riff): void {
  for (const id of forms[form]?.required ?? [])
    if (!seen[id]) d.error('missing', formType, `The "${id}" chunk is missing.`)
  const found = forms[form]?.sumUp(seen, d)
  d.report.headline = found?.headline ?? ''
  d.report.summary = { form: form.trim(), ...found?.summary }
}

export function decodeRiff(d: Decoder): void {
  const [id, form] = [textAt(d, 0), textAt(d, 8)]
  if (d.measuring && !forms[form]) return
  d.order = id === 'RIFX' ? 'big' : 'little'
  const wideSizes = id.endsWith('64') && textAt(d, 12) === 'ds64' ? d.probe(20, bodies.ds64) : undefined
  const riff: Riff = { form, wideSizes, firstEnd: 0, lastEnd: 0, seen: {} }
  const root = nextChunk(d, riff)
  if (!['RIFF', 'RIFX', 'RF64', 'BW64'].includes(id))
    d.error('signature', between(0, 4), 'A RIFF file starts with "RIFF", and this does not.')
  if (d.checking && !root?.form)
    return d.error(
      'header',
      between(0, 12),
      'The header is cut short, or declares a size too small to hold it.',
    )
  if (d.measuring && root?.fault) return
  riff.firstEnd = root?.end ?? 0
  d.repeatToEnd(
    (d) => chunk(d, riff),
    (d) => {
      sumUp(d, riff)
      d.finish('the end that its RIFF header declares')
      // A zero after a file of odd length need not be its pad byte.
      d.markEnd(riff.lastEnd)
    },
  )
}
