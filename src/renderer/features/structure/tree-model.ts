import { shallowRef, triggerRef } from 'vue'
import type { FieldPage, FieldPath, FieldView } from '@shared/structure'

const pageLength = 100
const pagesKept = 16

/** An open list of fields. Only the pages that have been in sight are held. */
class Branch {
  total = 0
  /** `total` is only what has been found so far. */
  growing = false
  /** Whether it was opened only to show the cursor's field, and may close again when the cursor moves on. */
  temporary = false
  readonly pages = new Map<number, { fields: FieldView[]; generation: number }>()
  readonly open = new Map<number, Branch>()

  constructor(readonly path: FieldPath) {}

  /** The open children, in order. */
  get branches(): [number, Branch][] {
    return [...this.open].filter(([index]) => index < this.total).sort(([a], [b]) => a - b)
  }

  get rowCount(): number {
    return this.branches.reduce((sum, [, branch]) => sum + branch.rowCount, this.total)
  }
}

export interface TreeRow {
  path: FieldPath
  /** Unset until its page has come. */
  field?: FieldView
  siblings: number
  expanded: boolean
}

export type LoadPage = (path: FieldPath, start: number, count: number) => Promise<FieldPage>

/** The structure tree as a flat list of rows, of any length, with its open and closed state. */
export class TreeModel {
  private readonly root = shallowRef(new Branch([]))
  private readonly loading = new Map<string, Promise<void>>()
  private generation = 0
  private reveals = 0

  constructor(private readonly loadPage: LoadPage) {}

  get rowCount(): number {
    return this.root.value.rowCount
  }

  row(rowIndex: number): TreeRow {
    const { branch, index } = this.locate(rowIndex)
    const field = branch.pages.get(Math.floor(index / pageLength))?.fields[index % pageLength]
    return { path: [...branch.path, index], field, siblings: branch.total, expanded: branch.open.has(index) }
  }

  /** The row of a field, or of its nearest ancestor that is not hidden. */
  rowOf(path: FieldPath): number {
    let row = -1
    let branch: Branch | undefined = this.root.value
    for (const index of path) {
      if (!branch || index >= branch.total) break
      row += 1 + index
      for (const [other, open] of branch.branches) if (other < index) row += open.rowCount
      branch = branch.open.get(index)
    }
    return row
  }

  /** Loads what the rows from `start` to `end` lack. */
  async show(start: number, end: number): Promise<void> {
    const rows = Array.from({ length: Math.max(0, Math.min(end, this.rowCount) - start) }, (_, row) =>
      this.locate(start + row),
    )
    await Promise.all(rows.map(({ branch, index }) => this.load(branch, Math.floor(index / pageLength))))
  }

  /** Reads the open lists again after an edit. The old rows stay until then, so nothing flickers. */
  async refresh(): Promise<void> {
    this.generation++
    const reload = async (branch: Branch): Promise<void> => {
      await this.load(branch, [...branch.pages.keys()].at(-1) ?? 0)
      for (const [, child] of branch.branches) await reload(child)
    }
    await reload(this.root.value)
  }

  /** Opens a field and its ancestors. */
  async expand(path: FieldPath, temporary = false): Promise<void> {
    let branch = this.root.value
    for (const index of path) {
      const child =
        branch.open.get(index) ?? Object.assign(new Branch([...branch.path, index]), { temporary })
      child.temporary &&= temporary
      branch.open.set(index, child)
      if (child.pages.size === 0) await this.load(child, 0)
      branch = child
    }
  }

  collapse(path: FieldPath): void {
    const parent = path
      .slice(0, -1)
      .reduce<Branch | undefined>((branch, index) => branch?.open.get(index), this.root.value)
    parent?.open.delete(path[path.length - 1])
    triggerRef(this.root)
  }

  /** Opens the way to a field, and closes what was open only for the last one. */
  async reveal(path: FieldPath): Promise<void> {
    const turn = ++this.reveals
    await this.expand(path.slice(0, -1), true)
    // One that was overtaken would close the way to the later field.
    if (turn !== this.reveals) return
    const prune = (branch: Branch, rest: FieldPath): void => {
      if (branch.growing && rest.length > 0) branch.total = Math.max(branch.total, rest[0] + 1)
      for (const [index, child] of branch.open) {
        if (child.temporary && index !== rest[0]) branch.open.delete(index)
        else prune(child, index === rest[0] ? rest.slice(1) : [])
      }
    }
    prune(this.root.value, path)
    triggerRef(this.root)
  }

  /** Counts on in an open list whose end is not yet known. False if there is none. */
  async countOn(): Promise<boolean> {
    const find = (branch: Branch): Branch | undefined =>
      branch.growing ? branch : branch.branches.map(([, child]) => find(child)).find(Boolean)
    const [branch, generation] = [find(this.root.value), this.generation]
    if (!branch) return false
    const { total, growing = false } = await this.loadPage(branch.path, 0, 0)
    if (generation === this.generation) this.setTotal(branch, total, growing)
    return true
  }

  /** After an edit the count starts again, and the rows that it has yet to reach stay in place meanwhile. */
  private setTotal(branch: Branch, total: number, growing: boolean): void {
    branch.total = growing ? Math.max(branch.total, total) : total
    branch.growing = growing
    triggerRef(this.root)
  }

  private locate(rowIndex: number, branch = this.root.value): { branch: Branch; index: number } {
    let index = rowIndex
    for (const [openIndex, child] of branch.branches) {
      if (index <= openIndex) break
      const rows = child.rowCount
      if (index <= openIndex + rows) return this.locate(index - openIndex - 1, child)
      index -= rows
    }
    return { branch, index }
  }

  private async load(branch: Branch, page: number): Promise<void> {
    const { generation } = this
    if (branch.pages.get(page)?.generation === generation) return
    const key = `${generation} ${branch.path} ${page}`
    const fetchPage = async (): Promise<void> => {
      const {
        total,
        growing = false,
        fields,
      } = await this.loadPage(branch.path, page * pageLength, pageLength)
      if (generation !== this.generation) return
      this.setTotal(branch, total, growing)
      branch.pages.delete(page)
      branch.pages.set(page, { fields, generation })
      if (branch.pages.size > pagesKept) branch.pages.delete([...branch.pages.keys()][0])
    }
    if (!this.loading.has(key))
      this.loading.set(
        key,
        fetchPage().finally(() => this.loading.delete(key)),
      )
    await this.loading.get(key)
  }
}
