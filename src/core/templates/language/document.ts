import { isAlias, isMap, isScalar, isSeq, parseDocument, type Node as YamlNode } from 'yaml'
import { formatCount, formatSize } from '@shared/display'
import type { TemplateFault } from '@shared/templates'
import { Lru } from '../../jobs/lru'

export const textLimit = 2 ** 20
const nodeLimit = 200_000
const depthLimit = 100

/** A place in a template's text. */
export interface Place {
  origin: { text: string; file?: string }
  at: number
  /** For a place inside the scalar at `at`: the part of its value that comes before. */
  after?: string
}

/** Quotes, escapes and folded lines set a scalar's value apart from its source, so the two are lined up. */
function indexOf({ origin: { text }, at, after }: Place): number {
  if (after === undefined) return at
  let index = /[|>]/.test(text[at]) ? text.indexOf('\n', at) : at + Number(/["']/.test(text[at]))
  for (const character of after.replace(/\s/g, '')) {
    index = text.indexOf(character, index) + character.length
    if (index <= at) return at
  }
  const next = text.slice(index).search(/\S/)
  return next > 0 && /(^|\s)$/.test(after) ? index + next : index
}

/** What is wrong with a template, and where. */
export class Fault extends Error {
  constructor(
    readonly place: Place,
    message: string,
  ) {
    super(message)
  }

  toPlain(): TemplateFault {
    const { origin } = this.place
    const lines = origin.text.slice(0, indexOf(this.place)).split('\n')
    const column = lines[lines.length - 1].length + 1
    return { message: this.message, line: lines.length, column, ...(origin.file && { file: origin.file }) }
  }
}

/** Gathers faults, so that one pass over a template finds several. */
export class Faults {
  readonly found = new Set<Fault>()

  attempt<Result>(place: Place, work: () => Result): Result | undefined {
    try {
      return work()
    } catch (error) {
      if (error instanceof RangeError)
        this.found.add(new Fault(place, 'This depends on too long a chain of others.'))
      else if (error instanceof Fault) this.found.add(error)
      else throw error
      return undefined
    }
  }
}

export interface Scalar extends Place {
  kind: 'scalar'
  value: string | bigint | number | boolean | null
  /** As it was written, without quotes. */
  text: string
}

export interface List extends Place {
  kind: 'list'
  items: Node[]
}

export interface Mapping extends Place {
  kind: 'map'
  entries: Map<string, { key: Scalar; value: Node }>
}

export type Node = Scalar | List | Mapping

/** Kaitai reads YAML 1.1, whose integers may be binary, octal by a leading zero, or grouped by underscores. */
export function integerIn(text: string): bigint | undefined {
  const match = /^([-+]?)(0x_*[\da-f][\da-f_]*|0b_*[01][01_]*|0o?[0-7_]*[0-7]|0|[1-9][\d_]*)$/i.exec(text)
  if (!match) return undefined
  const magnitude = BigInt(match[2].replaceAll('_', '').replace(/^0(?=\d)/, '0o'))
  return match[1] === '-' ? -magnitude : magnitude
}

/** Parses YAML into nodes that know their places. Aliases are written out, within limits. */
function readDocument(origin: Place['origin']): Node {
  const fail = (at: number, message: string): never => {
    throw new Fault({ origin, at }, message)
  }
  if (origin.text.length > textLimit) fail(0, `A template may have at most ${formatSize(textLimit)} of text.`)
  // The library's own search for repeated keys takes quadratic time.
  const document = parseDocument(origin.text, { intAsBigInt: true, uniqueKeys: false, prettyErrors: false })
  const [error] = document.errors
  const tooDeep = `This is nested more than ${depthLimit} levels deep.`
  if (error)
    fail(
      error.pos[0],
      error.code === 'RESOURCE_EXHAUSTION' ? tooDeep : `This is not valid YAML: ${error.message}.`,
    )

  const anchors = new Map<string, { node: Node; size: number }>()
  let count = 0

  function convert(yaml: unknown, near: number, depth: number): Node {
    const { range, anchor } = (yaml ?? {}) as YamlNode
    const at = range?.[0] ?? near
    if (depth > depthLimit) fail(at, tooDeep)
    const known = isAlias(yaml)
      ? (anchors.get(yaml.source) ?? fail(at, `No anchor "${yaml.source}" ends before this alias.`))
      : undefined
    const before = count
    if ((count += known?.size ?? 1) > nodeLimit)
      fail(at, `With its aliases written out, a template may have at most ${formatCount(nodeLimit)} values.`)
    const node = known?.node ?? build(yaml, at, depth + 1)
    if (anchor) anchors.set(anchor, { node, size: count - before })
    return node
  }

  function build(yaml: unknown, at: number, depth: number): Node {
    if (isSeq(yaml)) return { origin, at, kind: 'list', items: yaml.items.map((i) => convert(i, at, depth)) }
    if (isScalar(yaml)) {
      const text = yaml.source ?? ''
      const integer = yaml.type === 'PLAIN' ? integerIn(text) : undefined
      const value = typeof yaml.value === 'object' && yaml.value ? text : (yaml.value as Scalar['value'])
      return { origin, at, kind: 'scalar', value: integer ?? value, text }
    }
    if (!isMap(yaml)) return { origin, at, kind: 'scalar', value: null, text: '' }
    const entries: Mapping['entries'] = new Map()
    const merged: Node[] = []
    for (const pair of yaml.items) {
      const key = convert(pair.key, at, depth)
      if (key.kind !== 'scalar') return fail(key.at, 'A key must be plain text. Put it in quotes.')
      const value = convert(pair.value, key.at, depth)
      if (entries.has(key.text)) fail(key.at, `The key "${key.text}" is given twice.`)
      if (key.text === '<<') merged.push(...(value.kind === 'list' ? value.items : [value]))
      else entries.set(key.text, { key, value })
    }
    for (const other of merged) {
      if (other.kind !== 'map') return fail(other.at, 'Only a map can be merged with "<<".')
      for (const [name, entry] of other.entries) if (!entries.has(name)) entries.set(name, entry)
    }
    return { origin, at, kind: 'map', entries }
  }

  return convert(document.contents, 0, 0)
}

const documents = new Lru<string, Node>(4 * textLimit, { weigh: (node) => node.origin.text.length })

/** A text is parsed once, for the library, its imports and the compiler alike. Faults in it name `file`. */
export function documentOf(text: string, file?: string): Node {
  const key = `${file} ${text}`
  return documents.get(key) ?? documents.set(key, readDocument({ text, file }))
}

/** The node at a path of keys, if there is one. */
export const nodeAt = (node: Node | undefined, ...keys: string[]): Node | undefined =>
  keys.reduce((at, key) => (at?.kind === 'map' ? at.entries.get(key)?.value : undefined), node)

/** The scalars of a list, or a lone one. */
export const scalarsIn = (node: Node | undefined): Scalar[] =>
  (node?.kind === 'list' ? node.items : [node]).filter((item) => item?.kind === 'scalar')
