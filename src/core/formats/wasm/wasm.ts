import { isUtf8 } from 'node:buffer'
import { formatCount, formatSize, plural, printable } from '@shared/display'
import { between } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import { once } from '../../structure/field-list'
import * as entries from './entries'
import { leb, lebAt, nameIn } from './values'

type Entry = (d: Decoder) => unknown

/** In the order that a module must have them. */
const kinds: [id: number, name: string, entry?: Entry][] = [
  [1, 'Types', entries.typeEntry],
  [2, 'Imports', entries.importEntry],
  [3, 'Functions', entries.functionEntry],
  [4, 'Tables', entries.tableEntry],
  [5, 'Memories', entries.memoryEntry],
  [13, 'Tags', entries.tagEntry],
  [6, 'Globals', entries.globalEntry],
  [7, 'Exports', entries.exportEntry],
  [8, 'Start'],
  [9, 'Elements', entries.elementEntry],
  [12, 'Data count'],
  [10, 'Code', entries.codeEntry],
  [11, 'Data', entries.dataEntry],
]
const moduleSections: Record<number, string | undefined> = { 0: 'Custom', ...Object.fromEntries(kinds) }
const componentSections: Record<number, string | undefined> = {
  ...[
    'Custom',
    'Core module',
    'Core instances',
    'Core types',
    'Component',
    'Instances',
    'Aliases',
    'Types',
    'Canonical functions',
    'Start',
    'Imports',
    'Exports',
    'Values',
  ],
}
const nameKinds: Record<number, string | undefined> = {
  0: 'Module name',
  1: 'Function names',
  2: 'Local names',
  4: 'Type names',
  7: 'Global names',
  9: 'Data names',
}
const nameLimit = 200_000

interface Frame {
  id: number
  /** Of the contents, which may end past the file's end. */
  start: number
  end: number
  name: string
}

/** Null where no section starts. */
function frameAt({ reader, limit }: Decoder, offset: number, names: typeof moduleSections): Frame | null {
  const id = reader.byte(offset) ?? -1
  const size = lebAt(reader, offset + 1, limit)
  const start = offset + 1 + size.length
  const frame = { id, start, end: start + size.value, name: names[id] ?? '' }
  if (!frame.name || size.length > 5) return null
  if (id > 0 || start > limit) return frame
  const length = lebAt(reader, start, limit)
  if (length.length + length.value > size.value) return null
  const name = reader.bytes(start + length.length, Math.min(length.value, 256))
  return name.length < length.value || isUtf8(name)
    ? { ...frame, name: `Custom: ${printable(name.toString())}` }
    : null
}

function namedIndex(d: Decoder): [number, string] {
  const index = leb(d, 'index')
  d.name = nameIn(d, 'name')
  return [index, d.name]
}

function nameSubsection(d: Decoder, found?: Map<number, string>): void {
  const id = d.u8('id', { names: nameKinds })
  d.name = nameKinds[id] ?? 'Other names'
  d.within(leb(d, 'size'), (d) => {
    if (id === 0) nameIn(d, 'name')
    if (id === 0 || id === 2 || !nameKinds[id]) return
    const count = leb(d, 'count')
    if (!found) d.repeatToEnd((d) => void namedIndex(d))
    else if (id === 1) d.repeat((d) => void found.set(...namedIndex(d)), Math.min(count, nameLimit))
  })
}

/** What to call each function body. The imported functions are numbered first. */
function functionNames(d: Decoder): (body: number) => string {
  const found = new Map<number, string>()
  let imported = 0
  for (
    let at = 8, left = 1000, frame;
    left-- > 0 && (frame = frameAt(d, at, moduleSections));
    at = frame.end
  ) {
    const limit = Math.min(frame.end, d.limit)
    if (frame.id === 2)
      d.probe(
        frame.start,
        (d) => d.repeat((d) => void (entries.importEntry(d) === 'function' && imported++), leb(d, 'count')),
        limit,
      )
    if (frame.name === 'Custom: name')
      d.probe(frame.start + 5, (d) => d.repeat((d) => nameSubsection(d, found)), limit)
  }
  return (body) => found.get(imported + body) ?? `Function ${imported + body}`
}

function custom(d: Decoder): void {
  const name = nameIn(d, 'name')
  // An engine ignores a custom section that is malformed.
  if (!d.showing) return
  if (name === 'name') d.repeatToEnd((d) => nameSubsection(d))
  else if (name === 'sourceMappingURL') nameIn(d, 'url')
  else if (name === 'producers')
    d.repeat(
      (d) => {
        d.name = nameIn(d, 'field')
        d.repeat((d) => void (d.name = `${nameIn(d, 'name')} ${nameIn(d, 'version')}`), leb(d, 'count'))
      },
      leb(d, 'count'),
    )
  else d.bytes('contents')
}

