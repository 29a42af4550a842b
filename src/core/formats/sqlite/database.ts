import type { SourceReader } from '../../bytes/source-reader'

// Where things lie in a database, with no decoder: the check and the tree both read by this.

export const headerSize = 100
export const pageKinds: Record<number, string | undefined> = {
  2: 'index interior',
  5: 'table interior',
  10: 'index leaf',
  13: 'table leaf',
}

/** A number of up to nine bytes, exact to 2^53. Bytes past the end read as zero. */
export function varintAt(bytes: Uint8Array, at: number): { value: number; end: number } {
  let value = 0
  for (let end = at; end < at + 8;) {
    const byte = bytes[end++] ?? 0
    value = value * 128 + (byte & 0x7f)
    if (byte < 0x80) return { value, end }
  }
  return { value: value * 256 + (bytes[at + 8] ?? 0), end: at + 9 }
}

/** Signed, and a bigint only where a number would not be exact. */
export function exactVarintAt(bytes: Uint8Array, at: number): number | bigint {
  const { value, end } = varintAt(bytes, at)
  if (value < 2 ** 48) return value
  const join = (sum: bigint, byte: number, index: number): bigint =>
    index === 8 ? (sum << 8n) | BigInt(byte) : (sum << 7n) | BigInt(byte & 0x7f)
  return BigInt.asIntN(64, bytes.subarray(at, end).reduce(join, 0n))
}

const fixedSizes = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0]
export const valueSize = (serialType: number): number =>
  fixedSizes[serialType] ?? Math.floor((serialType - 12) / 2)

/** The serial types of a record, as far as `bytes` holds its header. */
export function serialTypes(bytes: Uint8Array): { types: number[]; valuesAt: number } {
  const { value: valuesAt, end } = varintAt(bytes, 0)
  const types: number[] = []
  for (let at = end; at < valuesAt && at < bytes.length;) {
    const type = varintAt(bytes, at)
    types.push(type.value)
    at = type.end
  }
  return { types, valuesAt }
}

/** Its offsets count from the start of its page. */
export interface Cell {
  start: number
  end: number
  child: number
  /** Where its rowid is, in a table. */
  keyAt: number
  size: number
  payloadAt: number
  /** How much of the payload is in this page. */
  local: number
  overflow: number
}

export class TreePage {
  readonly headerAt: number
  readonly type: number
  readonly isLeaf: boolean
  readonly isTable: boolean
  readonly pointersAt: number
  /** No more than the page has room to point to. */
  readonly count: number

  /** `bytes` leave out the reserved end of the page. */
  constructor(
    readonly number: number,
    readonly bytes: Buffer,
  ) {
    this.headerAt = number === 1 ? headerSize : 0
    this.type = bytes[this.headerAt]
    this.isLeaf = this.type >= 10
    this.isTable = this.type % 2 === 1
    this.pointersAt = this.headerAt + (this.isLeaf ? 8 : 12)
    this.count = Math.min(this.headerField(3), Math.floor((bytes.length - this.pointersAt) / 2))
  }

  get cellsAt(): number {
    return this.pointersAt + 2 * this.count
  }

  get rightChild(): number {
    return this.bytes.readUInt32BE(this.headerAt + 8)
  }

  headerField(at: number): number {
    return this.bytes.readUInt16BE(this.headerAt + at)
  }

  /** Null if it does not lie in the page. */
  cell(index: number): Cell | null {
    const { bytes, isLeaf, isTable } = this
    const usable = bytes.length
    const start = bytes.readUInt16BE(this.pointersAt + 2 * index)
    if (start < this.cellsAt || start > usable - 4) return null
    let [at, size] = [isLeaf ? start : start + 4, 0]
    if (isLeaf || !isTable) ({ value: size, end: at } = varintAt(bytes, at))
    const payloadAt = isTable ? varintAt(bytes, at).end : at
    const most = isTable ? usable - 35 : Math.floor(((usable - 12) * 64) / 255) - 23
    const least = Math.floor(((usable - 12) * 32) / 255) - 23
    const filling = least + ((size - least) % (usable - 4))
    const local = size <= most ? size : filling <= most ? filling : least
    const end = payloadAt + local + (local < size ? 4 : 0)
    if (end > usable) return null
    const overflow = local < size ? bytes.readUInt32BE(end - 4) : 0
    return {
      start,
      end,
      child: isLeaf ? 0 : bytes.readUInt32BE(start),
      keyAt: at,
      size,
      payloadAt,
      local,
      overflow,
    }
  }

