import type { Transform } from '@shared/transform'
import { MemoryBacking, PatternBacking, type Backing } from '../bytes/backing'
import { Content } from '../bytes/content'
import { fromPieces, piece, type Piece } from '../bytes/piece-tree'
import { TransformBacking } from '../bytes/transform-backing'
import { FileBacking, type FileDescription } from '../files/file-backing'

type PackedBacking =
  | { kind: 'file'; description: FileDescription }
  | { kind: 'memory'; bytes: Uint8Array }
  | { kind: 'pattern'; pattern: Uint8Array }
  | { kind: 'transform'; input: PackedContent; transform: Transform }

interface PackedContent {
  id: number
  /** Indexes into the job's backings. */
  uses: number[]
  /** Three numbers a piece: an index into `uses`, the offset and the size. */
  table: Float64Array
}

export interface PackedParams {
  plain: Record<string, unknown>
  contents: Record<string, PackedContent | PackedContent[]>
  /** A backing comes after those it is made from. */
  backings: PackedBacking[]
}

interface PieceTable {
  backings: Backing[]
  table: Float64Array
}

/** Each move of the cursor is a job, so a much-edited document is listed once, in memory that needs no copy. */
const pieceTables = new WeakMap<Content, PieceTable>()
const cachedFromPieces = 1000
let lastCached: WeakRef<Content> | undefined

function pieceTableOf(content: Content): PieceTable {
  const known = pieceTables.get(content)
  if (known) return known
  const indexes = new Map<Backing, number>()
  const numbers: number[] = []
  content.visitPieces((backing, offset, length) => {
    const index = indexes.get(backing) ?? indexes.set(backing, indexes.size).size - 1
    numbers.push(index, offset, length)
  })
  const backings = [...indexes.keys()]
  if (numbers.length < 3 * cachedFromPieces) return { backings, table: Float64Array.from(numbers) }
  const table = new Float64Array(new SharedArrayBuffer(8 * numbers.length))
  table.set(numbers)
  // Undo history keeps every Content alive, so only the latest keeps its table.
  pieceTables.delete(lastCached?.deref() ?? content)
  lastCached = new WeakRef(content)
  pieceTables.set(content, { backings, table })
  return { backings, table }
}

/** Prepares a job's parameters for a worker. No file is read and no added byte is copied. */
export function packParams(params: object): PackedParams {
  const packed: PackedParams = { plain: {}, contents: {}, backings: [] }
  const indexes = new Map<Backing, number>()

  function packBacking(backing: Backing): PackedBacking {
    if (backing instanceof FileBacking) return { kind: 'file', description: backing.description }
    if (backing instanceof MemoryBacking) return { kind: 'memory', bytes: backing.bytes }
    if (backing instanceof PatternBacking) return { kind: 'pattern', pattern: backing.pattern }
    if (backing instanceof TransformBacking) {
      return { kind: 'transform', input: packContent(backing.input), transform: backing.transform }
    }
    throw new TypeError('This kind of backing cannot be sent to a worker.')
  }

  function packContent(content: Content): PackedContent {
    const { backings, table } = pieceTableOf(content)
    const uses = backings.map((backing) => {
      const index = indexes.get(backing) ?? packed.backings.push(packBacking(backing)) - 1
      indexes.set(backing, index)
      return index
    })
    return { id: content.id, uses, table }
  }

  for (const [key, value] of Object.entries(params)) {
    if (value instanceof Content) packed.contents[key] = packContent(value)
    else if (Array.isArray(value) && value[0] instanceof Content)
      packed.contents[key] = value.map(packContent)
    else packed.plain[key] = value
  }
  return packed
}

export function unpackParams(packed: PackedParams): object {
  const backings: Backing[] = []

  function unpackContent({ id, uses, table }: PackedContent): Content {
    const pieces: Piece[] = []
    for (let at = 0; at < table.length; at += 3)
      pieces.push(piece(backings[uses[table[at]]], table[at + 1], table[at + 2]))
    // Negated, so that it cannot equal the id of a Content made in this thread.
    return new Content(fromPieces(pieces), -id)
  }

  for (const backing of packed.backings) {
    if (backing.kind === 'file') backings.push(new FileBacking(backing.description))
    else if (backing.kind === 'memory') backings.push(new MemoryBacking(backing.bytes))
    else if (backing.kind === 'pattern') backings.push(new PatternBacking(backing.pattern))
    else backings.push(new TransformBacking(unpackContent(backing.input), backing.transform))
  }
  const params = { ...packed.plain }
  for (const [key, value] of Object.entries(packed.contents)) {
    params[key] = Array.isArray(value) ? value.map(unpackContent) : unpackContent(value)
  }
  return params
}
