import { isMap, isSeq, parseDocument, stringify, YAMLSeq, type Document, type YAMLMap } from 'yaml'
import type { Naming } from '@shared/bridge/templates'
import { hexDigits, plural } from '@shared/display'
import { UserError } from '@shared/errors'
import { rangeEnd, rangesOverlap, type ByteRange } from '@shared/range'

// Writes a template from what the user points at. Offsets count from the template's start. Comments, and all else
// that was typed by hand, stay.

interface Slot extends ByteRange {
  id: string
  node: YAMLMap
}

/** The fields of a `seq`, as far as their places follow from the text alone. */
interface Layout {
  seq: YAMLSeq
  slots: Slot[]
  end: number
  /** The field at which that stops. */
  rest?: YAMLMap
}

const fillerId = /^unknown_[\da-f]+$/

function fixedSize(node: YAMLMap): number | undefined {
  if (node.has('if') || node.has('repeat')) return undefined
  const { size, type, contents } = node.toJSON() as Record<string, unknown>
  if (size !== undefined) return typeof size === 'number' ? size : undefined
  if (contents !== undefined)
    return [contents]
      .flat()
      .reduce<number>((sum, part) => sum + (typeof part === 'string' ? Buffer.byteLength(part) : 1), 0)
  return Number(/^[usf]([1248])(?:[lb]e)?$/.exec(String(type))?.[1]) || undefined
}

function layoutAt(template: Document, path: string[]): Layout {
  if (!isSeq(template.getIn([...path, 'seq']))) template.setIn([...path, 'seq'], new YAMLSeq())
  const layout: Layout = { seq: template.getIn([...path, 'seq']) as YAMLSeq, slots: [], end: 0 }
  layout.seq.flow = false
  for (const node of layout.seq.items) {
    if (!isMap(node))
      throw new UserError('Mend the template in its editor first: a field of it is not a map.')
    const length = fixedSize(node)
    if (length === undefined) return { ...layout, rest: node }
    layout.slots.push({ id: String(node.get('id')), node, offset: layout.end, length })
    layout.end += length
  }
  return layout
}

const named = ({ slots }: Layout): Slot[] => slots.filter(({ id }) => !fillerId.test(id))

/** Makes the `seq` these fields, with fillers between them and up to `end`, and then what follows its fixed part. */
function lay(template: Document, layout: Layout, fields: Slot[], end = 0): void {
  const items: unknown[] = []
  let at = 0
  const fillTo = (offset: number): void => {
    const id = `unknown_${hexDigits(at).toLowerCase()}`
    if (offset > at) items.push(template.createNode({ id, size: offset - at }))
  }
  for (const field of fields.toSorted((a, b) => a.offset - b.offset)) {
    fillTo(field.offset)
    items.push(field.node)
    at = rangeEnd(field)
  }
  fillTo(end)
  layout.seq.items = [...items, ...layout.seq.items.slice(layout.slots.length)]
}

/** The records that a layout ends in, if they are of one size and of a type of this template. */
function recordsOf(template: Document, { rest }: Layout): { path: string[]; size: number } | undefined {
  const [path, size] = [['types', String(rest?.get('type'))], rest?.get('size')]
  return rest?.has('repeat') && typeof size === 'number' && template.hasIn(path) ? { path, size } : undefined
}

function open(text: string): Document {
  const template = parseDocument(text)
  if (template.errors.length > 0 || !isMap(template.contents))
    throw new UserError('Mend the template in its editor first: it is not valid YAML.')
  return template
}

const written = (template: Document): string => template.toString({ lineWidth: 0 })

/** "Sample Rate" and "sampleRate" both become sample_rate. Empty if nothing is left. */
const identifierFor = (name: string): string =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^[\d_]+|_$/g, '')

export const blankTemplate = (fileName: string): string =>
  stringify({ meta: { id: identifierFor(fileName.replace(/\.[^.]*$/, '')) || 'untitled' }, seq: [] })

