import { formatCount, plural, printable } from '@shared/display'
import { between, rangeEnd, type ByteRange } from '@shared/range'
import type { Fix, Problem, Severity } from '@shared/structure'
import { Findings } from '../../../structure/findings'
import { stlChange } from '../naming'
import type { Outline } from './outline'
import type { SyntaxListener } from './reader'
import { decimalCommaIn, hasThreeNumbers, openingOf, verticesOf, type Facet } from './scanner'
import type { Statement } from './statements'

type Spot = ByteRange & { line: number }

const listedPerKind = 5
const quotedLength = 40
const extraWord = 'The extra word'
const oddSpacing = /[^\t-\r -\uffff]|\u00a0|(?:vertex|normal)[-+.\d]|outerloop|facetnormal/i

/** Turns what the reader meets into problems, each with its line. */
export class SyntaxProblems implements SyntaxListener {
  /** What we read without remark, but other programs do not. */
  readonly caveats: Problem[] = []
  private readonly findings = new Findings(Infinity, listedPerKind)
  private openedAt: Spot | null = null
  /** Where the last facet without "endfacet" ends. If its solid ends there too, a number may have lost digits. */
  private unfinishedEnd = -1

  constructor(private readonly outline: Outline) {}

  boundary(statement: Statement): void {
    const { open } = this.outline
    if (statement.keyword === 'solid') {
      this.expectEnded()
      this.openedAt = statement
    } else if (!open) {
      this.add('stray', 'warning', statement, () => `${this.quote(statement)} has no solid to end.`)
    } else if (open.opening && this.namesDiffer(open.opening, statement)) {
      this.once('names', 'info', statement, () => `The name after "endsolid" is not the one after "solid".`)
    }
  }

  stray(statement: Statement): void {
    const quoted = (): string => this.quote(statement)
    if (statement.keyword !== 'extra') {
      const reason = statement.keyword === 'unknown' ? 'is not an STL keyword' : 'has no facet to end'
      this.add('stray', 'warning', statement, () => `${quoted()} ${reason}, and is ignored.`)
    } else if (statement.isNumber) {
      this.once(
        'number',
        'warning',
        statement,
        () => `The extra number ${quoted()} is ignored, as are any others.`,
      )
    } else {
      this.once('extra', 'info', statement, () => `${extraWord} ${quoted()} is ignored, as are any others.`)
    }
  }

  facet(facet: Facet, isTriangle: boolean): void {
    if (!this.outline.open) {
      this.openedAt = facet
      this.add('unopened', 'warning', facet, () => 'No "solid" line comes before this facet.')
    }
    if (!isTriangle) return this.broken(facet)
    if (!facet.statements.some(({ keyword }) => keyword === 'endfacet')) this.unfinishedEnd = rangeEnd(facet)
    if (this.caveats.length === 0) this.spacing(facet)
    const comma = decimalCommaIn(facet)
    if (comma) {
      const reading = `"${comma.text}" is read as ${comma.text.replace(',', '.')}`
      this.once('comma', 'warning', comma, () => `Decimal commas, which most programs misread: ${reading}.`)
    }
    const opening = openingOf(facet)
    if (opening && opening.operands.length > 0 && !hasThreeNumbers(opening))
      this.add(
        'normal',
        'warning',
        opening,
        () => `${this.numberFault(opening, 'normal')} It is read as zero.`,
      )
    const absent = (['facet', 'loop', 'endloop', 'endfacet'] as const).filter(
      (wanted) => !facet.statements.some(({ keyword }) => keyword === wanted),
    )
    const names = absent.map((keyword) => `"${keyword === 'loop' ? 'outer loop' : keyword}"`)
    if (absent.length > 0)
      this.add('keywords', 'warning', facet, () => `The facet lacks ${names.join(' and ')}.`)
  }

  finish(): Problem[] {
    this.expectEnded()
    if (this.outline.solidCount === 0)
      this.add(
        'nothing',
        'error',
        { offset: 0, length: 0, line: 1 },
        () => 'There is no "solid" and no facet.',
      )
    const problems = this.findings.toArray()
    // Our reader forgives much that others do not, such as a misspelt keyword.
    for (const problem of problems)
      if (problem.severity === 'warning' || problem.message.includes(extraWord)) problem.stopsReaders = true
    return problems
  }

  private spacing({ offset, length, line }: Facet): void {
    const start = Math.max(0, offset - 32)
    const indentation =
      /(?:endfacet|[\n\r])[^!-\uffff]*$/i.exec(this.outline.textAt(between(start, offset)))?.[0] ?? ''
    if (!oddSpacing.test(indentation + this.outline.textAt({ offset, length: Math.min(length, 4096) })))
      return
    const message = `Line ${formatCount(line)}: The facet has words that run together, or an odd character between them.`
    this.caveats.push({ severity: 'warning', offset, length, message, stopsReaders: true })
  }

  private broken(facet: Facet): void {
    const { offset, length, vertexCount } = facet
    const fix: Fix = {
      label: 'Remove the facet',
      kind: 'salvage',
      note: 'The facet is lost.',
      change: stlChange('remove', { offset, length }),
      dropsBytes: true,
    }
    const vertex = verticesOf(facet).find((candidate) => !hasThreeNumbers(candidate))
    const count = plural(vertexCount, 'vertex', 'vertices')
    if (vertex)
      this.add(
        'vertex',
        'error',
        vertex,
        () => `${this.numberFault(vertex, 'vertex')} The facet is left out.`,
        fix,
      )
    else
      this.add('vertices', 'error', facet, () => `The facet has ${count}, not three, and is left out.`, fix)
  }

  private numberFault({ operands }: Statement, noun: string): string {
    const word = operands.find(({ bits }) => bits === null)
    return word
      ? `${this.quote(word)} in a ${noun} is not a number.`
      : `The ${noun} has ${plural(operands.length, 'number')}, not three.`
  }

  private expectEnded(): void {
    const { open, text } = this.outline
    if (!open || !this.openedAt) return
    const isCutInFacet = this.unfinishedEnd === rangeEnd(open)
    const last = { offset: rangeEnd(open) - text.unit, length: text.unit, line: this.openedAt.line }
    const fix: Fix = {
      label: 'Add "endsolid"',
      kind: 'salvage',
      note: 'Any facets that followed are lost.',
      change: stlChange('endSolids'),
    }
    this.add(
      'unended',
      'warning',
      last,
      () => 'The solid that starts here has no "endsolid": it may be cut short.',
      isCutInFacet ? undefined : fix,
    )
  }

  private namesDiffer(opening: Statement, ending: Statement): boolean {
    const name = this.findings.has('names') ? '' : this.outline.nameOf(ending)
    return name !== '' && name !== this.outline.nameOf(opening)
  }

  private quote({ offset, length }: ByteRange): string {
    const limit = quotedLength * this.outline.text.unit
    const text = this.outline.textAt({ offset, length: Math.min(length, limit) })
    return `"${printable(text.trim())}${length > limit ? '…' : ''}"`
  }

  /** For a habit of the whole file. */
  private once(kind: string, severity: Severity, spot: Spot, describe: () => string): void {
    if (!this.findings.has(kind)) this.add(kind, severity, spot, describe)
  }

  /** Only problems that will be listed are put into words, since quoting reads the file. */
  private add(kind: string, severity: Severity, spot: Spot, describe: () => string, fix?: Fix): void {
    this.findings.add(severity, kind, spot, () => `Line ${formatCount(spot.line)}: ${describe()}`, fix)
  }
}
