import type { ByteSource } from '../../../bytes/byte-source'
import type { Control } from '../../../jobs/job'
import { Outline } from '../ascii/outline'
import { readAscii } from '../ascii/reader'
import { readBinary } from '../binary/reader'
import { withoutSolid } from '../binary/records'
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

/** Reads every triangle, and gives the name of each solid, empty or not, before its triangles come. */
export function readSolids(
  source: ByteSource,
  layout: Layout,
  control: Control,
  onSolid: (name: string) => void,
): Iterable<TriangleBatch> {
  if (layout.encoding === 'binary') {
    onSolid(safeName(headerName(layout.header)))
    return readBinary(source, layout, control)
  }
  const outline = new Outline(source, layout.text)
  return readAscii(outline, control, {
    boundary(statement) {
      if (statement.keyword === 'solid') onSolid(safeName(outline.nameOf(statement)))
    },
    facet() {
      if (!outline.open) onSolid('')
    },
  })
}
