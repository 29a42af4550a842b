import type { Content } from '../../bytes/content'
import type { Control } from '../../jobs/job'
import { Lru } from '../../jobs/lru'
import type { FieldList } from '../../structure/field-list'
import { asciiFields } from './ascii/fields'
import { Outline } from './ascii/outline'
import { scanAscii } from './ascii/reader'
import type { TextEncoding } from './ascii/text-encoding'
import { binaryFields } from './binary/fields'
import { layoutOf } from './layout'

const outlines = new Lru<number, Outline>(4)

/** The tree and the 3D view ask on the same worker, and share one pass over the text. */
export function outlineOf(source: Content, text: TextEncoding, control: Control): Outline {
  const known = outlines.get(source.id)
  if (known) return known
  const outline = new Outline(source, text)
  scanAscii(outline, control)
  return outlines.set(source.id, outline)
}

export function stlFields(source: Content, control: Control): FieldList {
  const layout = layoutOf(source)
  return layout.encoding === 'binary'
    ? binaryFields(source, layout)
    : asciiFields(outlineOf(source, layout.text, control))
}
