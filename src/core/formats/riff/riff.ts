import { formatSize, plural, printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { patchFix } from '../../structure/findings'
import { bodies, chunkMeanings } from './chunks'
import { forms, formType, valuesOf, type Seen } from './forms'
import { depthLimit, isFourCc, nextChunk, textAt, type Chunk, type WideSizes } from './layout'
import { SizeCheck } from './sizes'

interface Riff {
  form: string
  wideSizes?: WideSizes
  lastEnd: number
  lastId?: string
  seen: Seen
  /** Only the check has one. */
  sizes?: SizeCheck
  /** Whether some bytes are no chunk, or a chunk that the form needs is not whole. */
  isBroken: boolean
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
      // After samples, bytes that do not start a chunk are more samples, which their size leaves out.
      const isSamples = !parent.fault && riff.lastId === 'data' && d.peek(8).some(Boolean)
      const isUnreadable = d.left >= 8 || (isSamples && !isFourCc(d.peek(4).toString('latin1').padEnd(4)))
      riff.isBroken ||= isUnreadable
      if (isUnreadable) d.error('unreadable', rest, message)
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
function checkData(d: Decoder, found: Chunk, riff: Riff): void {
  const { form, seen } = riff
  const { id, size, fault } = found
  const least = forms[form]?.chunks[found.form ?? id]
  if (least === undefined) return
  const tally = (seen[found.form ?? id] ??= { count: 0, length: size })
  if (++tally.count > 1 || found.form) return
  // What cut Exif data lacks is no further problem.
  if (fault && id === 'EXIF') return
  riff.isBroken ||= size < least
  if (size < least)
    d.error('short', found, `The "${id}" chunk should hold at least ${plural(least, 'byte')}.`)
  else tally.values = d.within(size, (d) => data(d, found))
}

function chunk(d: Decoder, riff: Riff, parent?: Chunk): void | 'none' {
  const found = nextChunk(d, riff.wideSizes, parent)
  if (!found) return 'none'
  // The check reads on past a header that is too small, so that only the header is blamed.
  if (found.offset === 0 && riff.sizes?.isOutgrown)
    Object.assign(found, { length: d.left, size: d.left - 8, end: d.limit })
  riff.sizes?.see(found)
  riff.lastId = found.id
  const { id, form, offset, length, size } = found
  const isList = form !== undefined && found.depth < depthLimit
  if (!parent) riff.lastEnd = found.end
  // Most chunks, such as a film's frames, hold nothing to check.
  if (!d.showing && !isList && !found.fault && forms[riff.form]?.chunks[form ?? id] === undefined)
    return d.skip(length)
  const fields = (d: Decoder): void => {
    d.tag('id', 4)
    d.u32('size')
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

function sumUp(d: Decoder, { form, seen, sizes, isBroken }: Riff): void {
  const missing = forms[form]?.required.filter((id) => !seen[id]) ?? []
  for (const id of missing) d.error('missing', formType, `The "${id}" chunk is missing.`)
  sizes?.finish(!isBroken && missing.length === 0, valuesOf(seen, 'fmt ')?.blockAlign)
  const found = forms[form]?.sumUp(seen, d)
  d.report.headline = found?.headline ?? ''
  d.report.summary = { form: form.trim(), ...found?.summary }
}

/** How each form's first chunk starts. */
const openings = { WAVE: /^fmt /, WEBP: /^VP8[ LX]/, 'AVI ': /^LIST[^]{4}hdrl/ }

/** A form that is one letter from a known one, and opens as that does, is that form. */
function checkForm(d: Decoder, form: string): void {
  for (const [known, opening] of Object.entries(openings)) {
    const changed = [...known].filter((letter, index) => letter !== form[index]).length
    if (changed !== 1 || !opening.test(textAt(d, 12, 12))) continue
    const patch = { ...formType, bytes: Buffer.from(known) }
    const fix = patchFix('Correct the form', [patch], {
      kind: 'proved',
      note: 'The first chunk belongs to it.',
    })
    d.error(
      'form',
      formType,
      `The form is "${printable(form)}", but the chunks are those of "${known}".`,
      fix,
    )
  }
}

export function decodeRiff(d: Decoder): void {
  const [id, form] = [textAt(d, 0), textAt(d, 8)]
  if (d.measuring && !forms[form]) return
  d.order = id === 'RIFX' ? 'big' : 'little'
  const wideSizes = id.endsWith('64') && textAt(d, 12) === 'ds64' ? d.probe(20, bodies.ds64) : undefined
  const riff: Riff = { form, wideSizes, lastEnd: 0, seen: {}, isBroken: false }
  const root = nextChunk(d, wideSizes)
  if (!['RIFF', 'RIFX', 'RF64', 'BW64'].includes(id))
    d.error('signature', between(0, 4), 'A RIFF file starts with "RIFF", and this does not.')
  if (d.checking && !root?.form)
    return d.error(
      'header',
      between(0, 12),
      'The header is cut short, or declares a size too small to hold it.',
    )
  if (d.measuring && root?.fault) return
  if (d.checking && !forms[form]) checkForm(d, form)
  if (d.checking && root) riff.sizes = new SizeCheck(d, root, wideSizes ? undefined : form)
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