/** Bytes in a record name that place in every record. Naming the start of a named field replaces it. */
export function withField(text: string, { name, type, offset, length }: Naming): string {
  const id = identifierFor(name)
  if (!id || fillerId.test(id) || /^(true|false|null|and|or|not)$/.test(id))
    throw new UserError('Give a name in Latin letters that is no word of the language, such as sample_rate.')
  const template = open(text)
  const root = layoutAt(template, [])
  const records = offset >= root.end ? recordsOf(template, root) : undefined
  const path = records?.path ?? []
  const layout = records ? layoutAt(template, path) : root
  const place = { offset: records ? (offset - root.end) % records.size : offset, length }
  if (records && rangeEnd(place) > records.size)
    throw new UserError(
      `These bytes run past the end of their record, which has ${plural(records.size, 'byte')}.`,
    )

  const others = named(layout).filter((slot) => slot.offset !== place.offset)
  const overlapped = others.find((slot) => rangesOverlap(slot, place))
  if (overlapped) throw new UserError(`These bytes overlap the field ${overlapped.id}.`)
  const later = layout.seq.items.slice(layout.slots.length).map((node) => isMap(node) && node.get('id'))
  if ([...others.map((slot) => slot.id), ...later].includes(id) || template.hasIn([...path, 'instances', id]))
    throw new UserError(`There is already a field named ${id}.`)

  const reading =
    type === 'bytes'
      ? { size: length }
      : type === 'str'
        ? { type: 'strz', size: length, encoding: 'UTF-8' }
        : { type }
  // Past a field of varying size, only a position can say where this one is.
  if (layout.rest && rangeEnd(place) > layout.end)
    template.setIn([...path, 'instances', id], template.createNode({ pos: place.offset, ...reading }))
  else {
    const node = template.createNode({ id, ...reading }) as YAMLMap
    lay(
      template,
      layout,
      [...others, { id, node, ...place }],
      layout.rest ? layout.end : (records?.size ?? 0),
    )
  }
  return written(template)
}

/** Where the named fields lie, or the records if there already are any. */
export function namedPlaces(text: string): ByteRange[] {
  const template = open(text)
  const root = layoutAt(template, [])
  const records = recordsOf(template, root)
  return records
    ? [{ offset: root.end, length: 0 }]
    : named(root).map(({ offset, length }) => ({ offset, length }))
}

/** Makes `record` the first of records that go on to `end`. The fields named in it become those of every record. */
export function withRecords(text: string, record: ByteRange, end: number): string {
  if (record.length < 1 || rangeEnd(record) > end) throw new UserError('No record of that length fits there.')
  const template = open(text)
  const root = layoutAt(template, [])
  const before = recordsOf(template, root)
  if (root.rest && (!before || root.seq.items.at(-1) !== root.rest))
    throw new UserError(
      `The field ${String(root.rest.get('id'))} varies in size, so add the records in the editor.`,
    )
  if (!before && (template.hasIn(['types', 'record']) || root.slots.some(({ id }) => id === 'records')))
    throw new UserError('The template already uses the name record or records, so add these in the editor.')

  const path = before?.path ?? ['types', 'record']
  const inner = layoutAt(template, path)
  const header = named(root).filter((slot) => slot.offset < record.offset)
  const moved = named(root)
    .filter((slot) => slot.offset >= record.offset)
    .map((slot) => ({ ...slot, offset: (slot.offset - record.offset) % record.length }))
  const fields = [...named(inner), ...moved]
  const misfit =
    header.find((slot) => rangeEnd(slot) > record.offset) ??
    fields.find(
      (slot) =>
        rangeEnd(slot) > record.length ||
        fields.some((other) => other !== slot && rangesOverlap(slot, other)),
    )
  if (misfit) throw new UserError(`The field ${misfit.id} does not fit records of that start and length.`)

  lay(template, inner, fields, inner.rest ? inner.end : record.length)
  const records = root.rest ?? (template.createNode({ id: 'records', type: 'record' }) as YAMLMap)
  if (!root.rest) root.seq.items.push(records)
  records.set('size', record.length)
  // "eos" would take bytes that are left over for a cut record.
  const isExact = (end - record.offset) % record.length === 0
  records.set('repeat', isExact ? 'eos' : 'expr')
  if (isExact) records.delete('repeat-expr')
  else records.set('repeat-expr', `(_io.size - ${record.offset}) / ${record.length}`)
  lay(template, root, header, record.offset)
  return written(template)
}

const longestRecord = 1024
export const recordSampleSize = 32 * 1024

/** Lengths at which bytes repeat far more often than at others, the likeliest first. */
export function recordLengths(sample: Uint8Array): number[] {
  const scores = [0]
  for (let lag = 1; lag <= Math.min(longestRecord, sample.length / 3) + 1; lag++) {
    let same = 0
    for (let at = lag; at < sample.length; at++) same += Number(sample[at] === sample[at - lag])
    scores.push(same / (sample.length - lag))
  }
  const usual = scores.toSorted((a, b) => a - b)[Math.floor(scores.length / 4)]
  const chance = 0.02 + 2.5 / Math.sqrt(sample.length)
  const peaks = [...scores.keys()].filter(
    (lag) => lag > 1 && scores[lag] - Math.max(usual, scores[lag - 1], scores[lag + 1]) > chance,
  )
  // Every multiple of the true length scores about as well as it does, so the shortest of the best is meant.
  const best = Math.max(...peaks.map((lag) => scores[lag] - usual))
  const lengths: number[] = []
  for (const share of [0.85, 0.5])
    for (const lag of peaks)
      if (scores[lag] - usual >= share * best && lengths.every((known) => lag % known !== 0))
        lengths.push(lag)
  return lengths.slice(0, 3)
}
