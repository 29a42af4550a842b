import { formatSize, plural, printable } from '@shared/display'
import type { Control } from '../../jobs/job'
import type { Decoder } from '../../structure/decoder'
import { once, type Field } from '../../structure/field-list'
import { inside } from '../../structure/inside'
import {
  exactVarintAt,
  pageKinds,
  serialTypes,
  valueSize,
  varintAt,
  type Cell,
  type Database,
  type TreePage,
} from './database'
import { columnsOf, ownersOf } from './schema'

type Role = 'free list trunk' | 'free' | 'pointer map' | 'lock bytes' | 'overflow'

const typeNames = [
  'NULL',
  '8-bit integer',
  '16-bit integer',
  '24-bit integer',
  '32-bit integer',
  '48-bit integer',
  '64-bit integer',
  'float',
  '0',
  '1',
  'reserved',
  'reserved',
]
const pointerKinds = {
  0: 'Unused',
  1: 'Root',
  2: 'Free',
  3: 'First overflow',
  4: 'Later overflow',
  5: 'B-tree',
}
/** Up to here, finding each page's table is quick enough for the list of pages. */
const ownedPageLimit = 20_000

const typeName = (type: number): string =>
  typeNames[type] ?? `${type % 2 ? 'text' : 'blob'} of ${formatSize(valueSize(type))}`

function varint(d: Decoder, name: string, meaning?: (value: number) => string): number {
  const bytes = d.peek(9)
  const { value, end } = varintAt(bytes, 0)
  const raw = exactVarintAt(bytes, 0)
  d.field(name, end, () => ({ type: 'varint', value: String(raw), raw, meaning: meaning?.(value) }))
  return value
}

function column(d: Decoder, db: Database, name: string, type: number): void {
  const size = valueSize(type)
  if (size > d.left) d.bytes(name, d.left, () => ({ meaning: `the start of a value of ${formatSize(size)}` }))
  else if (size === 0) return
  else if (type < 7) d.int(name, size)
  else if (type === 7) d.float(name, 8)
  else if (type % 2 === 0) inside(d, name, size, name)
  else if (db.geometry.encoding < 3)
    d.text(name, size, { encoding: db.geometry.encoding === 2 ? 'utf16le' : 'utf8' })
  else {
    const raw = db.text(d.peek(size))
    d.field(name, size, () => ({
      type: 'text',
      raw,
      value: printable(raw.slice(0, 256)) + (raw.length > 256 ? '…' : ''),
    }))
  }
}

/** NULL, 0 and 1 take no bytes, so they show only in the record's header. */
function record(d: Decoder, db: Database, columns: string[]): void {
  const nameOf = (index: number): string => columns[index] ?? `column ${index}`
  const { types, valuesAt } = serialTypes(d.peek(d.left))
  d.part('Record header', valuesAt, (d) => {
    varint(d, 'size')
    types.forEach((_, index) => varint(d, nameOf(index), typeName))
  })
  for (let index = 0; index < types.length && d.left > 0; index++) column(d, db, nameOf(index), types[index])
}

function showCell(d: Decoder, db: Database, page: TreePage, cell: Cell, columns: string[]): void {
  if (!page.isLeaf) d.u32('leftChild')
  if (page.isLeaf || !page.isTable) varint(d, 'payloadSize')
  if (page.isTable) varint(d, 'rowid')
  if (cell.local > 0) d.within(cell.local, (d) => record(d, db, columns))
  if (cell.local < cell.size) d.u32('overflowPage')
}

