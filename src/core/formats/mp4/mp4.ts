import { formatOffset, formatSize, printable } from '@shared/display'
import { between, rangeEnd } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { once } from '../../structure/field-list'
import { findNext } from '../../structure/search'
import { sumUp, textAt } from '../media/fields'
import { box } from './boxes'
import { pictureFacts } from './items'
import { boxAt, boxesIn, find, type Box } from './layout'
import { SampleCheck } from './samples'

const topTypes =
  /^(ftyp|styp|moov|mdat|moof|mfra|meta|free|skip|wide|uuid|sidx|ssix|prft|emsg|pdin|pnot|PICT|udta|mpvd|sefd)$/
/** How far a lost fragment or movie is looked for. */
const searchReach = 16 * 2 ** 20

interface Seen {
  check: SampleCheck
  moov?: Box
  meta?: Box
  firstFragment?: Box
  fragments: number
  last?: Box
}

/** Other bytes could pass for a box of an unknown type, so that must fit, and is never carved. */
function topBoxAt(d: Decoder, offset: number): Box | undefined {
  const found = boxAt(d, offset, d.limit)
  if (!found) return undefined
  if (topTypes.test(found.type)) return d.measuring && found.type === 'ftyp' && offset > 0 ? undefined : found
  return !d.measuring && offset > 0 && !found.lacks && !found.isOpen && /^[ -~©]{4}$/.test(found.type)
    ? found
    : undefined
}

/** The offset of a box that is known by the type of its first child, or -1. */
function search(d: Decoder, type: string, child: string, from: number): number {
  const end = Math.min(d.limit, from + searchReach)
  for (let at = from + 12; (at = findNext(d.reader, child, at, d.control, end)) >= 0; at++)
    if (textAt(d, at - 8) === type && boxAt(d, at - 12, d.limit)) return at - 12
  return -1
}

/** Where the fragments go on after bytes that are no box, or -1. */
const nextFragment = (d: Decoder, offset: number): number =>
  d.measuring || offset === 0 ? -1 : search(d, 'moof', 'mfhd', offset + 1)

function note(seen: Seen, found: Box): void {
  seen.last = found
  if (found.type === 'mdat') seen.check.addMedia(found)
  else if (found.type === 'moov') seen.moov ??= found
  else if (found.type === 'meta') seen.meta ??= found
  else if (found.type === 'moof') {
    seen.firstFragment ??= found
    seen.fragments++
  }
}

/** Says why there is no movie. */
function reportNoMovie(d: Decoder, { check, last }: Seen): void {
  const stray = d.measuring ? -1 : search(d, 'moov', 'mvhd', Math.max(0, d.limit - searchReach))
  const whole = between(0, d.limit)
  if (stray >= 0)
    d.error(
      'movie',
      last ?? whole,
      `A "moov" box lies at ${formatOffset(stray)}, but the sizes of the boxes before it do not lead there.`,
    )
  else if (check.hasMedia) {
    d.report.headline = 'unfinished recording'
    const message =
      'This is an unfinished recording, or has lost its end: it has media data, but no "moov" box to say where each sample is. Players cannot open it.'
    d.error('movie', last ?? whole, message)
  } else d.error('movie', whole, 'The file has no "moov" box, fragment or picture.')
}

function checkWhole(d: Decoder, seen: Seen): void {
  const { check, moov, meta, firstFragment, fragments, last } = seen
  const movie = moov && check.movie(moov)
  for (let at = firstFragment?.offset ?? -1; at >= 0 && at < d.offset;) {
    const found = topBoxAt(d, at)
    if (found?.type === 'moof' && !found.lacks) check.fragment(found, moov !== undefined)
    at = found ? rangeEnd(found) : nextFragment(d, at)
  }
  if (meta) check.items(meta)
  check.finish()
  const hasItems = meta && find(d, meta, 'iloc')
  sumUp(d, {
    brand: /^[fs]typ$/.test(textAt(d, 4)) ? printable(textAt(d, 8).trim()) : undefined,
    ...movie,
    ...(meta && pictureFacts(d, meta)),
    ...(fragments > 0 && { fragments, seconds: check.seconds }),
    samples: moov || fragments ? check.samples : undefined,
  })
  if (!moov && firstFragment)
    d.info(
      'segment',
      firstFragment,
      'This is a segment of a stream. It plays only after the segment that has the "moov" box.',
    )
  else if (!moov && !hasItems) return reportNoMovie(d, seen)
  // Neither a box without a size nor data outside all boxes leaves an exact length.
  if (d.measuring && (last?.isOpen || check.reach > d.offset)) return
  if (check.reach <= d.offset) d.finish('its last box')
}

export function decodeMp4(d: Decoder): void {
  const items = once(() => {
    const file = { offset: 0, start: 0, length: d.limit, type: '', lacks: 0, isOpen: false }
    let left = 16
    for (const found of boxesIn(d, file))
      if (found.type === 'meta' || --left === 0) return left ? found : undefined
    return undefined
  })
  const seen: Seen = {
    check: new SampleCheck(d, textAt(d, 4) !== 'ftyp' || textAt(d, 8) === 'qt  '),
    fragments: 0,
  }
  d.gapName = 'Trailing data'
  d.repeatToEnd(
    (d) => {
      const found = topBoxAt(d, d.offset)
      if (!found) {
        const next = nextFragment(d, d.offset)
        if (next < 0) return 'none'
        d.bytes('Unreadable data', next - d.offset)
        return d.error(
          'unreadable',
          d.last,
          `These ${formatSize(d.last.length)} between fragments are no box.`,
        )
      }
      if (d.checking) note(seen, found)
      if (found.lacks)
        d.error(
          'cut',
          found,
          `The file is truncated: its "${found.type}" box lacks ${formatSize(found.lacks)}.`,
        )
      box(d, found, { items })
    },
    (d) => d.checking && checkWhole(d, seen),
  )
}
