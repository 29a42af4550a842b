import { readBytesSync, type ByteSource } from '../../bytes/byte-source'
import type { Control } from '../../jobs/job'
import { Outline } from './ascii/outline'
import { readAscii } from './ascii/reader'
import { narrow, textEncodingOf, type TextEncoding } from './ascii/text-encoding'
import { readBinary } from './binary/reader'
import { binaryLayout, type BinaryLayout } from './binary/records'
import { judge } from './detect'
import type { TriangleBatch } from './batch'

export type Layout = BinaryLayout | { encoding: 'ascii'; text: TextEncoding }

export const readHead = (source: ByteSource): Buffer => readBytesSync(source, 0, 64 * 1024)

/** How to read a source as STL, even one that detection would not claim. */
export function layoutOf(source: ByteSource): Layout {
  const head = readHead(source)
  const { text } = judge(head, source.size) ?? { text: encodingIfText(head) }
  return text ? { encoding: 'ascii', text } : binaryLayout(source)
}

function encodingIfText(head: Buffer): TextEncoding | null {
  const text = textEncodingOf(head)
  return head.length > 0 && !narrow(head, text).includes(0) ? text : null
}

/** No triangle can be written in fewer letters: three times "vertex 0 0 0 ". */
const shortestFacet = 39

/** An upper bound, which comes from the bytes that exist and never from what a header claims. */
export const mostTriangles = (source: ByteSource, layout: Layout): number =>
  layout.encoding === 'binary' ? layout.triangles : Math.ceil(source.size / layout.text.unit / shortestFacet)

export const readTriangles = (
  source: ByteSource,
  layout: Layout,
  control: Control,
): Iterable<TriangleBatch> =>
  layout.encoding === 'binary'
    ? readBinary(source, layout, control)
    : readAscii(new Outline(source, layout.text), control)
