import { formatOffset, formatSize, plural } from '@shared/display'
import type { Identification } from '@shared/identity'
import type { FieldView, Identity, Inspection, Problem } from '@shared/structure'
import { toJson } from './terminal'

export function identityJson(file: string, size: number, identity: Identification): object {
  const { name, mime, extension, encoding, evidence, mismatch } = identity
  return { file, size, format: { name, mime, extension, encoding }, evidence, mismatch }
}

export const identityLine = (file: string, { name, mime, encoding }: Identity): string =>
  `${file}: ${name} (${mime}${encoding ? `, ${encoding}` : ''})`

export const problemJson = ({ severity, message, offset, length, fix }: Problem): object => ({
  severity,
  message,
  offset,
  length,
  fix: fix?.label,
})

export const problemLine = ({ severity, offset, message }: Problem): string =>
  `${severity} at ${formatOffset(offset)}: ${message}`

export function inspectionLines(
  file: string,
  size: number,
  { identity, summary, problems }: Inspection,
): string[] {
  const facts = Object.entries(summary).map(
    ([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
  )
  const verdict =
    problems.length > 0 ? problems.map(problemLine) : identity.parser ? ['No problems found.'] : []
  const details = [`file size: ${formatSize(size)}`, ...facts, ...verdict]
  return [identityLine(file, identity), ...details.map((line) => `  ${line}`)]
}

export function fieldLine({ path, name, offset, length, value, meaning }: FieldView): string {
  const facts = `${value === undefined ? '' : ` = ${value}`}${meaning ? ` (${meaning})` : ''}`
  return `${'  '.repeat(path.length)}${name}${facts}  [${formatOffset(offset)}, ${plural(length, 'byte')}]`
}

/** Turns a stream of fields, each before its children, into the items of a nested JSON array. */
export class NestedFieldJson {
  private openLists = 0
  private listIsEmpty = true

  next({ path, name, offset, length, type, value, meaning, hasChildren }: FieldView): string {
    const before = this.closeTo(path.length - 1) + (this.listIsEmpty ? '' : ',')
    const json = toJson({ name, offset, length, type, value, meaning })
    this.listIsEmpty = hasChildren
    if (!hasChildren) return before + json
    this.openLists++
    return `${before}${json.slice(0, -1)},"children":[`
  }

  end(): string {
    return this.closeTo(0)
  }

  private closeTo(depth: number): string {
    const closing = ']}'.repeat(this.openLists - depth)
    if (closing) this.listIsEmpty = false
    this.openLists = depth
    return closing
  }
}