function vector(d: Decoder, entry: Entry, label: (index: number) => string): void {
  const count = leb(d, 'count')
  let found = 0
  d.repeatToEnd(
    (d, index) => {
      if (index === count) return 'none'
      if (d.showing) d.name = label(index)
      entry(d)
      found++
    },
    (rest) => {
      if (found < count)
        rest.error(
          'count',
          d.placeOf('count'),
          `This section counts ${plural(count, 'entry', 'entries')}, but holds ${formatCount(found)}.`,
        )
      else if (rest.left > 0)
        rest.error('count', between(rest.offset, rest.limit), 'This section goes on after its last entry.')
    },
  )
}

function checkCounts(d: Decoder, frames: Map<number, Frame>): (id: number) => number {
  const countOf = (id: number): number =>
    frames.has(id) ? lebAt(d.reader, frames.get(id)!.start, d.limit).value : 0
  for (const [declaring, holding, what] of [
    [3, 10, 'functions'],
    [12, 11, 'data segments'],
  ] as const) {
    const frame = frames.get(declaring) ?? (holding === 10 ? frames.get(holding) : undefined)
    if (frame && !d.hasError && countOf(declaring) !== countOf(holding))
      d.error(
        'counts',
        { offset: frame.start, length: 1 },
        `The module's ${what} number ${formatCount(countOf(declaring))} by its own account, but it holds ${formatCount(countOf(holding))}.`,
      )
  }
  return countOf
}

export function decodeWasm(d: Decoder): void {
  d.order = 'little'
  const isComponent = d.group('Header', (d) => {
    d.called = 'its header'
    d.magic('signature', '\0asm')
    const version = d.u16('version')
    const isComponent = d.u16('layer', { names: { 0: 'Module', 1: 'Component' }, onlyNamed: true }) === 1
    if (!isComponent && version !== 1)
      d.error('version', d.placeOf('version'), "A module's version should be 1.")
    return isComponent
  })
  const names = isComponent ? componentSections : moduleSections
  const bodyName = once(() => functionNames(d))
  const frames = new Map<number, Frame>()
  let [sections, rank, end] = [0, -1, d.limit]

  function contents(d: Decoder, { id }: Frame): void {
    const entry = kinds.find((kind) => kind[0] === id)?.[2]
    if (id === 0) custom(d)
    else if (isComponent) void (id === 1 || id === 4 ? d.embed(d.left, decodeWasm) : d.bytes('contents'))
    else if (entry) vector(d, entry, id === 10 ? (index) => bodyName()(index) : String)
    else leb(d, id === 8 ? 'functionIndex' : 'count')
  }

  function section(d: Decoder): void | 'none' {
    const frame = frameAt(d, d.offset, names)
    if (!frame) return 'none'
    const { id, start, name } = frame
    if (d.checking) {
      const place = kinds.findIndex((kind) => kind[0] === id)
      const isMisplaced = id > 0 && !isComponent && place <= rank
      // When carving, this is a chance byte after the module.
      if (isMisplaced && d.measuring) return 'none'
      if (isMisplaced)
        d.error('order', between(d.offset, start), `The section "${name}" is repeated or out of order.`)
      rank = Math.max(rank, place)
      frames.set(id, frame)
      sections++
    }
    const body = (d: Decoder): void => {
      d.u8('id', { names })
      leb(d, 'size')
      contents(d, frame)
    }
    d.called = `the section "${name}"`
    d.part(name, frame.end - d.offset, body, () => ({ value: formatSize(frame.end - start) }))
  }

  d.repeatToEnd(section, (d) => {
    end = d.offset
    d.bytes('Not a section')
  })
  if (!d.checking) return
  const countOf = isComponent ? null : checkCounts(d, frames)
  d.report.headline = `${isComponent ? 'component, ' : ''}${plural(sections, 'section')}`
  d.report.summary = {
    sections,
    ...(countOf && { imports: countOf(2), exports: countOf(7), functions: countOf(3) }),
  }
  if (sections > 0 && !d.hasError) d.markEnd(end)
  if (end < d.limit)
    d.error(
      'section',
      between(end, d.limit),
      `No section starts here, so an engine refuses these last ${formatSize(d.limit - end)}.`,
    )
}
