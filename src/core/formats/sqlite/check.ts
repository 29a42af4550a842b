import { formatCount, plural } from '@shared/display'
import type { ByteRange } from '@shared/range'
import type { Decoder } from '../../structure/decoder'
import {
  exactVarintAt,
  serialTypes,
  valueSize,
  varintAt,
  type Cell,
  type Database,
  type TreePage,
} from './database'
import { depthLimit, schemaObject, schemaTable, type SchemaObject } from './schema'

/** What one b-tree's walk has met so far. */
interface Walk {
  object: SchemaObject
  isTable?: boolean
  leafDepth?: number
  lastKey?: number | bigint
}

/** A record has at most 32,767 columns, whose types take up to three bytes each on average. */
const longestRecordHeader = 98_307

/** Walks every b-tree and the free list, and sees that each page is used exactly once. */
export class Check {
  readonly objects = [schemaTable]
  /** One bit a page. */
  private readonly used: Uint8Array
  private usedCount = 0

  constructor(
    private readonly d: Decoder,
    private readonly db: Database,
  ) {
    this.used = new Uint8Array(Math.floor(db.present / 8) + 1)
  }

  run(): void {
    const { d, db } = this
    for (const object of this.objects)
      if (object.root > 0) this.tree({ object }, object.root, this.place(1, 100, 1), 0)
    this.freeList()
    // Behind a broken page, all else is unreached too.
    for (let page = 2; page <= db.present && !d.hasError; page++)
      if (!this.isUsed(page) && page !== db.lockPage && !db.isPointerMap(page))
        d.warning(
          'unused',
          this.place(page, 0, db.geometry.pageSize),
          `Page ${page} is in no b-tree, nor on the free list.`,
        )
  }

  private place(page: number, at: number, length: number): ByteRange {
    return { offset: this.db.offsetOf(page) + at, length }
  }

  private isUsed(page: number): boolean {
    return (this.used[Math.floor(page / 8)] & (1 << (page % 8))) > 0
  }

  /** Whether to go on to a page that `pointer` names. */
  private claim(page: number, pointer: ByteRange): boolean {
    const { d, db } = this
    if (page < 1 || page > db.geometry.pages)
      d.error(
        'page',
        pointer,
        `This leads to page ${page}, but the database has ${plural(db.geometry.pages, 'page')}.`,
      )
    if (!db.has(page)) return false
    if (this.isUsed(page) || db.isPointerMap(page)) {
      d.error('reused', pointer, `This leads to page ${page}, which is already in use.`)
      return false
    }
    this.used[Math.floor(page / 8)] |= 1 << (page % 8)
    if (++this.usedCount % 64 === 0) d.control.progress(this.usedCount, db.present)
    return true
  }

  private freeList(): void {
    const { freePages } = this.db.geometry
    let [count, pointer] = [0, this.place(1, 32, 4)]
    for (const { trunk, leaves } of this.db.trunks()) {
      if (!this.claim(trunk, pointer)) return
      leaves.forEach((leaf, index) => this.claim(leaf, this.place(trunk, 8 + 4 * index, 4)))
      count += 1 + leaves.length
      pointer = this.place(trunk, 0, 4)
    }
    if (count !== freePages)
      this.d.error(
        'free list',
        this.place(1, 36, 4),
        `The free list has ${plural(count, 'page')}, but the header says ${formatCount(freePages)}.`,
      )
  }

  private tree(walk: Walk, number: number, pointer: ByteRange, depth: number): void {
    if (!this.claim(number, pointer)) return
    const page = this.db.treePage(number)
    const fault = (kind: string, at: number, length: number, what: string): void =>
      this.d.error(kind, this.place(number, at, length), `Page ${number}, of "${walk.object.name}", ${what}.`)
    if (!page || page.isTable !== (walk.isTable ??= page.isTable))
      return fault('type', number === 1 ? 100 : 0, 1, 'does not have a type that fits its b-tree')
    if (depth > depthLimit || (page.isLeaf && depth !== (walk.leafDepth ??= depth)))
      return fault('depth', page.headerAt, 1, 'lies at the wrong depth in its b-tree')
    const { blocks: spans, isWhole } = page.freeBlocks()
    let isCountable = isWhole
    if (!isWhole) fault('free blocks', page.headerAt + 1, 2, 'has a broken chain of free blocks')
    for (let index = 0; index < page.count; index++) {
      const cell = page.cell(index)
      if (!cell) {
        isCountable = false
        fault('cell', page.pointersAt + 2 * index, 2, 'has a cell that does not lie within it')
        continue
      }
      spans.push(cell)
      if (!page.isLeaf) this.tree(walk, cell.child, this.place(number, cell.start, 4), depth + 1)
      if (page.isTable) {
        const [key, last = -Infinity] = [exactVarintAt(page.bytes, cell.keyAt), walk.lastKey]
        if (page.isLeaf ? key <= last : key < last)
          fault('order', cell.keyAt, cell.payloadAt - cell.keyAt, `has rowid ${key} out of order`)
        walk.lastKey = key
      }
      if (page.isTable && !page.isLeaf) continue
      if (!this.chainIsWhole(page, cell)) continue
      if (!this.recordFits(page, cell))
        fault(
          'record',
          cell.start,
          cell.end - cell.start,
          'has a record whose columns do not add up to its size',
        )
      else if (walk.object === schemaTable) this.objects.push(schemaObject(this.db, page, cell))
    }
    if (isCountable && !spaceAddsUp(page, spans))
      fault('space', page.headerAt, 8, 'has cells and free blocks that overlap, or do not fill it')
    if (!page.isLeaf) this.tree(walk, page.rightChild, this.place(number, page.headerAt + 8, 4), depth + 1)
  }

  private chainIsWhole({ number }: TreePage, { size, local, overflow, end }: Cell): boolean {
    if (size === local) return true
    let [page, pointer] = [overflow, this.place(number, end - 4, 4)]
    for (let left = size - local; left > 0; left -= this.db.geometry.usable - 4) {
      if (!this.claim(page, pointer)) return false
      pointer = this.place(page, 0, 4)
      page = this.db.pointer(page, 0)
    }
    if (page !== 0)
      this.d.error('overflow', pointer, 'This chain of overflow pages goes on after its record has ended.')
    return true
  }

  private recordFits(page: TreePage, cell: Cell): boolean {
    const length = varintAt(page.bytes, cell.payloadAt).value
    if (length > Math.min(cell.size, longestRecordHeader)) return false
    const { types } = serialTypes(this.db.payload(page, cell, length))
    return types.reduce((sum, type) => sum + valueSize(type), length) === cell.size
  }
}

/** A cell takes at least 4 bytes, and smaller gaps are counted in the header. */
function spaceAddsUp(page: TreePage, spans: { start: number; end: number }[]): boolean {
  let at = page.headerField(5) || 65_536
  let gaps = 0
  if (at < page.cellsAt) return false
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    if (start < at) return false
    gaps += start - at
    at = Math.max(end, start + 4)
  }
  return gaps + page.bytes.length - at === page.bytes[page.headerAt + 7]
}
