import { rangeEnd, type ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { definitions, type Definition } from './schema'

/** Its range is what is present of it. */
export interface Element extends ByteRange, Partial<Definition> {
  id: number
  idLength: number
  /** Where its contents start. */
  start: number
  /** How many of the bytes that it declares are not there. */
  lacks: number
  /** It declares no size, as in a live recording. */
  isOpen: boolean
}

/** A number whose leading zeros say how long it is. All ones stand for an unknown size. */
export function variableAt(
  d: Decoder,
  offset: number,
  limit: number,
): { value: number; length: number; isUnknown: boolean } | undefined {
  if (offset >= limit) return undefined
  const first = d.reader.byte(offset)!
  const length = Math.clz32(first) - 23
  if (length > 8 || offset + length > limit) return undefined
  let value = first & (0xff >> length)
  let isUnknown = value === 0xff >> length
  for (let index = 1; index < length; index++) {
    const byte = d.reader.byte(offset + index)!
    value = value * 256 + byte
    isUnknown &&= byte === 0xff
  }
  return { value, length, isUnknown }
}

function headerAt(d: Decoder, offset: number, limit: number): Element | undefined {
  const mark = variableAt(d, offset, limit)
  const size =
    mark && mark.length <= 4 && !mark.isUnknown ? variableAt(d, offset + mark.length, limit) : undefined
  if (!mark || !size) return undefined
  const id = d.reader.uint(offset, mark.length, false)
  const definition = definitions.get(id)
  const name = definition?.name
  if (size.isUnknown && name !== 'Segment' && name !== 'Cluster') return undefined
  const start = offset + mark.length + size.length
  const end = size.isUnknown ? limit : start + size.value
  const length = Math.min(end, limit) - offset
  return {
    offset,
    length,
    id,
    idLength: mark.length,
    name,
    kind: definition?.kind,
    start,
    lacks: end - offset - length,
    isOpen: size.isUnknown,
  }
}

export function elementAt(d: Decoder, offset: number, limit: number): Element | undefined {
  const found = headerAt(d, offset, limit)
  if (!found?.isOpen || found.name !== 'Cluster') return found
  // It ends before the next element of its own level or above, all of which have long IDs.
  let end = found.start
  for (let child; (child = headerAt(d, end, limit)) && child.idLength < 4; end = rangeEnd(child)) {
    d.control.checkCancelled()
    if (!child.name && child.lacks) break
  }
  return { ...found, length: end - offset }
}

export function* childrenOf(d: Decoder, parent: Element | undefined): Generator<Element> {
  if (!parent) return
  const end = rangeEnd(parent)
  for (let child = elementAt(d, parent.start, end); child; child = elementAt(d, rangeEnd(child), end)) {
    d.control.checkCancelled()
    yield child
  }
}

/** The first whole element at the end of a path of names. */
export function find(
  d: Decoder,
  parent: Element | undefined,
  ...[name, ...rest]: string[]
): Element | undefined {
  if (name === undefined) return parent?.lacks ? undefined : parent
  for (const child of childrenOf(d, parent)) if (child.name === name) return find(d, child, ...rest)
  return undefined
}

export function numberIn(d: Decoder, element: Element | undefined): number | undefined {
  const size = element ? rangeEnd(element) - element.start : Infinity
  if (!element || size > 8) return undefined
  if (element.kind !== 'float' || size === 0) return size && d.reader.uint(element.start, size, false)
  const value = size === 4 || size === 8 ? d.probe(element.start, (d) => d.float('value', size)) : undefined
  return Number.isFinite(value) ? value : undefined
}

export const textIn = (d: Decoder, element: Element | undefined): string | undefined =>
  element && d.shownText({ offset: element.start, length: rangeEnd(element) - element.start })
