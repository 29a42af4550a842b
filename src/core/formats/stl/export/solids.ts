import { plural } from '@shared/display'
import type { ByteSource } from '../../../bytes/byte-source'
import type { Control } from '../../../jobs/job'
import { Outline } from '../ascii/outline'
import { readAscii } from '../ascii/reader'
import { readBinary } from '../binary/reader'
import { ColourSurvey } from '../binary/colour'
import { recordOffset, withoutSolid, type BinaryLayout } from '../binary/records'
import type { Layout } from '../layout'
import type { TriangleBatch } from '../batch'

/** One line, in which no reader will see a keyword, a comment or a continuation. */
const safeName = (name: string): string =>
  name
    .replace(/[\p{Cc}\s#\\\ufffd]+/gu, ' ')
    .replace(/\b(facet|endsolid)\b/gi, '$1_')
    .trim()

const headerName = (header: Buffer): string =>
  withoutSolid(header)
    .toString('utf8')
    .split(/[\0\n\r]|COLOR=|MATERIAL=/)[0]

export interface SolidListener {
  /** Gets the name of each solid, empty or not, before its triangles come. */
  onSolid(name: string): void
  /** Hears at the end of what the output will lack. */
  note(text: string): void
  dropsAttributes?: boolean
}

export function* readSolids(
  source: ByteSource,
  layout: Layout,
  control: Control,
  listener: SolidListener,
): Generator<TriangleBatch> {
  const { onSolid, note, dropsAttributes } = listener
  if (layout.encoding === 'binary') {
    onSolid(safeName(headerName(layout.header)))
    const colours = new ColourSurvey(layout.header)
    yield* colours.watch(readBinary(source, layout, control))
    if (dropsAttributes && colours.convention) note('This form has no colours, so they were left out.')
    return noteLeftOver(source, layout, note)
  }
  const outline = new Outline(source, layout.text)
  yield* readAscii(outline, control, {
    boundary(statement) {
      if (statement.keyword === 'solid') onSolid(safeName(outline.nameOf(statement)))
    },
    facet() {
      if (!outline.open) onSolid('')
    },
  })
  const broken = outline.facets - outline.triangles
  if (broken > 0) note(`Left out ${plural(broken, 'broken facet')}.`)
}

export function noteLeftOver(source: ByteSource, layout: BinaryLayout, note: SolidListener['note']): void {
  const left = source.size - recordOffset(layout.triangles)
  if (left > 0) note(`Left out ${plural(left, 'byte')} after the last whole triangle.`)
}
