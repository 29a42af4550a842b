import { formatSize, plural, printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { textAt } from '../media/fields'
import { hdlr, headers, soundEntry, videoEntry } from './headers'
import { itemBoxes, itemReference, showItems } from './items'
import { boxAt, find, ownBytes, read, versionAndFlags, type Box } from './layout'
import { boxNames, codecNames, handlerNames } from './names'
import { tables } from './tables'

/** What a box's meaning depends on. */
export interface Setting {
  parent?: Box
  /** The kind of the track. */
  handler?: string
  /** Players pass over these boxes, and writers put anything there, so faults are warnings. */
  isOptional?: boolean
  /** Finds the "meta" box that lists the file's items. */
  items?: () => Box | undefined
}

const bodies = new Map(Object.entries({ ...headers, ...tables, ...itemBoxes }))
const containers = new Set(
  'moov trak edts mdia minf dinf stbl mvex moof traf mfra udta tref ilst iprp ipco grpl sinf schi wave gmhd tapt meta iref iinf dref stsd'.split(
    ' ',
  ),
)
const optional = new Set(['udta', 'stsd', 'tref', 'gmhd', 'tapt', 'ilst', 'edts'])

export const entryReaders = new Map<string | undefined, typeof videoEntry | typeof soundEntry>([
  ['vide', videoEntry],
  ['pict', videoEntry],
  ['auxv', videoEntry],
  ['soun', soundEntry],
])

function children(d: Decoder, setting: Setting & { parent: Box }): void {
  const { parent, isOptional } = setting
  d.repeatToEnd(
    (d) => {
      const found = boxAt(d, d.offset, d.limit)
      if (!found || (found.isOpen && !/^\w/.test(found.type)) || (found.lacks && isOptional && !parent.lacks))
        return 'none'
      if (found.lacks && !parent.lacks)
        d.error(
          'overrun',
          found,
          `The "${printable(found.type)}" box runs ${formatSize(found.lacks)} past the end of "${printable(parent.type)}".`,
        )
      box(d, found, setting)
    },
    (d) => {
      // QuickTime may end a list with zeros.
      if (parent.lacks || isOptional || !d.peek(64).some(Boolean)) return
      const message = `The last ${plural(d.left, 'byte')} of "${parent.type}" should be boxes, but cannot be read as any.`
      d.problem(d.left < 8 ? 'warning' : 'error', 'unreadable', between(d.offset, d.limit), message)
    },
  )
}

function contents(d: Decoder, found: Box, setting: Setting): unknown {
  const { type } = found
  const { parent } = setting
  const inner = { ...setting, parent: found }
  if (parent?.type === 'stsd') {
    const entry = entryReaders.get(setting.handler)
    return entry?.(d) && children(d, inner)
  }
  if (parent?.type === 'ilst') return children(d, inner)
  if (parent?.type === 'iref') return itemReference(d, d.reader.byte(parent.start) ? 4 : 2)
  if (parent?.type === 'tref') return d.showing && d.array(Math.floor(d.left / 4), 4, (d) => d.u32('trackId'))
  if (type[0] === '©' && d.left >= 4 && d.peek(2).readUInt16BE() === d.left - 4)
    return [d.u16('length'), d.u16('language'), d.text('text')]
  if (type === 'mdat') {
    const meta = d.showing && setting.items?.()
    return meta && showItems(d, meta)
  }
  if (!containers.has(type)) return bodies.get(type)?.(d)
  if (type === 'mdia') inner.handler = read(d, find(d, found, 'hdlr'), hdlr)
  if (type === 'iref' || ownBytes(d, found) > 0) versionAndFlags(d)
  if (type === 'iinf') d.uint('count', versionAndFlags(d).version > 0 ? 4 : 2)
  if (type === 'dref' || type === 'stsd') {
    versionAndFlags(d)
    d.u32('count')
  }
  children(d, inner)
}

function valueOf(d: Decoder, found: Box, { parent }: Setting): string {
  const data = parent?.type === 'ilst' ? find(d, found, 'data') : undefined
  if (data && data.length > 16 && textAt(d, data.start) === '\0\0\0\x01')
    return d.shownText(between(data.start + 8, data.offset + data.length))
  const handler = found.type === 'trak' && read(d, find(d, found, 'mdia', 'hdlr'), hdlr)
  return (handler && handlerNames.get(handler)) || formatSize(found.length)
}

export function box(d: Decoder, found: Box, outer: Setting): void {
  const { type, offset, start, length, lacks } = found
  const name = printable(type)
  const isOptional = outer.isOptional || optional.has(type) || (type === 'meta' && outer.parent !== undefined)
  const fields = (d: Decoder): void => {
    d.onCut = lacks
      ? 'quiet'
      : (field) =>
          d.problem(
            isOptional ? 'warning' : 'error',
            'short',
            found,
            `The "${name}" box is too short for its ${field}.`,
          )
    d.u32('size', { names: ['To the end of the file', 'See largeSize'] })
    d.tag('type', 4)
    if (start > offset + 8) d.u64('largeSize')
    contents(d, found, { ...outer, isOptional })
  }
  d.part(name, length, fields, () => ({
    value: valueOf(d, found, outer),
    meaning: (outer.parent?.type === 'stsd' ? codecNames : boxNames).get(type),
  }))
}
