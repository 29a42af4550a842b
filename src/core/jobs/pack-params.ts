import { MemoryBacking, PatternBacking, type Backing } from '../bytes/backing'
import { Content, TransformBacking, type Transform } from '../bytes/content'
import { PatchedBacking, type Mark } from '../bytes/patched-backing'
import { FileBacking, type FileDescription } from '../files/file-backing'
import { treeOf, treeParts, type TreePart } from './piece-tables'

type PackedBacking =
  | { kind: 'file'; description: FileDescription }
  | { kind: 'memory'; bytes: Uint8Array }
  | { kind: 'pattern'; pattern: Uint8Array }
  | { kind: 'transform'; input: PackedContent; transform: Transform }
  | { kind: 'patched'; input: PackedContent; script: PackedContent; marks: readonly Mark[] }

interface PackedContent {
  id: number
  /** `uses` holds indexes into the job's backings. */
  parts: TreePart<{ uses: number[]; table: Float64Array; size: number }>[]
}

export interface PackedParams {
  plain: Record<string, unknown>
  contents: Record<string, PackedContent | PackedContent[]>
  /** A backing comes after those it is made from. */
  backings: PackedBacking[]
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
    if (backing instanceof PatchedBacking) {
      const [input, script] = [packContent(backing.input), packContent(backing.script)]
      return { kind: 'patched', input, script, marks: backing.marks }
    }
    throw new TypeError('This kind of backing cannot be sent to a worker.')
  }

  function indexOf(backing: Backing): number {
    const index = indexes.get(backing) ?? packed.backings.push(packBacking(backing)) - 1
    indexes.set(backing, index)
    return index
  }

  function packContent(content: Content): PackedContent {
    const parts = treeParts(content.tree).map((part) =>
      Array.isArray(part) ? part : { uses: part.backings.map(indexOf), table: part.table, size: part.size },
    )
    return { id: content.id, parts }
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

  function unpackContent({ id, parts }: PackedContent): Content {
    const tree = treeOf(
      parts.map((part) =>
        Array.isArray(part) ? part : { ...part, backings: part.uses.map((index) => backings[index]) },
      ),
    )
    // Negated, so that it cannot equal the id of a Content made in this thread.
    return new Content(tree, -id)
  }

  for (const backing of packed.backings) {
    if (backing.kind === 'file') backings.push(new FileBacking(backing.description))
    else if (backing.kind === 'memory') backings.push(new MemoryBacking(backing.bytes))
    else if (backing.kind === 'pattern') backings.push(new PatternBacking(backing.pattern))
    else if (backing.kind === 'patched')
      backings.push(
        new PatchedBacking(unpackContent(backing.input), unpackContent(backing.script), backing.marks),
      )
    else backings.push(new TransformBacking(unpackContent(backing.input), backing.transform))
  }
  const params = { ...packed.plain }
  for (const [key, value] of Object.entries(packed.contents)) {
    params[key] = Array.isArray(value) ? value.map(unpackContent) : unpackContent(value)
  }
  return params
}
