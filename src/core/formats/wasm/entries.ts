import { formatSize } from '@shared/display'
import type { Decoder } from '../../structure/decoder'
import { constant, leb, limits, nameIn, unfamiliar, valueType } from './values'

// One entry of each kind of section.

const kinds = { 0: 'function', 1: 'table', 2: 'memory', 3: 'global', 4: 'tag' } as Record<
  number,
  string | undefined
>
const forms = {
  0x4e: 'recursive group',
  0x4f: 'final subtype',
  0x50: 'subtype',
  0x5e: 'array',
  0x5f: 'struct',
  0x60: 'function',
}
const mutability = { names: { 0: 'constant', 1: 'variable' } }

/** A count, and that many items. Each takes a byte or more, so a false count soon runs out. */
function each<Item>(d: Decoder, name: string, item: () => Item): Item[] {
  const first: Item[] = []
  for (let left = leb(d, name); left > 0; left--) if (first.push(item()) > 32) first.pop()
  return first
}

function listed(d: Decoder, name: string, item: (d: Decoder) => unknown): void {
  d.repeat((d) => void item(d), leb(d, name))
}

export function typeEntry(d: Decoder): void {
  const form = d.u8('form', { hex: true, names: forms })
  const field = (): unknown => [valueType(d, 'field'), d.u8('mutability', mutability)]
  if (form === 0x60) {
    const [from, to] = ['parameter', 'result'].map((name) =>
      each(d, `${name}Count`, () => valueType(d, name)).join(', '),
    )
    d.describe(() => ({ value: `(${from}) → (${to})` }))
  } else if (form === 0x4e) listed(d, 'count', typeEntry)
  else if (form === 0x4f || form === 0x50) {
    each(d, 'supertypeCount', () => leb(d, 'supertype'))
    d.group('type', typeEntry)
  } else if (form === 0x5f) each(d, 'fieldCount', field)
  else if (form === 0x5e) field()
  else unfamiliar(d, 'form of type')
}

export function tableEntry(d: Decoder): void {
  const hasInitial = d.peek(1)[0] === 0x40
  if (hasInitial) d.hex('form', 2)
  const value = `${valueType(d, 'elementType')}, ${limits(d)}`
  d.describe(() => ({ value }))
  if (hasInitial) constant(d, 'initial')
}

export function memoryEntry(d: Decoder): void {
  const value = `${limits(d)} pages`
  d.describe(() => ({ value }))
}

function globalType(d: Decoder): void {
  const value = valueType(d, 'type')
  d.u8('mutability', mutability)
  d.describe(() => ({ value }))
}

export function globalEntry(d: Decoder): void {
  globalType(d)
  constant(d, 'initial')
}

export function tagEntry(d: Decoder): void {
  d.u8('attribute')
  leb(d, 'typeIndex')
}

export const functionEntry = (d: Decoder): void => void leb(d, 'typeIndex')

export function importEntry(d: Decoder): string {
  d.name = `${nameIn(d, 'module')}.${nameIn(d, 'name')}`
  const kind = d.u8('kind', { names: kinds })
  const meaning = kinds[kind] ?? unfamiliar(d, 'kind of import')
  d.describe(() => ({ meaning }))
  const described = [functionEntry, tableEntry, memoryEntry, globalType, tagEntry][kind]
  described(d)
  return meaning
}

export function exportEntry(d: Decoder): void {
  d.name = nameIn(d, 'name') || undefined
  const value = `${kinds[d.u8('kind', { names: kinds })] ?? 'item'} ${leb(d, 'index')}`
  d.describe(() => ({ value }))
}

export function elementEntry(d: Decoder): void {
  const mode = leb(d, 'mode', { meaning: (mode) => ['active', 'passive', 'active', 'declared'][mode % 4] })
  if (mode > 7) unfamiliar(d, 'mode')
  if (mode % 4 === 2) leb(d, 'tableIndex')
  if (mode % 2 === 0) constant(d, 'offset')
  if (mode % 4 > 0) void (mode < 4 ? d.u8('kind') : valueType(d, 'type'))
  listed(d, 'count', (d) => (mode < 4 ? leb(d, 'functionIndex') : constant(d, 'element')))
}

export function dataEntry(d: Decoder): void {
  const mode = leb(d, 'mode', { names: { 0: 'active', 1: 'passive', 2: 'active' } })
  if (mode > 2) unfamiliar(d, 'mode')
  if (mode === 2) leb(d, 'memoryIndex')
  if (mode !== 1) constant(d, 'offset')
  const size = leb(d, 'size')
  d.describe(() => ({ value: formatSize(size) }))
  d.bytes('data', size)
}

export function codeEntry(d: Decoder): void {
  const size = leb(d, 'size')
  d.describe(() => ({ value: formatSize(size) }))
  if (size > d.left) d.cut('function body')
  const last = { offset: d.offset + size - 1, length: 1 }
  if (size < 2 || d.reader.byte(last.offset) !== 0x0b)
    d.error('end', last, 'The body of a function should close with "end", and this does not.')
  d.part('Body', size, (d) => {
    listed(d, 'localGroups', (d) => [leb(d, 'count'), valueType(d, 'type')])
    d.bytes('instructions')
  })
}