  /** `isWhole` says whether their chain ends as it should. */
  freeBlocks(): { blocks: { start: number; end: number }[]; isWhole: boolean } {
    const { bytes } = this
    const blocks: { start: number; end: number }[] = []
    for (let start = this.headerField(1); start > 0; start = bytes.readUInt16BE(start)) {
      const isPlaced = start >= (blocks.at(-1)?.end ?? this.cellsAt) && start + 4 <= bytes.length
      const end = isPlaced ? start + bytes.readUInt16BE(start + 2) : start
      if (end < start + 4 || end > bytes.length) return { blocks, isWhole: false }
      blocks.push({ start, end })
    }
    return { blocks, isWhole: true }
  }
}

export interface Geometry {
  pageSize: number
  usable: number
  pages: number
  hasPointerMap: boolean
  encoding: number
  firstTrunk: number
  freePages: number
}

export class Database {
  /** How many of its pages the file holds whole. */
  readonly present: number
  /** The page at 1 GiB is kept for file locks. */
  readonly lockPage: number

  constructor(
    readonly reader: SourceReader,
    readonly geometry: Geometry,
  ) {
    this.present = Math.min(geometry.pages, Math.floor(reader.size / geometry.pageSize))
    this.lockPage = 2 ** 30 / geometry.pageSize + 1
  }

  offsetOf(page: number): number {
    return (page - 1) * this.geometry.pageSize
  }

  has(page: number): boolean {
    return page >= 1 && page <= this.present
  }

  /** A page number, `at` bytes into a page that is present. */
  pointer(page: number, at: number): number {
    return this.reader.uint(this.offsetOf(page) + at, 4, false)
  }

  isPointerMap(page: number): boolean {
    const { hasPointerMap, usable } = this.geometry
    if (!hasPointerMap || page < 2) return false
    const first = page - ((page - 2) % (Math.floor(usable / 5) + 1))
    return page === (first === this.lockPage ? first + 1 : first)
  }

  /** Null if that is no page of a b-tree. What a cut file lacks of it reads as zeros. */
  treePage(number: number): TreePage | null {
    const { usable, pages } = this.geometry
    if (!(number >= 1 && number <= pages)) return null
    const bytes = this.reader.bytes(this.offsetOf(number), usable)
    const page = new TreePage(number, bytes.length < usable ? Buffer.concat([bytes], usable) : bytes)
    return pageKinds[page.type] ? page : null
  }

  /** Up to `limit` bytes of a cell's payload, as far as its chain goes. */
  payload({ bytes }: TreePage, { payloadAt, local, size, overflow }: Cell, limit: number): Buffer {
    const parts = [bytes.subarray(payloadAt, payloadAt + local)]
    const room = this.geometry.usable - 4
    for (
      let page = overflow, left = Math.min(size, limit) - local;
      left > 0 && this.has(page);
      left -= room
    ) {
      parts.push(this.reader.bytes(this.offsetOf(page) + 4, Math.min(room, left)))
      page = this.pointer(page, 0)
    }
    return parts.length > 1 ? Buffer.concat(parts) : parts[0]
  }

  text(bytes: Buffer): string {
    const { encoding } = this.geometry
    if (encoding < 2) return bytes.toString()
    const even = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
    return (encoding === 3 ? even.swap16() : even).toString('utf16le')
  }

  /** Each trunk of the free list, with the leaves that it names. The caller ends a loop. */
  *trunks(): Generator<{ trunk: number; leaves: number[] }> {
    for (
      let trunk = this.geometry.firstTrunk;
      trunk > 0;
      trunk = this.has(trunk) ? this.pointer(trunk, 0) : 0
    ) {
      const length = this.has(trunk)
        ? Math.min(this.pointer(trunk, 4), Math.floor(this.geometry.usable / 4) - 2)
        : 0
      yield { trunk, leaves: Array.from({ length }, (_, index) => this.pointer(trunk, 8 + 4 * index)) }
    }
  }
}
