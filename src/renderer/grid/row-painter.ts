import type { Addresses } from '@shared/addresses'
import type { GridLayout } from './grid-layout'
import { rowRuns, type Run } from './row-text'
import type { CachedPage } from './use-pages'

export interface RowSpec {
  offset: number
  length: number
  page: CachedPage | undefined
}

export interface RowStyle {
  layout: GridLayout
  addresses: Addresses
  byClass: boolean
}

interface PaintedRow {
  element: HTMLElement
  spec?: RowSpec
  style?: RowStyle
}

function runNode({ text, style, cells }: Run): Node | string {
  if (!style && !cells) return text
  const span = document.createElement('span')
  span.textContent = text
  span.className = cells ? `${style} boxed` : style
  if (cells) span.style.setProperty('--cells', String(cells))
  return span
}

function fill(column: Element, runs: Run[]): void {
  const only = column.firstChild
  if (runs.length === 1 && !runs[0].style && !runs[0].cells && only instanceof Text && !only.nextSibling)
    only.data = runs[0].text
  else column.replaceChildren(...runs.map(runNode))
}

/** Lays one line of text for each style over the others, which costs far less than a span for each run. */
function fillInLayers(column: Element, runs: Run[]): void {
  const lines = new Map<string, string>()
  let position = 0
  for (const { text, style } of runs) {
    lines.set(style, (lines.get(style) ?? '').padEnd(position) + text)
    position += text.length
  }
  column.replaceChildren(...Array.from(lines, ([style, text]) => runNode({ text, style: `${style} layer` })))
}

/** Writes rows straight into the DOM and reuses them, since this is the hot path of scrolling. */
export class RowPainter {
  private rows: PaintedRow[] = []

  constructor(private readonly container: HTMLElement) {}

  paint(specs: RowSpec[], style: RowStyle): void {
    const wanted = new Set(specs.map(({ offset }) => offset))
    const kept = new Map(this.rows.map((row) => [row.spec?.offset, row]))
    const spare = this.rows.filter(({ spec }) => !wanted.has(spec?.offset ?? -1))
    this.rows = specs.map((spec) => {
      const row = kept.get(spec.offset) ?? spare.shift() ?? { element: this.createRow() }
      const same =
        row.style === style &&
        row.spec?.offset === spec.offset &&
        row.spec.page === spec.page &&
        row.spec.length === spec.length
      if (!same) this.paintRow(row.element, spec, style)
      return { element: row.element, spec, style }
    })
    for (const { element } of spare) element.remove()
    this.putInOrder()
  }

  /** Moves as few rows as it can, since a moved row is laid out afresh. */
  private putInOrder(): void {
    const top = this.rows[0]?.element
    const scrolledDown = top && [...this.container.children].indexOf(top) < this.rows.length / 2
    while (scrolledDown && this.container.firstElementChild !== top)
      this.container.append(this.container.children[0])
    let next = this.container.firstElementChild
    for (const { element } of this.rows) {
      if (element === next) next = element.nextElementSibling
      else this.container.insertBefore(element, next)
    }
  }

  private createRow(): HTMLElement {
    const element = this.container.appendChild(document.createElement('div'))
    element.className = 'byte-row'
    for (const name of ['gutter', 'hex', 'text'])
      element.appendChild(document.createElement('div')).className = name
    return element
  }

  private paintRow(
    element: HTMLElement,
    { offset, length, page }: RowSpec,
    { layout, addresses, byClass }: RowStyle,
  ): void {
    const { hex, text } = rowRuns(page, offset, length, layout, byClass)
    element.dataset.offset = String(offset)
    fill(element.children[0], [{ text: layout.addressLabel(addresses.at(offset)), style: '' }])
    if (byClass) fillInLayers(element.children[1], hex)
    else fill(element.children[1], hex)
    fill(element.children[2], text)
  }
}