function showTreePage(d: Decoder, db: Database, page: TreePage, columns: string[]): void {
  const origin = db.offsetOf(page.number)
  d.group('Page header', (d) => {
    d.u8('type', { names: pageKinds })
    d.u16('firstFreeBlock', { names: { 0: 'None' } })
    d.u16('cellCount')
    d.u16('contentOffset', { names: { 0: '65,536' } })
    d.u8('fragmentedBytes')
    if (!page.isLeaf) d.u32('rightChild')
  })
  d.table('Cell pointers', page.count, 2, (d) => d.u16('offset'))
  const place = ({ start, end }: { start: number; end: number }, show: (d: Decoder) => void): void => {
    if (origin + start < d.limit)
      d.at(origin + start, (inner) => inner.within(Math.min(end - start, d.limit - inner.offset), show))
  }
  for (let index = 0; index < page.count; index++) {
    const cell = page.cell(index)
    if (!cell) continue
    const name =
      page.isTable && page.isLeaf ? `Row ${exactVarintAt(page.bytes, cell.keyAt)}` : `Cell ${index}`
    const value = page.isLeaf ? formatSize(cell.size) : `→ page ${cell.child}`
    place(cell, (d) =>
      d.part(
        name,
        d.left,
        (d) => showCell(d, db, page, cell, columns),
        () => ({ value }),
      ),
    )
  }
  for (const block of page.freeBlocks().blocks)
    place(block, (d) =>
      d.part('Free block', d.left, (d) => [d.u16('next'), d.u16('size'), d.bytes('Old contents')]),
    )
}

function showOtherPage(d: Decoder, role: Role): void {
  if (role === 'free list trunk') {
    d.u32('nextTrunk', { names: { 0: 'None' } })
    d.table('Free pages', d.u32('count'), 4, (d) => d.u32('page'))
  } else if (role === 'pointer map')
    d.table('Entries', Math.floor(d.left / 5), 5, (d) => [
      d.u8('type', { names: pointerKinds }),
      d.u32('parent'),
    ])
  else if (role === 'overflow') {
    d.u32('nextPage', { names: { 0: 'None' } })
    d.bytes('payload')
  }
}

/** A free page keeps its old bytes, so only the list tells it from one in use. */
function freeRoles(db: Database, control: Control): Uint8Array {
  const roles = new Uint8Array(db.present + 2)
  for (const { trunk, leaves } of db.trunks()) {
    if (roles[trunk] !== 0) break
    control.checkCancelled()
    for (const leaf of leaves) roles[leaf] ||= 1
    roles[trunk] = 2
  }
  return roles
}

/** Makes the fields of any page. The first is read from after the file's header. */
export function pageReader(db: Database, control: Control): (d: Decoder, number: number) => void {
  const free = once(() => freeRoles(db, control))
  const owners = once(() => ownersOf(db, control))
  const { pageSize, usable } = db.geometry

  function roleOf(number: number): Role | TreePage {
    if (number === db.lockPage) return 'lock bytes'
    if (db.isPointerMap(number)) return 'pointer map'
    if (number > 1 && free()[number]) return free()[number] === 2 ? 'free list trunk' : 'free'
    return db.treePage(number) ?? 'overflow'
  }

  return (d, number) => {
    const role = roleOf(number)
    const body = (d: Decoder): void => {
      d.gapName = 'Unused'
      const owner = typeof role === 'string' ? undefined : owners()(number)
      d.within(Math.min(db.offsetOf(number) + usable - d.offset, d.left), (d) =>
        typeof role === 'string'
          ? showOtherPage(d, role)
          : showTreePage(d, db, role, owner ? columnsOf(owner) : []),
      )
      d.bytes('Reserved', Math.min(pageSize - usable, d.left))
    }
    const facts = (): Partial<Field> => {
      // An overflow page has no mark of its own, but it starts with the number of a page.
      if (role === 'overflow' && db.has(number) && db.pointer(number, 0) > db.geometry.pages)
        return { value: 'not a known kind of page' }
      if (typeof role === 'string') return { value: role }
      const meaning = db.present <= ownedPageLimit ? owners()(number)?.name : undefined
      return { value: `${pageKinds[role.type]}, ${plural(role.count, 'cell')}`, meaning }
    }
    d.part(`Page ${number}`, Math.min(number * pageSize - d.offset, d.left), body, facts)
  }
}
