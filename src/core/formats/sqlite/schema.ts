import { printable } from '@shared/display'
import type { Control } from '../../jobs/job'
import { serialTypes, valueSize, type Cell, type Database, type TreePage } from './database'

/** A row of the schema table. */
export interface SchemaObject {
  type: string
  name: string
  root: number
  sql: string
}

export const schemaTable: SchemaObject = {
  type: 'table',
  name: 'sqlite_schema',
  root: 1,
  sql: '(type, name, tbl_name, rootpage, sql)',
}
export const depthLimit = 64
const longestRow = 64 * 1024

export function schemaObject(db: Database, page: TreePage, cell: Cell): SchemaObject {
  const payload = db.payload(page, cell, longestRow)
  const { types, valuesAt } = serialTypes(payload)
  let at = valuesAt
  const [type, name, , root, sql] = [0, 1, 2, 3, 4].map((column) =>
    payload.subarray(at, (at += valueSize(types[column] ?? 0))),
  )
  return {
    type: db.text(type),
    name: printable(db.text(name)),
    root: types[3] === 9 ? 1 : root.subarray(0, 6).reduce((sum, byte) => sum * 256 + byte, 0),
    sql: db.text(sql),
  }
}

const token =
  /--.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"]|"")*"|'(?:[^']|'')*'|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\S/g

/** A table's columns in the order that its records have them. None where that is not the order of its definition. */
export function columnsOf({ type, sql }: SchemaObject): string[] {
  const tokens = (sql.match(token) ?? []).filter((text) => !/^(--|\/\*)/.test(text))
  const columns: string[] = []
  let [depth, isFirst] = [0, true]
  for (const text of type === 'table' ? tokens.slice(tokens.indexOf('(')) : []) {
    // A generated column may take no place in a record, and a table without rowids stores its key first.
    if ((depth === 1 && /^as$/i.test(text)) || (depth === 0 && /^without$/i.test(text))) return []
    if (depth === 1 && isFirst && !/^(constraint|primary|unique|check|foreign)$/i.test(text))
      columns.push(
        printable(/^["'`[]/.test(text) ? text.slice(1, -1).replaceAll(text[0].repeat(2), text[0]) : text),
      )
    depth += text === '(' ? 1 : text === ')' ? -1 : 0
    isFirst = depth === 1 && (text === ',' || text === '(')
  }
  return columns
}

/** What each page of a b-tree belongs to. Of a tree's leaves it reads only one, but for the schema's. */
export function ownersOf(db: Database, control: Control): (page: number) => SchemaObject | undefined {
  const objects = [schemaTable]
  const owners = new Uint32Array(db.present + 2)
  for (const [index, { root }] of objects.entries()) {
    let leafDepth = Infinity
    const visit = (number: number, depth: number): void => {
      if (owners[number] !== 0 || depth > depthLimit) return
      owners[number] = index + 1
      const page = depth < leafDepth || index === 0 ? db.treePage(number) : null
      if (!page) return
      control.checkCancelled()
      if (page.isLeaf) leafDepth = depth
      for (let at = 0; at < page.count && (index === 0 || !page.isLeaf); at++) {
        const cell = page.cell(at)
        if (cell && page.isLeaf) objects.push(schemaObject(db, page, cell))
        else if (cell) visit(cell.child, depth + 1)
      }
      if (!page.isLeaf) visit(page.rightChild, depth + 1)
    }
    visit(root, 0)
  }
  return (page) => objects[owners[page] - 1]
}
