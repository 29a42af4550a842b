import { printable } from '@shared/display'
import { UserError } from '@shared/errors'
import { readBytesSync, type ByteSource } from '../../bytes/byte-source'
import { growTo, type Field, type FieldList } from '../field-list'
import type { JsonWriter } from '../json-text'
import { childrenOf, fieldsIn } from './tree-queries'

// A path is names joined by dots. `[n]` picks an item of an array, or one of several fields of one name.

const namesListed = 12

function* eachIn(list: FieldList): Generator<Field> {
  for (const batch of fieldsIn(list)) yield* batch
}

/** What is left of `path` after a name, which may be in quotes. Null if it does not start with that name. */
function after(name: string, path: string): string | null {
  const written = path.startsWith('"') ? JSON.stringify(name) : name
  return path.startsWith(written) && /^($|[.[])/.test(path.slice(written.length))
    ? path.slice(written.length)
    : null
}

function itemOf(list: FieldList, index: number, owner: string): Field {
  if (!growTo(list, index + 1)) throw new UserError(`${owner} has no item ${index}: it has ${list.count}.`)
  return list.slice(index, index + 1)[0]
}

function step(list: FieldList, path: string, owner: string, mustBeUnique: boolean): [Field, rest: string] {
  const direct = /^\[(\d+)\]/.exec(path)
  if (direct) return [itemOf(list, Number(direct[1]), owner), path.slice(direct[0].length)]
  const others = new Set<string>()
  let first: [Field, string] | undefined
  let count = 0
  for (const field of eachIn(list)) {
    const rest = first && field.name !== first[0].name ? null : after(field.name, path)
    if (rest === null) {
      if (others.size <= namesListed) others.add(field.name)
      continue
    }
    first ??= [field, rest]
    const index = field.isArray ? null : /^\[(\d+)\]/.exec(rest)
    if (index && Number(index[1]) === count) return [field, rest.slice(index[0].length)]
    if (!index && count > 0)
      throw new UserError(`There are several fields named ${field.name}. Choose one, as in ${field.name}[0].`)
    if (!index && !mustBeUnique) return first
    count++
  }
  if (first && (first[0].isArray || !first[1].startsWith('['))) return first
  if (first) throw new UserError(`${owner} has ${count} named ${first[0].name}, counted from 0.`)
  const names = [...others].slice(0, namesListed).join(', ') + (others.size > namesListed ? ', …' : '')
  throw new UserError(`${owner} has no field "${/^[^.[]*/.exec(path)![0]}".${names && ` It has: ${names}.`}`)
}

/** Of several fields of one name, a path without `[n]` means the first, unless it `mustBeUnique`. */
export function fieldByPath(root: FieldList, path: string, mustBeUnique = false): Field {
  // A path that works as a template's expression works here too.
  if (!path.includes('"')) path = path.replace(/^_root\.|\.as<[\w:]+>/g, '')
  let [field, rest] = step(root, path, 'The file', mustBeUnique)
  while (rest) {
    const owner = printable(path.slice(0, -rest.length))
    ;[field, rest] = step(childrenOf(field), rest.replace(/^\./, ''), owner, mustBeUnique)
  }
  return field
}

/** A later field of a name has the key that its path has, such as `IDAT[1]`. */
export function writeField(field: Field, source: ByteSource, out: JsonWriter): void {
  const { raw, value, children, isArray } = field
  if (raw !== undefined) return out.scalar(raw)
  if (!children) {
    if (field.space || (field.type && value !== undefined)) return out.scalar(value ?? null)
    return out.bytes(field.length, (start, count) => readBytesSync(source, field.offset + start, count))
  }
  const counts = new Map<string, number>()
  out.group(isArray ? '[]' : '{}', (next) => {
    for (const child of eachIn(children())) {
      const count = counts.get(child.name) ?? 0
      if (!isArray) counts.set(child.name, count + 1)
      next(isArray ? undefined : count > 0 ? `${child.name}[${count}]` : child.name)
      writeField(child, source, out)
    }
  })
}
