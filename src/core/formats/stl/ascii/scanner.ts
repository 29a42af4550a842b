import { rangeEnd, type ByteRange } from '@shared/range'
import { readStatement, type Operand, type Statement } from './statements'
import type { Place, TextCursor } from './text-cursor'

export interface Facet extends ByteRange, Place {
  kind: 'facet'
  /** Its first statements, in order. */
  statements: Statement[]
  vertexCount: number
}

export type Item = Facet | { kind: 'statement'; statement: Statement }

const statementLimit = 64

export const verticesOf = (facet: Facet): Statement[] =>
  facet.statements.filter(({ keyword }) => keyword === 'vertex')

export const openingOf = ({ statements: [first] }: Facet): Statement | null =>
  first.keyword === 'facet' ? first : null

export const hasThreeNumbers = ({ operands }: Statement): boolean =>
  operands.length === 3 && operands.every(({ bits }) => bits !== null)

export function decimalCommaIn({ statements }: Facet): Operand | undefined {
  for (const { operands } of statements) {
    const found = operands.find(({ bits, text }) => bits !== null && text.includes(','))
    if (found) return found
  }
  return undefined
}

/** The twelve floats of a facet as bits, or null if it is no triangle. A normal that cannot be read is zero. */
export function triangleBits(facet: Facet): number[] | null {
  const vertices = verticesOf(facet)
  if (facet.vertexCount !== 3 || vertices.length !== 3 || !vertices.every(hasThreeNumbers)) return null
  const floats: number[] = []
  for (const statement of [openingOf(facet), ...vertices]) {
    if (statement && hasThreeNumbers(statement))
      for (const { bits } of statement.operands) floats.push(bits ?? 0)
    else floats.push(0, 0, 0)
  }
  return floats
}

/** Groups statements into facets, however damaged. It may start at any facet, and finds the same ones from there. */
export class Scanner {
  private held: Statement | null = null

  constructor(
    readonly cursor: TextCursor,
    private readonly onStray: (statement: Statement) => void = () => undefined,
  ) {}

  /** Whether the cursor stands just after the last item. */
  get isBetweenItems(): boolean {
    return this.held === null
  }

  /** The next facet, `solid` or `endsolid`. */
  next(): Item | null {
    for (let statement; (statement = this.take());) {
      const { keyword } = statement
      if (keyword === 'solid' || keyword === 'endsolid') return { kind: 'statement', statement }
      if (keyword === 'facet' || keyword === 'loop' || keyword === 'vertex') return this.facetFrom(statement)
      this.onStray(statement)
    }
    return null
  }

  private take(): Statement | null {
    const statement = this.held ?? readStatement(this.cursor)
    this.held = null
    return statement
  }

  private facetFrom(first: Statement): Facet {
    const { offset, line } = first
    const facet: Facet = { kind: 'facet', offset, length: 0, line, statements: [], vertexCount: 0 }
    for (let statement: Statement | null = first; statement; statement = this.take()) {
      const { keyword } = statement
      if (keyword === 'unknown' || keyword === 'extra') {
        this.onStray(statement)
        continue
      }
      const opensNext =
        keyword === 'facet' ? statement !== first : keyword === 'loop' && facet.vertexCount > 0
      if (opensNext || keyword === 'solid' || keyword === 'endsolid') {
        this.held = statement
        break
      }
      if (keyword === 'vertex') facet.vertexCount++
      if (facet.statements.length < statementLimit) facet.statements.push(statement)
      facet.length = rangeEnd(statement) - offset
      if (keyword === 'endfacet') break
    }
    return facet
  }
}
