import { safeFileName } from '@shared/file-names'
import { between, type ByteRange } from '@shared/range'
import type { Action } from '@shared/structure'
import type { Content } from '../bytes/content'
import { quietly, type Control } from '../jobs/job'
import type { Decoder } from './decoder'
import { once, type Field, type FieldList } from './field-list'
import { probeOf } from './probe'
import { formats } from './registry'

// A file within a file, whose format is known only from its bytes.

const nestingLimit = 4
const trees = new Map<string, (source: Content, control: Control) => FieldList>()
const nestingOf = new WeakMap<Content, number>()

/** A field's children cannot wait for an import, so this comes first. */
export const loadParsers = once(() =>
  Promise.all(
    formats.map(async (format) => format.loadFields && trees.set(format.id, await format.loadFields())),
  ),
)

export const openAction = (label: string, { offset, length }: ByteRange, tabName: string): Action => ({
  kind: 'open',
  label,
  stream: { owner: 'parsing', name: 'copy', args: [offset, length] },
  tabName: safeFileName(tabName),
})

/** The name and the tree of the file in `part`, if a built-in format is certain of it. */
export function treeFacts(d: Decoder, part: ByteRange): Partial<Field> {
  const source = d.source.slice(part)
  const probe = probeOf(source)
  const nesting = (nestingOf.get(d.source) ?? 0) + 1
  for (const format of formats) {
    const found = format.detect(probe)
    if (found?.confidence !== 'certain') continue
    const tree = trees.get(format.id)
    if (!tree || nesting > nestingLimit) return { meaning: found.name }
    nestingOf.set(source, nesting)
    return { meaning: found.name, children: once(() => d.nested(tree(source, quietly(d.control)), part)) }
  }
  return {}
}

/**
 * A field of the next `length` bytes, which opens as a tab, and in place if a built-in format is certain of them.
 * They are not checked, since a container of a damaged file is itself sound.
 */
export function inside(
  d: Decoder,
  name: string,
  length: number,
  tabName: string,
  label = 'Open contents',
): void {
  const part = between(d.offset, Math.min(d.offset + length, d.limit))
  d.bytes(name, length, () => ({ ...treeFacts(d, part), actions: [openAction(label, part, tabName)] }))
}
